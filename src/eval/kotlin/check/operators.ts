// Most operators stand for a call of a function of their name.
import type { ComparisonOperator } from '../../../java/arithmetic';
import { int } from '../../../java/primitives';
import { binaryOperation } from '../../check/expressions/operators';
import { nonNull, raise } from '../../check/statements/exits';
import { and, conditional, constant, not, or, sequence, when, type Expr, type Stmt } from '../../tree';
import { BOOLEAN as JVM_BOOLEAN, OBJECT_TYPE } from '../../types';
import { prepareArgument } from '../calls/arguments';
import { callOn, memberOf } from '../calls/members';
import { callOf, isNull, methodOf, toNumber, toObject } from '../conversions';
import { areEqual, areSame } from '../equality';
import { Doubtful } from '../problems';
import type { Node, NodeOf } from '../syntax/ast';
import { referenceTypeOf, tagOf } from '../types/builtins';
import { BOOLEAN, isNothing, nullable, show, type KType } from '../types/types';
import { after, kept, type KValue } from '../values';
import {
  both,
  checkCondition,
  choice,
  fact,
  narrowedTo,
  NULL,
  nullTest,
  present,
  withImpliedArguments,
} from './branches';
import { orLate } from './late';
import type { Scope } from './scope';
import { resolveType } from './typeNames';

export const OPERATOR_NAMES: Partial<Record<string, string>> = {
  '+': 'plus',
  '-': 'minus',
  '*': 'times',
  '/': 'div',
  '%': 'rem',
  '..': 'rangeTo',
  '..<': 'rangeUntil',
};
const UNARY_NAMES: Partial<Record<string, string>> = { '+': 'unaryPlus', '-': 'unaryMinus', '!': 'not' };

const truth = (expr: Expr): KValue => ({ expr, type: BOOLEAN });

async function negated(value: KValue, { classes }: Scope): Promise<KValue> {
  return { ...truth(not(await toNumber(classes, value, 'Z'))), whenTrue: value.whenFalse, whenFalse: value.whenTrue };
}

export async function checkUnary({ operator, operand, at }: NodeOf<'unary'>, scope: Scope): Promise<KValue> {
  const value = await scope.check(operand);
  return operator === '!' && tagOf(value.type) === 'Z'
    ? negated(value, scope)
    : callOn(value, UNARY_NAMES[operator] ?? '', [], at, scope);
}

export async function checkBinary(node: NodeOf<'binary'>, expected: KType | undefined, scope: Scope): Promise<KValue> {
  const { operator, at } = node;
  if (operator === '&&' || operator === '||') {
    const left = await checkCondition(node.left, scope);
    const right = await checkCondition(node.right, scope.knowing(operator === '&&' ? left.whenTrue : left.whenFalse));
    return operator === '&&'
      ? { ...truth(and(left.expr, right.expr)), whenTrue: both(left.whenTrue, right.whenTrue) }
      : { ...truth(or(left.expr, right.expr)), whenFalse: both(left.whenFalse, right.whenFalse) };
  }
  const left = await scope.check(node.left);
  const name = OPERATOR_NAMES[operator];
  if (name) return memberOf(left, { name, at, args: [await prepareArgument({ value: node.right }, scope)] }, scope);
  if (operator === '?:') return elvis(left, node.right, expected, scope);
  if (operator.startsWith('!'))
    return negated(await test(operator === '!in' ? 'in' : `=${operator.slice(1)}`, left, node, scope), scope);
  return test(operator, left, node, scope);
}

async function test(operator: string, left: KValue, node: NodeOf<'binary'>, scope: Scope): Promise<KValue> {
  const { at } = node;
  if (operator === 'in') return contains(left, node.right, at, scope);
  const right = await scope.check(node.right);
  const compared = await orLate([left, right], scope, async ([a = left, b = right], inner) => {
    const isNumberAgainstUnknown =
      [a, b].some(({ type }) => type.kind === 'unknown') && [a, b].some(({ type }) => tagOf(type));
    if (isNumberAgainstUnknown && !inner.state.isObserving)
      throw new Doubtful(at, 'The type of this number is not known. Cast it with as.');
    if (operator === '===' && ![a, b].every(({ expr }) => expr.type.kind === 'primitive'))
      return truth(await areSame(inner.classes, a, b));
    return operator.startsWith('=')
      ? truth(await areEqual(inner.classes, a, b, at))
      : order(operator as ComparisonOperator, a, b, at, inner);
  });
  const other = right === NULL ? left : left === NULL ? right : undefined;
  return {
    ...truth(await toNumber(scope.classes, compared, 'Z')),
    whenFalse: other && fact(other, present(other).type),
  };
}

