import {
  binary,
  DivisionByZero,
  isComparison,
  promoted,
  unary,
  type ArithmeticOperator,
  type ComparisonOperator,
  type UnaryOperator,
} from '../../../java/arithmetic';
import { isPrintedAlike, primitiveText } from '../../../java/literals';
import { boolean, type PrimitiveTag } from '../../../java/primitives';
import type { Classes } from '../../classes';
import { Problem } from '../../problem';
import { constant, not, primitiveConstant, type Expr } from '../../tree';
import {
  BOOLEAN,
  boxed,
  descriptorOf,
  DYNAMIC,
  isReferenceType,
  isString,
  NULL_TYPE,
  primitive,
  show,
  STRING_TYPE,
  unboxedTag,
  variableOf,
  type Type,
} from '../../types';
import { commonSupertype } from '../types/commonSupertype';
import { areDisjoint, fitsIn, toPrimitive, toReference } from '../types/conversions';
import { asDynamic, isUninferred, lateBound } from '../lateBinding';

const isIntegral = (tag: PrimitiveTag): boolean => 'BSCIJ'.includes(tag);
const loosened = (value: Expr): Expr => (isUninferred(value.type) ? asDynamic(value) : value);

export function unaryOperation(operator: UnaryOperator, value: Expr, at: number, isExact = false): Expr {
  const tag = unboxedTag(value.type);
  if (!tag && !isExact && isUninferred(value.type)) {
    const type = operator === '!' ? BOOLEAN : DYNAMIC;
    return lateBound([asDynamic(value)], { kind: 'unary', name: operator }, type, ([actual]) =>
      Promise.resolve(unaryOperation(operator, actual as Expr, at, true)),
    );
  }
  if (!tag || (operator === '!') !== (tag === 'Z') || (operator === '~' && !isIntegral(tag)))
    throw new Problem(at, `The operator ${operator} cannot be applied to ${show(value.type)}.`);
  const operand = toPrimitive(value, tag === 'Z' ? tag : promoted(tag));
  const known = primitiveConstant(operand);
  if (known) return constant(unary(operator, known));
  return operator === '!' ? not(operand) : { kind: 'unary', operator, operand, type: operand.type };
}

export async function binaryOperation(
  classes: Classes,
  operator: ArithmeticOperator | ComparisonOperator,
  left: Expr,
  right: Expr,
  at: number,
  isExact = false,
): Promise<Expr> {
  const types = [left.type, right.type];
  const mismatch = (): Problem =>
    new Problem(at, `The operator ${operator} cannot be applied to ${show(left.type)} and ${show(right.type)}.`);
  if (types.some(({ kind }) => kind === 'void')) throw mismatch();
  if (operator === '+' && types.some(isString)) return concatenation([left, right]);

  const isEquality = operator === '==' || operator === '!=';
  const [a, b] = types.map(unboxedTag);
  const areStatic = types.every(({ kind }) => kind !== 'dynamic');
  const isByIdentity = isEquality && types.every(isReferenceType) && (types.includes(NULL_TYPE) || areStatic);
  if (isByIdentity) {
    if (!isExact && areStatic && (await areDisjoint(classes, left.type, right.type))) throw mismatch();
    const same: Expr =
      left.kind === 'constant' && right.kind === 'constant'
        ? constant(boolean(left.value === right.value))
        : { kind: 'same', left, right, type: BOOLEAN };
    return operator === '==' ? same : unaryOperation('!', same, at);
  }
  const resultType = (operands: Type): Type => (isComparison(operator) ? BOOLEAN : operands);
  if (!isExact && types.some(isUninferred)) {
    const resolve = ([x, y]: readonly Expr[]): Promise<Expr> =>
      binaryOperation(classes, operator, x as Expr, y as Expr, at, true);
    return lateBound([left, right].map(loosened), { kind: 'binary', name: operator }, resultType(DYNAMIC), resolve);
  }
  if (!a || !b) throw mismatch();

  const isBitwise = ['&', '|', '^'].includes(operator);
  const isShift = ['<<', '>>', '>>>'].includes(operator);
  const isLogical = a === 'Z' || b === 'Z';
  if (isLogical ? a !== b || !(isBitwise || isEquality) : (isBitwise || isShift) && !(isIntegral(a) && isIntegral(b)))
    throw mismatch();
  const tag = isLogical ? 'Z' : isShift ? promoted(a) : promoted(a, b);
  const operands = { left: toPrimitive(left, tag), right: toPrimitive(right, isShift ? 'I' : tag) };
  const [x, y] = [primitiveConstant(operands.left), primitiveConstant(operands.right)];
  try {
    if (x && y) return constant(binary(operator, x, y));
  } catch (error) {
    // It throws when it runs, if it does run.
    if (!(error instanceof DivisionByZero)) throw error;
  }
  return { kind: 'binary', operator, ...operands, type: resultType(primitive(tag)) };
}

export function elementOf(array: Expr, index: Expr, at: number, isExact = false): Expr {
  if (array.type.kind === 'array') return { kind: 'element', array, index, type: array.type.element };
  if (isExact || !isUninferred(array.type))
    throw new Problem(at, `${show(array.type)} is not an array. For a list or a map, use get(…).`);
  return lateBound([asDynamic(array), index], { kind: 'index', name: '' }, DYNAMIC, ([actual, position]) =>
    Promise.resolve(elementOf(actual as Expr, position as Expr, at, true)),
  );
}

export function concatenation(operands: readonly Expr[]): Expr {
  const texts = operands.map((operand) => {
    const known = primitiveConstant(operand);
    if (known) return isPrintedAlike(known) ? primitiveText(known) : undefined;
    return operand.kind === 'constant' ? operand.value : undefined;
  });
  if (texts.every((text) => typeof text === 'string')) return constant(texts.join(''));
  const parts = operands.flatMap((operand) => (operand.kind === 'concat' ? operand.parts : [operand]));
  const isInterned = parts.every((part) => part.kind === 'constant' && part.value !== null);
  return { kind: 'concat', parts, isInterned, type: STRING_TYPE };
}

/** The type of a conditional or switch expression with these results, and what converts each to it (JLS 15.25, 15.28.1). */
export async function unify(
  classes: Classes,
  results: readonly Expr[],
): Promise<{ type: Type; adapt: (result: Expr) => Expr }> {
  const types = results.map(({ type }) => type);
  if (types.some(({ kind }) => kind === 'dynamic')) return { type: DYNAMIC, adapt: asDynamic };
  const tags = types.map(unboxedTag).filter((tag) => tag !== undefined);
  const nameOf = (type: Type): unknown => variableOf(type)?.name ?? descriptorOf(type);
  const isAllAlike = new Set(types.map(nameOf)).size === 1;
  if (
    tags.length < results.length ||
    (tags.includes('Z') && new Set(tags).size > 1) ||
    (isAllAlike && types[0]?.kind === 'class')
  ) {
    return {
      type: types.every(({ kind }) => kind === 'null') ? NULL_TYPE : await commonSupertype(classes, types.map(boxed)),
      adapt: toReference,
    };
  }
  const holdsAll = (tag: PrimitiveTag): boolean =>
    tags.includes(tag) &&
    results.every(
      (result, position) =>
        tags[position] === tag ||
        (tag === 'S' && tags[position] === 'B') ||
        (tags[position] === 'I' && fitsIn(result, tag)),
    );
  const tag = (['Z', 'B', 'S', 'C'] as const).find(holdsAll) ?? promoted(...tags);
  return { type: primitive(tag), adapt: (result) => toPrimitive(result, tag) };
}
