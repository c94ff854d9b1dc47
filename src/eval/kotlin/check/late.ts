// Kotlin's class files have no type arguments for local variables, and no record of smart casts. Where the source does
// not supply them, an operation is checked again once its operands have values.
import { lazy, mapInOrder } from '../../../util/async';
import { ifUnanswered } from '../../classes';
import { asProblem, type Problem } from '../../problem';
import type { Expr } from '../../tree';
import { DYNAMIC, VOID_TYPE } from '../../types';
import { toJvm, toObject } from '../conversions';
import { Doubtful, NoSuchProperty, Unresolved } from '../problems';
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
  const mayBeCast = async ({ type }: KValue): Promise<boolean> =>
    type.kind === 'class' && !(await scope.library.isFinal(type));
  const isGuess = problem instanceof Unresolved && (await mapInOrder(operands, mayBeCast)).includes(true);
  if (!(problem instanceof Doubtful || isVague || isGuess)) throw problem;
  if (isCompiled && isObserving) return withFrameValues(operands, scope, attempt, problem);
  if (isCompiled) throw new Doubtful(problem.at, problem.message);
  scope.site.hasGuessed ||= isGuess;
  return late(operands, scope, attempt, problem instanceof NoSuchProperty);
}

/** A lambda cannot wait for its values, but those of the frame are at hand, and the code there may have cast them. */
async function withFrameValues(
  operands: readonly KValue[],
  scope: Scope,
  attempt: Attempt,
  problem: Problem,
): Promise<KValue> {
  const isOfFrame = (expr: Expr): boolean =>
    expr.kind === 'cast'
      ? isOfFrame(expr.operand)
      : expr.kind === 'field'
        ? expr.target !== undefined && isOfFrame(expr.target)
        : expr.kind === 'frameLocal' || expr.kind === 'given';
  if (!operands.some(({ expr }) => isOfFrame(expr))) throw problem;
  const seen = await mapInOrder(operands, async (each) =>
    isOfFrame(each.expr) ? ((await withObservedType(each, scope).catch(ifUnanswered)) ?? each) : each,
  );
  return attempt(seen, scope).catch((error: unknown) => (asProblem(error), Promise.reject(problem)));
}

export async function late(
  operands: readonly KValue[],
  scope: Scope,
  attempt: Attempt,
  isOfTarget = false,
): Promise<KValue> {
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
  // A call has to go through a proxy. Its target is only for a hover, and for a property that the proxy lacks.
  const operation = {
    kind: isOfTarget || classes.caller.isReadOnly ? 'field' : 'call',
    name: 'its properties',
  } as const;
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
