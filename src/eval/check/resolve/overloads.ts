// Choosing among overloads, in the three phases of JLS 15.12.2.
import { Access, withoutPackage, typeName } from '../../../java/descriptors';
import { filterAsync, mapInOrder } from '../../../util/async';
import type { Classes } from '../../classes';
import { innermostElement, show, substitute, variableOf, type Bindings, type Type } from '../../types';
import { isConvertible } from '../types/conversions';
import { Inference } from '../types/inference';
import type { Context, Finish, Pending } from '../pending';
import { functionOf } from './functions';
import { atLeast, isVisible, type Signature } from './members';

export interface Choice {
  readonly signature: Signature;
  /** The trailing arguments go into an array. */
  readonly isSpread: boolean;
  /** An argument is raw, and so the result is too. */
  readonly isUnchecked?: boolean;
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
  const isOwn = innermostElement(declared).kind === 'variable';
  return {
    declared,
    plain: isOwn ? erasure : atLeast(substitute(variableOf(declared)?.lower ?? declared, new Map()), erasure),
  };
}

/** Adds what it takes for the arguments to suit the method, with an unknown for each of its type variables. */
export async function joinArguments(
  inference: Inference,
  choice: Choice,
  args: readonly Pending[],
  context: Context,
): Promise<{ bindings: Bindings; finishes: Finish[] }> {
  const bindings = await inference.unknownsFor(choice.signature.formals);
  const finishes = await mapInOrder([...args.entries()], ([position, arg]) =>
    arg.join(inference, substitute(parameterAt(choice, position).declared, bindings), context),
  );
  return { bindings, finishes };
}

/** The methods that apply in the first phase in which any does. With `byErasure`, type arguments do not count. */
export async function applicableOverloads(
  classes: Classes,
  candidates: readonly Signature[],
  args: readonly Pending[],
  byErasure = false,
): Promise<Choice[]> {
  for (const phase of ['strict', 'loose', 'spread'] as const) {
    const isSpread = phase === 'spread';
    const fitting = candidates.filter(({ info, parameters }) =>
      isSpread
        ? info.modifiers & Access.varargs && args.length >= parameters.length - 1
        : args.length === parameters.length,
    );
    const context = phase === 'strict' ? phase : 'loose';
    const possible = await filterAsync(
      fitting.map((signature) => ({ signature, isSpread })),
      (choice) =>
        every(args, (arg, position) => mayAccept(classes, parameterAt(choice, position), arg, context, byErasure)),
    );
    const applicable = byErasure
      ? possible
      : (await mapInOrder(possible, (choice) => tried(classes, choice, args, context))).flat();
    if (applicable.length === 0) continue;
    if (args.some(({ type }) => type?.kind === 'dynamic')) return applicable;
    // Members that javac would not see here must not take a call from those that it would.
    const visible = await filterAsync(applicable, ({ signature }) => isVisible(classes, signature));
    if (visible.length === 0 && !isSpread) {
      const others = await filterAsync(candidates, (signature) => isVisible(classes, signature));
      const later = others.length > 0 ? await applicableOverloads(classes, others, args, byErasure) : [];
      if (later.length > 0) return later;
    }
    return visible.length > 0 ? visible : applicable;
  }
  return [];
}

async function tried(classes: Classes, choice: Choice, args: readonly Pending[], context: Context): Promise<Choice[]> {
  const trial = new Inference(classes, true);
  await joinArguments(trial, choice, args, context);
  return trial.holds ? [{ ...choice, isUnchecked: trial.isUnchecked }] : [];
}

async function mayAccept(
  classes: Classes,
  { declared, plain }: Parameter,
  arg: Pending,
  context: Context,
  isLenient: boolean,
): Promise<boolean> {
  if (arg.value) return isConvertible(classes, arg.value.type, plain, context !== 'strict');
  // Inference may yet make a variable a functional interface.
  if (arg.type || declared.kind === 'variable') return true;
  const method = await functionOf(classes, plain);
  return method !== undefined && ((await arg.suits?.(method, isLenient)) ?? true);
}

/** One at a time, since a question may load a class. */
export async function every<T>(
  items: readonly T[],
  test: (item: T, position: number) => Promise<boolean>,
): Promise<boolean> {
  for (const [position, item] of items.entries()) if (!(await test(item, position))) return false;
  return true;
}

export function describeMethod({ info, parameters, hidden = 0 }: Signature): string {
  const className = withoutPackage(typeName(info.owner.knownSignature ?? '')).replace(/.*\$\d+(?=\D)/, '');
  const list = parameters.slice(hidden).map(show).join(', ');
  const name = info.name === '<init>' ? className : info.name;
  return `${name}(${info.modifiers & Access.varargs ? list.replace(/\[\]$/, '...') : list})`;
}
