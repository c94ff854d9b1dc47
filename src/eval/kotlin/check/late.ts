// Kotlin's class files have no type arguments for local variables, and no record of smart casts. Where the source does
// not supply them, an operation is checked again once its operands have values.
import { lazy, mapInOrder } from '../../../util/async';
import { asProblem, type Problem } from '../../problem';
import type { Expr } from '../../tree';
import { DYNAMIC, VOID_TYPE } from '../../types';
import { toJvm, toObject } from '../conversions';
import { Doubtful, Unresolved } from '../problems';
import { jvmTypeOf } from '../types/builtins';
import { hasUnknown, isUnit, UNKNOWN, type KType } from '../types/types';
import type { KValue } from '../values';
import type { Scope } from './scope';

type Attempt = (operands: readonly KValue[], scope: Scope) => Promise<KValue>;

export async function orLate(operands: readonly KValue[], scope: Scope, attempt: Attempt): Promise<KValue> {
  const { isCompiled, isObserving } = scope.state;
  const isVague = operands.some(({ type }) => hasUnknown(type));
  let problem: Problem;
  try {
    const value = await attempt(operands, scope);
    // A sequence cannot be looked into, so its element type has to come down from the collection that it was made of.
    const losesType = isVague && !isCompiled && value.type.kind === 'class' && hasUnknown(value.type);
    return losesType ? await late(operands, scope, attempt) : value;
  } catch (error) {
    problem = asProblem(error);
  }
  const [first] = operands;
  const isGuess = problem instanceof Unresolved && first?.type.kind === 'class';
  const mayHelp = problem instanceof Doubtful || isVague || (isGuess && !(await scope.library.isFinal(first.type)));
  if (!mayHelp || (isCompiled && isObserving)) throw problem;
  if (isCompiled) throw new Doubtful(problem.at, problem.message);
  scope.site.hasGuessed ||= isGuess;
  return late(operands, scope, attempt);
}

export async function late(operands: readonly KValue[], scope: Scope, attempt: Attempt): Promise<KValue> {
  const { classes } = scope;
  let type: KType | undefined;
  const resolve = async (known: readonly Expr[]): Promise<Expr> => {
    const inner = scope.inner({ isObserving: true });
    const given = operands.map((operand, at) => ({ ...operand, expr: known[at] as Expr, assign: undefined }));
    const look = lazy(() => mapInOrder(given, (operand) => withObservedType(operand, scope)));
    const vague = given.some(({ type }) => hasUnknown(type)) ? await look() : given;
    const needed = given.map((operand, at) => (hasUnknown(operand.type) ? (vague[at] as KValue) : operand));
    // A known type stands unless it fails. And a list that happens to hold only strings may be meant to take anything.
    const value = await attempt(needed, inner)
      .catch(async (error: unknown) => (asProblem(error), attempt(await look(), inner)))
      .catch((error: unknown) => {
        const problem = asProblem(error);
        return attempt(given, inner).catch((other: unknown) => (asProblem(other), Promise.reject(problem)));
      });
    type = value.type;
    return asResult(value, scope);
  };
  const exprs = await mapInOrder(operands, async (each) =>
    each.expr.type.kind === 'void' ? toObject(classes, each) : each.expr,
  );
  // Only a hover may read the fields of a proxy's target. A call has to go through the proxy.
  const operation = { kind: classes.caller.isReadOnly ? 'field' : 'call', name: 'its properties' } as const;
  return {
    expr: { kind: 'lateBound', operands: exprs, operation, resolve, type: DYNAMIC },
    type: UNKNOWN,
    lateType: () => type,
  };
}

/** The value must be at hand: known, or in a variable that has been set. */
export async function withObservedType(value: KValue, { site }: Scope): Promise<KValue> {
  const { expr } = value;
  if (value.isUnboxed || expr.kind === 'constant' || (expr.type.kind === 'primitive' && value.type.kind === 'class'))
    return value;
  return {
    ...value,
    type: await site.observed(value.lateType?.() ?? value.type, await site.peek(expr)),
    lateType: undefined,
  };
}

/** The value in the form in which it is shown: Unit as nothing, a number as a primitive, a value class in its box. */
export async function asResult(value: KValue, { classes }: Scope): Promise<Expr> {
  const { expr, type, isUnboxed } = value;
  if (isUnit(type)) return toJvm(classes, value, VOID_TYPE);
  if (isUnboxed) return classes.caller.isReadOnly ? expr : toObject(classes, value);
  const form = jvmTypeOf(type);
  return form.kind === 'primitive' ? toJvm(classes, value, form) : expr;
}
