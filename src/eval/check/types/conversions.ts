// JLS 5: which values may go where, and the steps that take them there.
import { convert } from '../../../java/arithmetic';
import { Access } from '../../../java/descriptors';
import { widens, type PrimitiveTag } from '../../../java/primitives';
import { ifUnanswered, type Classes } from '../../classes';
import { Problem } from '../../problem';
import { constant, primitiveConstant, type Expr } from '../../tree';
import {
  ANY,
  boxed,
  descriptorOf,
  isObjectType,
  isOnlyBound,
  isReferenceType,
  isString,
  primitive,
  show,
  unboxedTag,
  upperBound,
  type Type,
} from '../../types';
import { asDynamic, isUninferred, lateBound } from '../lateBinding';

/** `loose` adds boxing and unboxing. */
export async function isConvertible(classes: Classes, from: Type, to: Type, loose: boolean): Promise<boolean> {
  if (from.kind === 'void' || to.kind === 'void') return false;
  if (from.kind === 'dynamic' || to.kind === 'dynamic') return true;
  if (to.kind === 'primitive') {
    const tag = from.kind === 'primitive' || loose ? unboxedTag(from) : undefined;
    return tag !== undefined && widens(tag, to.tag);
  }
  return (loose || from.kind !== 'primitive') && classes.isSubtype(boxed(from), to);
}

/** The value, which must be a primitive or a box, as another primitive. */
export function toPrimitive(value: Expr, tag: PrimitiveTag): Expr {
  const own = unboxedTag(value.type) ?? tag;
  const unboxed: Expr =
    value.type.kind === 'primitive' ? value : { kind: 'unbox', operand: value, type: primitive(own) };
  if (own === tag) return unboxed;
  const known = primitiveConstant(unboxed);
  return known ? constant(convert(known, tag)) : { kind: 'convert', operand: unboxed, type: primitive(tag) };
}

export function toReference(value: Expr): Expr {
  return value.type.kind === 'primitive' ? { kind: 'box', operand: value, type: boxed(value.type) } : value;
}

/** Whether the value is a constant that `tag` holds exactly, so that it may be narrowed without a cast. */
export function fitsIn(value: Expr, tag: PrimitiveTag | undefined): tag is PrimitiveTag {
  const known = primitiveConstant(value);
  return (
    known !== undefined &&
    tag !== undefined &&
    'BSCI'.includes(known.tag) &&
    'BSC'.includes(tag) &&
    convert(known, tag).value === known.value
  );
}

/** An assignment conversion, which also serves for arguments once their method is chosen. */
export async function assigned(classes: Classes, value: Expr, to: Type, at: number, isExact = false): Promise<Expr> {
  const from = value.type;
  if (to.kind === 'dynamic' && from.kind !== 'void') return asDynamic(value);
  const isLateBound =
    from.kind === 'dynamic' || (!isExact && isUninferred(from) && !(await isConvertible(classes, from, to, true)));
  if (isLateBound)
    return lateBound([asDynamic(value)], { kind: 'convert' }, to, ([actual]) =>
      assigned(classes, actual as Expr, to, at, true),
    );
  const tag = unboxedTag(to);
  const narrowed = fitsIn(value, tag) ? toPrimitive(value, tag) : value;
  if (
    !(await isConvertible(classes, narrowed.type, to, true)) ||
    (await haveDisjointTypeArguments(classes, from, to))
  ) {
    const isLossy = to.kind === 'primitive' && to.tag !== 'Z' && (unboxedTag(from) ?? 'Z') !== 'Z';
    throw new Problem(
      at,
      `Incompatible types: ${show(from)} cannot be converted to ${show(to)}${isLossy ? ' without a cast' : ''}.`,
    );
  }
  return to.kind === 'primitive' ? toPrimitive(narrowed, to.tag) : verified(toReference(narrowed), to);
}

/** Type arguments are not always known well enough to enforce them exactly, but a `List<Integer>` must not get into a `List<String>`. */
async function haveDisjointTypeArguments(classes: Classes, from: Type, to: Type): Promise<boolean> {
  if (to.kind !== 'class' || to.args.length === 0 || from.kind !== 'class') return false;
  for (const [position, arg] of to.args.entries()) {
    const wanted = upperBound(arg);
    if (wanted.kind !== 'class' || isObjectType(wanted)) continue;
    const given = upperBound((await classes.asSupertype(from, to.descriptor))?.args[position] ?? ANY);
    // A class that only a type argument names need not exist at run time.
    if (given.kind === 'class' && (await areDisjoint(classes, given, wanted).catch(ifUnanswered))) return true;
  }
  return false;
}

/** A type argument can lie after an unchecked cast, so what a generic member gives is checked where its type matters. */
export function verified(value: Expr, needed: Type): Expr {
  const member = value.kind === 'call' ? value.method : value.kind === 'field' ? value.field : undefined;
  const isErased = member?.generic && /(^|\))\[*T[^)]*$/.test(member.generic);
  return isErased && !isObjectType(needed) && member.signature.replace(/.*\)/, '') !== descriptorOf(needed)
    ? { kind: 'cast', operand: value, type: needed }
    : value;
}

export async function cast(classes: Classes, value: Expr, to: Type, at: number): Promise<Expr> {
  const from = value.type;
  const impossible = (): Problem => new Problem(at, `Incompatible types: ${show(from)} cannot be cast to ${show(to)}.`);
  if (from.kind === 'void' || to.kind === 'void') throw impossible();
  // The compiler may have known it as an Integer, which `(double)` widens.
  const mayBeAnyBox = to.kind === 'primitive' && isOnlyBound(from) && isUninferred(from);
  if (from.kind === 'dynamic' || mayBeAnyBox)
    return lateBound([asDynamic(value)], { kind: 'convert', isCast: true }, to, ([actual]) =>
      cast(classes, actual as Expr, to, at),
    );
  if (to.kind === 'primitive') {
    const tag = unboxedTag(from);
    if (tag && (from.kind === 'primitive' ? (tag === 'Z') === (to.tag === 'Z') : widens(tag, to.tag)))
      return toPrimitive(value, to.tag);
    if (tag || !(await classes.isSubtype(boxed(to), from))) throw impossible();
    return toPrimitive({ kind: 'cast', operand: value, type: boxed(to) }, to.tag);
  }
  const operand = toReference(value);
  const isUpcast = await classes.isSubtype(operand.type, to);
  if (!isUpcast && (from.kind === 'primitive' || (await areDisjoint(classes, from, to)))) throw impossible();
  if (operand.kind === 'constant' && typeof operand.value === 'string' && isString(to)) return operand;
  const parts = to.kind === 'class' ? [...(to.also ?? []), to] : [to];
  return parts.reduce((inner: Expr, type) => ({ kind: 'cast', operand: inner, type }), operand);
}

/** Whether no object can have both types. */
export async function areDisjoint(classes: Classes, a: Type, b: Type): Promise<boolean> {
  if (a.kind === 'array' && b.kind === 'array' && isReferenceType(a.element) && isReferenceType(b.element))
    return areDisjoint(classes, a.element, b.element);
  if ((await classes.isSubtype(a, b)) || (await classes.isSubtype(b, a))) return false;
  if (a.kind !== 'class' || b.kind !== 'class') return true;
  const mirrors = await Promise.all([classes.mirror(a), classes.mirror(b)]);
  const modifiers = await Promise.all(mirrors.map((mirror) => mirror.modifiers()));
  return !mirrors.some(({ isInterface }) => isInterface) || modifiers.some((flags) => flags & Access.final);
}
