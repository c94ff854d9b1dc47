// What every value can do: be compared, and be made a text. Null takes part in both.
import { OBJECT, STRING as JVM_STRING } from '../../java/descriptors';
import { binaryOperation, concatenation } from '../check/expressions/operators';
import { mapInOrder } from '../../util/async';
import type { Classes } from '../classes';
import { Problem } from '../problem';
import { and, conditional, not, sequence, type Expr } from '../tree';
import { BOOLEAN, descriptorOf, STRING_TYPE } from '../types';
import { callOf, isNull, methodOf, toJvm, toNumber, toObject, wrappedBy } from './conversions';
import { tagOf } from './types/builtins';
import { ANY, keyOf, show, STRING, type KType } from './types/types';
import { kept, type KValue } from './values';

export async function textOf(classes: Classes, parts: readonly KValue[]): Promise<KValue> {
  const printable = async (part: KValue): Promise<Expr> =>
    part.isUnboxed || part.expr.type.kind === 'void' ? toObject(classes, part) : part.expr;
  return { expr: concatenation(await mapInOrder(parts, printable)), type: STRING };
}

export async function areSame(classes: Classes, left: KValue, right: KValue): Promise<Expr> {
  return { kind: 'same', left: await toObject(classes, left), right: await toObject(classes, right), type: BOOLEAN };
}

const isString = (type: KType): boolean => type.kind === 'class' && type.name === STRING.name;

/** Numbers that are known to be numbers compare by value, so that NaN equals nothing. */
export async function areEqual(classes: Classes, left: KValue, right: KValue, at: number): Promise<Expr> {
  const other = left.expr.type.kind === 'null' ? right : right.expr.type.kind === 'null' ? left : undefined;
  if (other)
    return isNull(
      other.expr.type.kind === 'dynamic' || (other.isUnboxed && other.type.isNullable)
        ? other.expr
        : await toObject(classes, other),
    );
  await refuseMixed(classes, left, right, at);
  await refuseMixed(classes, right, left, at);
  // No box can be made in the past, and two of one class are equal if what they wrap is.
  if (classes.caller.isInPast && left.isUnboxed && right.isUnboxed && keyOf(left.type) === keyOf(right.type)) {
    const [a, b] = [left.expr, right.expr];
    if (a.type.kind === 'class') return callEquals(classes, { expr: a, type: ANY }, { expr: b, type: ANY });
    if (a.type.kind === 'primitive' && !/[FD]/.test(descriptorOf(a.type)))
      return binaryOperation(classes, '==', a, b, at);
  }
  if (!tagOf(left.type) || !tagOf(right.type)) return callEquals(classes, left, right);
  const compare = async (a: KValue, b: KValue): Promise<Expr> =>
    binaryOperation(classes, '==', await toNumber(classes, a), await toNumber(classes, b), at);
  const isBoxed = ({ expr }: KValue): boolean => expr.type.kind !== 'primitive';
  if (!isBoxed(left) && !isBoxed(right)) return compare(left, right);
  const [[saveLeft, a], [saveRight, b]] = [kept(left), kept(right)];
  const [first, second] = [a, b].filter(isBoxed).map(({ expr }) => isNull(expr)) as [Expr, Expr?];
  const values = await compare(a, b);
  return sequence(
    [...saveLeft, ...saveRight],
    second ? conditional(first, second, and(not(second), values), BOOLEAN) : and(not(first), values),
  );
}

/** With no source, a local of a value class looks like what it wraps, and would equal no object of its class. */
async function refuseMixed(classes: Classes, wrapper: KValue, plain: KValue, at: number): Promise<void> {
  if ((tagOf(plain.type) ?? isString(plain.type)) && (await wrappedBy(classes, wrapper.type)))
    throw new Problem(at, `${show(wrapper.type)} cannot be compared with ${show(plain.type)}. Compare its property.`);
}

export async function callEquals(classes: Classes, left: KValue, right: KValue): Promise<Expr> {
  // The interpreter compares a string with a written one by reading it, with no call.
  const text = isString(left.type)
    ? [left, right].find(({ expr }) => expr.kind === 'constant' && expr.value !== null)
    : undefined;
  if (text && isString(text.type))
    return callOf(await methodOf(classes, JVM_STRING, 'equals('), await toJvm(classes, text, STRING_TYPE), [
      await toObject(classes, text === left ? right : left),
    ]);
  const boxed = async (value: KValue): Promise<ReturnType<typeof kept>> =>
    kept({ expr: await toObject(classes, value), type: value.type });
  const [[saveLeft, { expr: a }], [saveRight, { expr: b }]] = [await boxed(left), await boxed(right)];
  const equals = callOf(await methodOf(classes, OBJECT, 'equals('), a, [b]);
  return sequence([...saveLeft, ...saveRight], conditional(isNull(a), isNull(b), equals, BOOLEAN));
}
