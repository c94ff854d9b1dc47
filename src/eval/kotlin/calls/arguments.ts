// The arguments of a call: which parameter each is for, and the values that the callee gets.
import { int } from '../../../java/primitives';
import { mapInOrder } from '../../../util/async';
import { asProblem } from '../../problem';
import { constant, read, saved, sequence, store, type Expr, type Stmt } from '../../tree';
import { INT as JVM_INT, type Type } from '../../types';
import { isFunctionNode } from '../check/lambdas';
import type { Scope } from '../check/scope';
import { callOf, methodOf, toJvm, toObject } from '../conversions';
import type { Parameter } from '../declarations/declarations';
import { Doubtful } from '../problems';
import type { ArgumentNode, Node } from '../syntax/ast';
import { elementOf, referenceTypeOf } from '../types/builtins';
import { show, UNKNOWN, type KType } from '../types/types';
import type { KValue } from '../values';

export interface Argument extends Omit<ArgumentNode, 'value'> {
  /** What it is with nothing expected of it. Undefined if that cannot be told, as for a lambda. */
  readonly value?: KValue;
  /** Set if it is checked again for its parameter. */
  readonly node?: Node;
}

/** As in `Collectors.groupingBy`. */
function isOnClass(callee: Node): boolean {
  return callee.kind === 'member' && 'name' in callee.target && /^\p{Lu}\p{Ll}/u.test(callee.target.name);
}

export async function prepareArgument({ value: node, ...marks }: ArgumentNode, scope: Scope): Promise<Argument> {
  if (isFunctionNode(node)) return { ...marks, node };
  // In `compareBy { it.name }`, only the parameter tells what `it` is.
  const mayNeedTarget =
    node.kind === 'call' &&
    (node.callee.kind === 'name' || isOnClass(node.callee)) &&
    node.args.length > 0 &&
    (node.args.every(({ value }) => isFunctionNode(value)) ||
      (node.callee.kind === 'name' && node.callee.name.startsWith('compareBy')));
  const value = await scope.check(node).catch((error: unknown) => {
    if (!mayNeedTarget || !(asProblem(error) instanceof Doubtful || scope.state.isObserving)) throw error;
  });
  if (!value || (mayNeedTarget && value.expr.kind === 'lateBound')) return { ...marks, node };
  return { ...marks, value, node: value.isOpen ? node : undefined };
}

/** For each argument, the place of its parameter. Undefined if they do not match. */
export function placesOf(args: readonly Argument[], parameters: readonly Parameter[]): number[] | undefined {
  const places: number[] = [];
  let next = 0;
  for (const { name, isTrailing, isSpread } of args) {
    const place = isTrailing ? parameters.length - 1 : name ? parameters.findIndex((each) => each.name === name) : next;
    const parameter = parameters[place];
    const mayRepeat = parameter?.isVararg && !name;
    if (!parameter || (places.includes(place) && !mayRepeat) || (parameter.isVararg ? isTrailing : isSpread))
      return undefined;
    places.push(place);
    // After a name that is out of its place, all must be named.
    if (!mayRepeat) next = place === next ? next + 1 : Infinity;
  }
  return parameters.every((each, place) => places.includes(place) || each.hasDefault === true || each.isVararg)
    ? places
    : undefined;
}

export function isWholeArray({ isSpread, name }: Argument, { isVararg }: Parameter): boolean {
  return Boolean(isVararg) && (Boolean(isSpread) || name !== undefined);
}

/** The type that the argument must have. */
export function typeFor(argument: Argument, parameter: Parameter): KType {
  const { type } = parameter;
  return parameter.isVararg && !isWholeArray(argument, parameter) ? (elementOf(type) ?? UNKNOWN) : type;
}

export function describeArguments(args: readonly Argument[]): string {
  return `(${args.map(({ name, value }) => `${name ? `${name} = ` : ''}${value ? show(value.type) : '{ … }'}`).join(', ')})`;
}

/** The array for a vararg parameter, which is always a new one. */
export async function arrayOf(
  parts: readonly { value: KValue; isArray: boolean }[],
  type: KType,
  { classes }: Scope,
): Promise<KValue> {
  const jvm = referenceTypeOf(type) as Type & { kind: 'array' };
  const literal = async (values: readonly KValue[]): Promise<Expr> => ({
    kind: 'arrayOf',
    elements: await mapInOrder(values, (each) => toJvm(classes, each, jvm.element)),
    type: jvm,
  });
  if (!parts.some(({ isArray }) => isArray)) return { expr: await literal(parts.map(({ value }) => value)), type };

  const sources = await mapInOrder(parts, async ({ value, isArray }) =>
    saved(isArray ? { ...(await toObject(classes, value)), type: jvm } : await literal([value])),
  );
  const lengthOf = (array: Expr): Expr => ({ kind: 'length', array, type: JVM_INT });
  const plus = (left: Expr, right: Expr): Expr => ({ kind: 'binary', operator: '+', left, right, type: JVM_INT });
  const [make, whole] = saved({
    kind: 'newArray',
    sizes: [sources.map(([, array]) => lengthOf(array)).reduce(plus)],
    type: jvm,
  });
  const [copy, filled] = [await methodOf(classes, 'Ljava/lang/System;', 'arraycopy('), { name: '', type: JVM_INT }];
  const copying = sources.flatMap(([, array]): Stmt[] => [
    { kind: 'do', value: callOf(copy, undefined, [array, constant(int(0)), whole, read(filled), lengthOf(array)]) },
    store(filled, plus(read(filled), lengthOf(array))),
  ]);
  return {
    expr: sequence([...sources.map(([save]) => save), make, store(filled, constant(int(0))), ...copying], whole),
    type,
  };
}
