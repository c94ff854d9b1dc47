// `return`, `break` and `continue` are expressions in Kotlin, and statements in the tree.
import { Problem } from '../../problem';
import {
  constant,
  contains,
  OPERANDS,
  read,
  rewritten,
  sequence,
  store,
  type Expr,
  type Label,
  type Stmt,
} from '../../tree';
import { OBJECT_TYPE } from '../../types';
import { adapted, toObject } from '../conversions';
import type { NodeOf } from '../syntax/ast';
import { commonSupertype, literalFits } from '../types/commonSupertype';
import { isNothing, isUnit, NOTHING, UNIT, type KType } from '../types/types';
import { unit, type KValue } from '../values';
import type { Exit, Scope } from './scope';

export function leaving(...statements: Stmt[]): KValue {
  return { expr: sequence(statements, constant(null)), type: NOTHING };
}

export function checkLoopJump({ kind, label, at }: NodeOf<'break' | 'continue'>, scope: Scope): KValue {
  const loop = scope.state.loops.findLast(({ name }) => label === undefined || name === label);
  if (loop) return leaving({ kind: 'break', label: loop[kind] });
  if (scope.state.typingAt !== undefined) return leaving();
  throw new Problem(at, `This ${kind} has no loop. Leaving a lambda with it is not supported.`);
}

export async function checkReturn({ label, value, at }: NodeOf<'return'>, scope: Scope): Promise<KValue> {
  const { exit, isCompiled, typingAt } = scope.state;
  if (!exit || (label ? label !== exit.name : isCompiled && !exit.isFunction)) {
    if (typingAt !== undefined) return leaving();
    throw new Problem(
      at,
      `A return out of more than the innermost lambda is not supported.${exit?.name ? ` Use return@${exit.name}.` : ''}`,
    );
  }
  return leaving(await give(exit, value ? await scope.check(value, exit.expected) : unit(), scope), {
    kind: 'break',
    label: exit.label,
  });
}

async function give({ result, expected, returned }: Exit, given: KValue, { classes }: Scope): Promise<Stmt> {
  const isDropped = isUnit(expected) && !isNothing(given.type);
  const fits = expected && given.type.kind === 'class' && literalFits(given.type, expected);
  const value = isDropped ? unit({ kind: 'do', value: given.expr }) : fits ? adapted(given, expected) : given;
  returned.push(value);
  return store(result, await toObject(classes, value));
}

export function newExit(name: string | undefined, expected: KType | undefined): Exit {
  return { name, label: Symbol('exit'), result: { name: '', type: OBJECT_TYPE }, expected, returned: [] };
}

/** The value of a lambda's body, or of code that has a `return`, as an object. `last` is what it ends in. */
export async function closeExit(exit: Exit, last: KValue, at: number, scope: Scope): Promise<KValue> {
  const body = [await give(exit, last, scope)];
  const types = exit.returned.map(({ type }) => type);
  const type = types.every(isUnit) ? UNIT : await commonSupertype(scope.library, types);
  const isOpen = exit.returned.some(
    (each) => Boolean(each.isOpen) || (each.type.kind === 'class' && each.type.literal !== undefined),
  );
  const expr = sequence(
    [store(exit.result, constant(null)), { kind: 'block', label: exit.label, body }],
    read(exit.result),
  );
  return { expr: withJumpsAsStatements(expr, at), type, isOpen };
}

/** Rewrites each expression that a jump leaves into statements. */
export function withJumpsAsStatements(root: Expr, at: number): Expr {
  const spread = (value: Expr, use: (result: Expr) => Stmt): Stmt[] => {
    if (!isLeft(value)) return [use(value)];
    if (value.kind === 'sequence') return [...value.first, ...spread(value.result, use)];
    if (value.kind === 'conditional')
      return spread(value.test, (test) => ({
        kind: 'if',
        test,
        then: spread(value.then, use),
        otherwise: spread(value.otherwise, use),
      }));
    // Its operands are worked out first, in their order.
    const first: Stmt[] = [];
    const early = (operand: Expr): Expr => {
      const local = { name: '', type: operand.type };
      first.push(...spread(operand, (result) => store(local, result)));
      return read(local);
    };
    const parts = OPERANDS.filter((name) => name !== 'target' || value.kind !== 'assign').flatMap((name) => {
      const part = (value as unknown as Partial<Record<string, Expr | Expr[]>>)[name];
      return part ? [[name, Array.isArray(part) ? part.map(early) : early(part)]] : [];
    });
    const rest = { ...value, ...Object.fromEntries(parts) } as Expr;
    if (isLeft(rest))
      throw new Problem(at, 'A return, break or continue in the place that is assigned is not supported.');
    return [...first, use(rest)];
  };
  if (!contains(root, 'break')) return root;
  return rewritten(root, (node) => {
    if ((node.kind === 'do' || node.kind === 'throw') && isLeft(node.value))
      return { kind: 'block', body: spread(node.value, (value) => ({ ...node, value })) };
    return node.kind === 'if' && isLeft(node.test)
      ? { kind: 'block', body: spread(node.test, (test) => ({ ...node, test })) }
      : node;
  });
}

function isLeft(expr: Expr): boolean {
  const open = new Set<Label | undefined>();
  rewritten(expr, (node) => {
    if (node.kind === 'break') open.add(node.label);
    if (node.kind === 'block') open.delete(node.label);
    return node;
  });
  return open.size > 0;
}
