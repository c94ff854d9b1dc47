// Capture conversion (JLS 5.1.10), and the way back to a type that can be written (JLS 4.10.5).
import { mapInOrder } from '../../../util/async';
import { ifUnanswered, type Classes } from '../../classes';
import {
  ANY,
  intersection,
  isObjectType,
  OBJECT_TYPE,
  someComponent,
  substitute,
  upperBound,
  variableOf,
  type ClassType,
  type Type,
  type TypeVariable,
  type Wildcard,
} from '../../types';
import { newVariables } from '../../typeVariables';

let captures = 0;

/** Those in the bound of a variable are captured only to find its members. */
export function hasWildcards(type: Type): type is ClassType {
  return showsWildcards(type) && !type.variable;
}

function showsWildcards(type: Type): type is ClassType {
  return type.kind === 'class' && [type, ...(type.also ?? [])].some(({ args }) => args.some(isWildcard));
}

function isWildcard(type: Type): type is Wildcard {
  return type.kind === 'wildcard';
}

export async function captured<T extends Type>(classes: Classes, type: T): Promise<T | ClassType> {
  if (!showsWildcards(type)) return type;
  const [formals, also] = await Promise.all([
    classes.formals(type),
    type.also && mapInOrder(type.also, (part) => captured(classes, part)),
  ]);
  const open = type.args.flatMap((arg, position) =>
    isWildcard(arg) ? [{ arg, position, declared: formals[position]?.bound ?? OBJECT_TYPE }] : [],
  );
  const choices = await mapInOrder(open, ({ arg, declared }) => boundChooser(classes, upperBound(arg), declared));
  const argsWith = (made: readonly Type[]): Type[] =>
    type.args.map((arg, at) => made[open.findIndex(({ position }) => position === at)] ?? arg);
  const made = newVariables(
    open.map(({ arg }) => captureOf(arg)),
    (variables) => {
      const args = argsWith(variables);
      const bindings = new Map(formals.map(({ name }, position) => [name, args[position] ?? OBJECT_TYPE]));
      return open.map(({ declared }, at) => choices[at]?.(substitute(declared, bindings)) ?? OBJECT_TYPE);
    },
  );
  return { ...type, args: argsWith(made), also };
}

export function capturedWildcard(wildcard: Wildcard): Type {
  return newVariables([captureOf(wildcard)], () => [upperBound(wildcard)])[0] as Type;
}

function captureOf({ bound, isLower }: Wildcard): Omit<TypeVariable, 'upper'> {
  return { name: ++captures, lower: isLower ? bound : undefined };
}

/** Gives the tighter of the wildcard's bound and the class's own, or both. */
async function boundChooser(classes: Classes, written: Type, declared: Type): Promise<(declared: Type) => Type> {
  if (isObjectType(written) && !variableOf(written)) return (own) => own;
  if (declared.kind !== 'class' || (await classes.isSubtype(written, declared).catch(ifUnanswered)))
    return () => written;
  if (await classes.isSubtype(declared, written).catch(ifUnanswered)) return (own) => own;
  const isInterface = (await classes.mirror(declared)).isInterface;
  return (own) => intersection(isInterface ? [written, own] : [own, written]);
}

const isCapture = (type: Type): boolean => typeof variableOf(type)?.name === 'number';

/** The type of a `var` that is given such a value. */
export function withoutCaptures(type: Type, seen: readonly TypeVariable[] = []): Type {
  if (!someComponent(type, isCapture)) return type;
  const variable = variableOf(type);
  if (variable) return seen.includes(variable) ? OBJECT_TYPE : withoutCaptures(variable.upper, [...seen, variable]);
  if (type.kind === 'array') return { kind: 'array', element: withoutCaptures(type.element, seen) };
  if (type.kind !== 'class') return type;
  const argument = (arg: Type): Type => {
    if (!someComponent(arg, isCapture)) return arg;
    const inner = isWildcard(arg) ? (arg.bound as Type) : arg;
    const upper = isWildcard(arg) && arg.isLower ? OBJECT_TYPE : withoutCaptures(inner, seen);
    const lower = isWildcard(arg) && !arg.isLower ? undefined : variableOf(inner)?.lower;
    if (!isObjectType(upper) || variableOf(upper)) return { kind: 'wildcard', bound: upper };
    return lower && !someComponent(lower, isCapture) ? { kind: 'wildcard', bound: lower, isLower: true } : ANY;
  };
  const put = (part: ClassType): ClassType => withoutCaptures(part, seen) as ClassType;
  return { ...type, args: type.args.map(argument), also: type.also?.map(put), outer: type.outer && put(type.outer) };
}
