// Java's primitive conversions and operators (JLS 5.1, 5.6 and 15), exact to the bit.
import { boolean, type Primitive, type PrimitiveTag } from './primitives';

type NumericTag = 'I' | 'J' | 'F' | 'D';
export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>' | '>>>';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type UnaryOperator = '+' | '-' | '~' | '!';

export class DivisionByZero extends Error {}

const MAX_LONG = 2n ** 63n - 1n;

/** Unary numeric promotion, or binary when given two types. */
export function promoted(...tags: PrimitiveTag[]): NumericTag {
  return (['D', 'F', 'J'] as const).find((tag) => tags.includes(tag)) ?? 'I';
}

/** A cast. Booleans convert only to themselves. */
export function convert(from: Primitive, tag: PrimitiveTag): Primitive {
  if (from.tag === tag) return from;
  if (from.tag === 'Z' || tag === 'Z') throw new TypeError(`No conversion from ${from.tag} to ${tag}.`);
  const { value } = from;
  switch (tag) {
    case 'D':
      return { tag, value: Number(value) };
    case 'F':
      return { tag, value: typeof value === 'bigint' ? nearestFloat(value, 1n) : Math.fround(value) };
    case 'J':
      return { tag, value: typeof value === 'bigint' ? value : toLong(value) };
    case 'I':
      return { tag, value: toInt(value) };
    case 'S':
      return { tag, value: (toInt(value) << 16) >> 16 };
    case 'B':
      return { tag, value: (toInt(value) << 24) >> 24 };
    case 'C':
      return { tag, value: toInt(value) & 0xffff };
  }
}

function toInt(value: number | bigint): number {
  return typeof value === 'bigint'
    ? Number(BigInt.asIntN(32, value))
    : Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, value)) | 0;
}

function toLong(value: number): bigint {
  if (Number.isNaN(value)) return 0n;
  return value >= 2 ** 63 ? MAX_LONG : BigInt(Math.trunc(Math.max(value, -(2 ** 63))));
}

/** The float nearest to a fraction. Going through a double would round twice. */
export function nearestFloat(numerator: bigint, denominator: bigint): number {
  return nearestBinary(numerator, denominator, 24, -149, Math.fround);
}

export function nearestDouble(numerator: bigint, denominator: bigint): number {
  return nearestBinary(numerator, denominator, 53, -1074, Number);
}

function nearestBinary(
  numerator: bigint,
  denominator: bigint,
  bits: number,
  minExponent: number,
  limit: (value: number) => number,
): number {
  if (numerator < 0n) return -nearestBinary(-numerator, denominator, bits, minExponent, limit);
  const scaled = (exponent: number): [bigint, bigint] =>
    exponent < 0 ? [numerator << BigInt(-exponent), denominator] : [numerator, denominator << BigInt(exponent)];
  let exponent = numerator.toString(2).length - denominator.toString(2).length - bits;
  if (scaled(exponent).reduce((top, bottom) => top / bottom) >> BigInt(bits) > 0n) exponent++;
  exponent = Math.max(exponent, minExponent);
  const [top, bottom] = scaled(exponent);
  const quotient = top / bottom;
  const excess = 2n * (top % bottom) - bottom;
  const roundsUp = excess > 0n || (excess === 0n && quotient % 2n === 1n);
  return limit(Number(roundsUp ? quotient + 1n : quotient) * 2 ** exponent);
}

/** The operand must be promoted already. */
export function unary(operator: UnaryOperator, operand: Primitive): Primitive {
  if (operand.tag === 'Z') return boolean(!operand.value);
  if (operator === '+') return operand;
  if (operand.tag === 'J')
    return { tag: 'J', value: BigInt.asIntN(64, operator === '-' ? -operand.value : ~operand.value) };
  if (operand.tag === 'I') return { tag: 'I', value: operator === '-' ? -operand.value | 0 : ~operand.value };
  return { tag: operand.tag, value: -operand.value };
}

export function isComparison(operator: string): operator is ComparisonOperator {
  return ['==', '!=', '<', '<=', '>', '>='].includes(operator);
}

/** Both operands must have the same promoted type, except that a shift distance is always an int. */
export function binary(
  operator: ArithmeticOperator | ComparisonOperator,
  left: Primitive,
  right: Primitive,
): Primitive {
  if (isComparison(operator)) return boolean(compare(operator, left.value, right.value));
  switch (left.tag) {
    case 'Z':
      return boolean(intOperation(operator, Number(left.value), Number(right.value)) !== 0);
    case 'J':
      return { tag: 'J', value: BigInt.asIntN(64, longOperation(operator, left.value, BigInt(right.value))) };
    case 'F':
      return { tag: 'F', value: Math.fround(doubleOperation(operator, left.value, Number(right.value))) };
    case 'D':
      return { tag: 'D', value: doubleOperation(operator, left.value, Number(right.value)) };
    default:
      return { tag: 'I', value: intOperation(operator, left.value, Number(right.value)) | 0 };
  }
}

function compare<T>(operator: ComparisonOperator, a: T, b: T): boolean {
  switch (operator) {
    case '==':
      return a === b;
    case '!=':
      return a !== b;
    case '<':
      return a < b;
    case '<=':
      return a <= b;
    case '>':
      return a > b;
    case '>=':
      return a >= b;
  }
}

function doubleOperation(operator: ArithmeticOperator, a: number, b: number): number {
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return a / b;
    case '%':
      return a % b;
    default:
      throw new TypeError(`${operator} needs integers.`);
  }
}

function intOperation(operator: ArithmeticOperator, a: number, b: number): number {
  if (b === 0 && (operator === '/' || operator === '%')) throw new DivisionByZero();
  switch (operator) {
    case '*':
      return Math.imul(a, b);
    case '&':
      return a & b;
    case '|':
      return a | b;
    case '^':
      return a ^ b;
    case '<<':
      return a << b;
    case '>>':
      return a >> b;
    case '>>>':
      return a >>> b;
    default:
      return doubleOperation(operator, a, b);
  }
}

function longOperation(operator: ArithmeticOperator, a: bigint, b: bigint): bigint {
  if (b === 0n && (operator === '/' || operator === '%')) throw new DivisionByZero();
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return a / b;
    case '%':
      return a % b;
    case '&':
      return a & b;
    case '|':
      return a | b;
    case '^':
      return a ^ b;
    case '<<':
      return a << (b & 63n);
    case '>>':
      return a >> (b & 63n);
    case '>>>':
      return BigInt.asUintN(64, a) >> (b & 63n);
  }
}