async function order(
  operator: ComparisonOperator,
  left: KValue,
  right: KValue,
  at: number,
  scope: Scope,
): Promise<KValue> {
  const { classes } = scope;
  const tags = [left, right].map(({ type }) => tagOf(type) ?? 'Z');
  const isDirect = !tags.includes('Z') && (tags[0] === 'C') === (tags[1] === 'C');
  const isVague = [left, right].some(({ type }) => type.kind === 'unknown');
  if (isVague && !scope.state.isObserving)
    throw new Doubtful(at, 'The type of this value is not known. Cast it with as.');
  const [a, b] = isDirect
    ? [await toNumber(classes, left), await toNumber(classes, right)]
    : [await toNumber(classes, await callOn(left, 'compareTo', [right], at, scope), 'I'), constant(int(0))];
  return truth(await binaryOperation(classes, operator, a, b, at));
}

async function contains(element: KValue, source: Node, at: number, scope: Scope): Promise<KValue> {
  // A written range of numbers need not be made.
  if (
    source.kind === 'binary' &&
    source.operator.startsWith('..') &&
    element.expr.type.kind === 'primitive' &&
    tagOf(element.type)
  ) {
    const [start, end] = [await scope.check(source.left), await scope.check(source.right)];
    if (tagOf(start.type) && tagOf(end.type)) {
      const [[saveLow, low], [saveHigh, high], [save, value]] = [kept(start), kept(end), kept(element)];
      const above = await order('<=', low, value, at, scope);
      const below = await order(source.operator === '..' ? '<=' : '<', value, high, at, scope);
      return after([...saveLow, ...saveHigh, ...save], truth(and(above.expr, below.expr)));
    }
  }
  return callOn(await scope.check(source), 'contains', [element], at, scope);
}

async function elvis(left: KValue, right: Node, expected: KType | undefined, scope: Scope): Promise<KValue> {
  const [save, value] = kept(left);
  const otherwise = await scope.check(right, expected ?? (left.type.kind === 'class' ? present(left).type : undefined));
  if (isNothing(otherwise.type)) scope.learn(fact(left, present(left).type));
  return after(save, await choice(await nullTest(value, scope), otherwise, present(value), expected, scope));
}

export async function checkNotNull({ operand }: NodeOf<'notNull'>, scope: Scope): Promise<KValue> {
  const given = await scope.check(operand);
  if (given.expr.type.kind === 'primitive') return given;
  const [save, value] = kept(given);
  return after(
    [
      ...save,
      when(await nullTest(value, scope), raise('java.lang.NullPointerException', 'The value before !! is null')),
    ],
    present(value),
  );
}

/** A read-only collection of Kotlin's has the JVM's interface too, so its library is asked. */
async function isInstance(object: Expr, type: KType, { classes }: Scope): Promise<Expr> {
  const mutable =
    type.kind === 'class'
      ? /^kotlin\/collections\/(Mutable(?:List|Set|Map|Collection))$/.exec(type.name)?.[1]
      : undefined;
  if (!mutable) return { kind: 'instanceOf', operand: object, of: referenceTypeOf(type), type: JVM_BOOLEAN };
  return callOf(await methodOf(classes, 'Lkotlin/jvm/internal/TypeIntrinsics;', `is${mutable}(`), undefined, [object]);
}

async function tested(
  operand: KValue,
  type: KType,
  scope: Scope,
): Promise<{ save: Stmt[]; object: Expr; matches: Expr }> {
  const [save, { expr: object }] = kept({ expr: await toObject(scope.classes, operand), type: operand.type });
  const matches = await isInstance(object, type, scope);
  return { save, object, matches: type.isNullable ? or(isNull(object), matches) : matches };
}

export async function checkIs({ operand, type: written, isNegated }: NodeOf<'is'>, scope: Scope): Promise<KValue> {
  const value = await scope.check(operand);
  const type = await withImpliedArguments(await resolveType(written, scope), value.type, scope.library);
  const { save, matches } = await tested(value, type, scope);
  const result = { ...after(save, truth(matches)), whenTrue: fact(value, await narrowedTo(value.type, type, scope)) };
  return isNegated ? negated(result, scope) : result;
}

export async function checkAs({ operand, type: written, isSafe }: NodeOf<'as'>, scope: Scope): Promise<KValue> {
  const value = await scope.check(operand);
  const type = await withImpliedArguments(await resolveType(written, scope), value.type, scope.library);
  if (isSafe) {
    const { save, object, matches } = await tested(value, type, scope);
    return { expr: sequence(save, conditional(matches, object, NULL.expr, OBJECT_TYPE)), type: nullable(type) };
  }
  const object = await toObject(scope.classes, value);
  const checked = type.isNullable ? object : nonNull(object, `null cannot be cast to non-null type ${show(type)}`);
  return { expr: { kind: 'cast', operand: checked, type: referenceTypeOf(type) }, type };
}
