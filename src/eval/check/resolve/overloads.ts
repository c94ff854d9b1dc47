// Choosing among overloads, in the three phases of JLS 15.12.2.
import { Access, withoutPackage, typeName } from '../../../java/descriptors';
import { filterAsync } from '../../../util/async';
import type { Classes } from '../../classes';
import { innermostElement, mentioned, show, type Type } from '../../types';
import { isConvertible } from '../types/conversions';
import { atLeast, functionOf, type Signature } from './members';
import type { Pending } from '../scope';

export interface Choice {
  readonly signature: Signature;
  /** The trailing arguments go into an array. */
  readonly isSpread: boolean;
}

interface Parameter {
  /** May mention the method's type variables, which `plain` does not. */
  readonly declared: Type;
  readonly plain: Type;
}

export function parameterAt({ signature, isSpread }: Choice, position: number): Parameter {
  const last = signature.parameters.length - 1;
  const pick = (types: readonly Type[]): Type => {
    const type = types[Math.min(position, last)] as Type;
    return isSpread && position >= last && type.kind === 'array' ? type.element : type;
  };
  const [declared, erasure] = [pick(signature.parameters), pick(signature.erasedParameters)];
  return {
    declared,
    plain: innermostElement(mentioned(declared)).kind === 'variable' ? erasure : atLeast(mentioned(declared), erasure),
  };
}

/** The most specific of the methods that apply in the first phase in which any does. */
export async function bestOverloads(
  classes: Classes,
  candidates: readonly Signature[],
  args: readonly Pending[],
): Promise<Choice[]> {
  for (const phase of ['strict', 'loose', 'spread'] as const) {
    const isSpread = phase === 'spread';
    const fitting = candidates.filter(({ info, parameters }) =>
      isSpread
        ? info.modifiers & Access.varargs && args.length >= parameters.length - 1
        : args.length === parameters.length,
    );
    const applicable = await filterAsync(
      fitting.map((signature) => ({ signature, isSpread })),
      (choice) =>
        every(args, (arg, position) => accepts(classes, parameterAt(choice, position), arg, phase !== 'strict')),
    );
    if (applicable.length === 0) continue;
    if (args.some(({ type }) => type?.kind === 'dynamic')) return applicable;
    // Members that javac would not see here must not take a call from those that it would.
    const visible = await filterAsync(applicable, ({ signature }) => isVisible(classes, signature));
    if (visible.length === 0 && phase !== 'spread') {
      const others = await filterAsync(candidates, (signature) => isVisible(classes, signature));
      const later = others.length > 0 ? await bestOverloads(classes, others, args) : [];
      if (later.length > 0) return later;
    }
    return mostSpecific(classes, visible.length > 0 ? visible : applicable, args);
  }
  return [];
}

async function isVisible({ home }: Classes, { info }: Signature): Promise<boolean> {
  if (info.modifiers & (Access.public | Access.protected)) return true;
  const scope = info.modifiers & Access.private ? /\$.*/ : /[^.]*$/;
  const [own, other] = await Promise.all([home.name(), info.owner.name()]);
  return own.replace(scope, '') === other.replace(scope, '');
}

async function mostSpecific(classes: Classes, choices: readonly Choice[], args: readonly Pending[]): Promise<Choice[]> {
  const isAsSpecific = (a: Choice, b: Choice): Promise<boolean> => {
    const count = a.isSpread
      ? Math.max(args.length, a.signature.parameters.length, b.signature.parameters.length)
      : args.length;
    return every(Array.from({ length: count }), async (_, position) => {
      const isFunction = position < args.length && !args[position]?.type;
      return (
        isFunction || isConvertible(classes, parameterAt(a, position).plain, parameterAt(b, position).plain, false)
      );
    });
  };
  const best = await filterAsync(choices, (a) => every(choices, async (b) => a === b || isAsSpecific(a, b)));
  if (args.every(({ type }) => type)) return best.length > 0 ? best.slice(0, 1) : [...choices];

  // Only a lambda's body can tell these apart, so they are tried in turn: with a primitive result, with any, with none.
  const lambdaAt = args.findIndex(({ type }) => !type);
  const ranked = await Promise.all(
    (best.length > 0 ? best : choices).map(async (choice) => {
      const returns = (await functionOf(classes, parameterAt(choice, lambdaAt).plain))?.returns;
      return {
        choice,
        rank: returns?.kind === 'primitive' ? 'ZBSCIJFD'.indexOf(returns.tag) : returns?.kind === 'void' ? 9 : 8,
      };
    }),
  );
  return ranked.sort((a, b) => a.rank - b.rank).map(({ choice }) => choice);
}

async function accepts(
  classes: Classes,
  { declared, plain: parameter }: Parameter,
  { type, node }: Pending,
  loose: boolean,
): Promise<boolean> {
  // The result of a generic method with nothing to infer from can become any reference type.
  if (type?.kind === 'wildcard') return loose || parameter.kind !== 'primitive';
  if (type) return isConvertible(classes, type, parameter, loose);
  // Inference may yet make the variable a functional interface.
  if (declared.kind === 'variable') return true;
  const method = await functionOf(classes, parameter);
  if (!method || node?.kind !== 'lambda') return method !== undefined;
  const mayBeVoid = !('kind' in node.body) || ['call', 'new', 'assign', 'increment'].includes(node.body.kind);
  return method.parameters.length === node.parameters.length && (method.returns.kind !== 'void' || mayBeVoid);
}

/** One at a time, since a question may load a class. */
async function every<T>(items: readonly T[], test: (item: T, position: number) => Promise<boolean>): Promise<boolean> {
  for (const [position, item] of items.entries()) if (!(await test(item, position))) return false;
  return true;
}

export function describeMethod({ info, parameters, erasedParameters }: Signature): string {
  const name = info.name === '<init>' ? withoutPackage(typeName(info.owner.knownSignature ?? '')) : info.name;
  const list = parameters
    .map((type, position) =>
      show(type.kind === 'wildcard' ? (type.bound ?? (erasedParameters[position] as Type)) : type),
    )
    .join(', ');
  return `${name}(${info.modifiers & Access.varargs ? list.replace(/\[\]$/, '...') : list})`;
}
