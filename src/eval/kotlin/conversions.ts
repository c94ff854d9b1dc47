// Between Kotlin's values and the forms that the JVM has for them.
import { isReferenceDescriptor, OBJECT, parseMethodDescriptor } from '../../java/descriptors';
import type { PrimitiveTag } from '../../java/primitives';
import { memberNamed, type MethodInfo, type TypeMirror } from '../../vm/types/typeMirror';
import { assigned, toPrimitive, toReference } from '../check/types/conversions';
import type { Classes } from '../classes';
import { constant, conditional, isNullTest, not, saved, sequence, zero, NOTHING as NO_VALUE, type Expr } from '../tree';
import {
  BOOLEAN,
  descriptorOf,
  DYNAMIC,
  fromDescriptor,
  OBJECT_TYPE,
  primitive,
  unboxedTag,
  type Type,
} from '../types';
import { builtinOf, primitiveType, referenceTypeOf, tagOf } from './types/builtins';
import { isFunction, isNothing, UNIT, type KType } from './types/types';
import type { KValue } from './values';

export function callOf(method: MethodInfo, target: Expr | undefined, args: readonly Expr[]): Expr {
  const { name, owner, signature } = method;
  const returns = name === '<init>' ? (owner.knownSignature ?? OBJECT) : parseMethodDescriptor(signature).returns;
  return { kind: 'call', target, method, args, type: fromDescriptor(returns, owner) };
}

/** The method whose name and descriptor start with `head`. */
export async function methodOf(classes: Classes, descriptor: string, head: string): Promise<MethodInfo> {
  const types = await (await classes.mirror(fromDescriptor(descriptor))).supertypes();
  const all = (await Promise.all(types.map((type) => type.methods()))).flat();
  return all.find(({ name, signature }) => (name + signature).startsWith(head)) ?? memberNamed(all, head);
}

/** A late-bound value may be a primitive, which is never null. */
export function isNull(expr: Expr): Expr {
  return expr.type.kind === 'dynamic'
    ? not({ kind: 'instanceOf', operand: expr, of: OBJECT_TYPE, type: BOOLEAN })
    : isNullTest(expr);
}

export async function staticField(type: TypeMirror, name: string): Promise<Expr> {
  const field = memberNamed(await type.fields(), name);
  return { kind: 'field', field, type: fromDescriptor(field.signature, type) };
}

/** The value as the JVM's type `to`, with a value class in its box. */
export async function toJvm(classes: Classes, value: KValue, to: Type): Promise<Expr> {
  const { expr, type } = value;
  if (to.kind === 'void') return expr.type.kind === 'void' ? expr : sequence([{ kind: 'do', value: expr }], NO_VALUE);
  if (isNothing(type)) return sequence([{ kind: 'do', value: expr }], { ...zero(to), type: to });
  if (value.isUnboxed) return converted(classes, await boxedValueClass(classes, value), undefined, to);
  if (expr.type.kind !== 'void') return converted(classes, expr, tagOf(type), to);
  return sequence(
    [{ kind: 'do', value: expr }],
    await staticField(await classes.mirror(referenceTypeOf(UNIT)), 'INSTANCE'),
  );
}

export function toObject(classes: Classes, value: KValue): Promise<Expr> {
  return toJvm(classes, value, OBJECT_TYPE);
}

export function toNumber(classes: Classes, value: KValue, tag = tagOf(value.type) ?? 'I'): Promise<Expr> {
  return toJvm(classes, value, primitive(tag));
}

/** `own` is the primitive that the value is known to be, or to be a box of. */
async function converted(classes: Classes, expr: Expr, own: PrimitiveTag | undefined, to: Type): Promise<Expr> {
  const { kind } = expr.type;
  if (to.kind === 'dynamic') return kind === 'dynamic' ? expr : { kind: 'cast', operand: expr, type: DYNAMIC };
  if (to.kind === 'primitive') {
    if (kind === 'dynamic') return assigned(classes, expr, to, 0);
    return toPrimitive(
      unboxedTag(expr.type) ? expr : { kind: 'unbox', operand: expr, type: primitive(own ?? to.tag) },
      to.tag,
    );
  }
  const operand = toReference(expr);
  const fits = kind === 'null' || [OBJECT, descriptorOf(operand.type)].includes(descriptorOf(to));
  return fits && kind !== 'dynamic' ? operand : { kind: 'cast', operand, type: to };
}

/** Whether the JVM has what a value class wraps where the declaration has the class. */
export function isUnboxedAs(declared: KType, descriptor: string): boolean {
  if (declared.kind !== 'class' || builtinOf(declared) || isFunction(declared)) return false;
  return descriptor !== 'V' && descriptor !== `L${declared.name};`;
}

/** What a value class wraps, as a descriptor. */
export async function wrappedBy(classes: Classes, type: KType): Promise<string | undefined> {
  if (type.kind !== 'class' || builtinOf(type)) return undefined;
  const unbox = (await (await classes.mirror(referenceTypeOf(type))).methods()).find(
    ({ name }) => name === 'unbox-impl',
  );
  return unbox && parseMethodDescriptor(unbox.signature).returns;
}

async function valueClassMethod(classes: Classes, type: KType, name: string): Promise<MethodInfo> {
  return memberNamed(await (await classes.mirror(referenceTypeOf(type))).methods(), name);
}

function unlessNull(expr: Expr, use: (present: Expr) => Expr): Expr {
  const [save, value] = saved(expr);
  const result = use(value);
  return sequence([save], conditional(isNullTest(value), constant(null), result, result.type));
}

async function boxedValueClass(classes: Classes, { expr, type }: KValue): Promise<Expr> {
  const box = await valueClassMethod(classes, type, 'box-impl');
  const [wrapped = OBJECT] = parseMethodDescriptor(box.signature).parameters;
  const operand = await converted(classes, expr, undefined, fromDescriptor(wrapped, box.owner));
  const boxed = (present: Expr): Expr => callOf(box, undefined, [present]);
  return type.isNullable && isReferenceDescriptor(wrapped) ? unlessNull(operand, boxed) : boxed(operand);
}

/** The value as a parameter or a field takes it, whose types are `declared` in Kotlin and `to` in the JVM. */
export async function passed(classes: Classes, value: KValue, declared: KType, to: Type): Promise<Expr> {
  if (isNothing(value.type) || !isUnboxedAs(declared, descriptorOf(to))) return toJvm(classes, value, to);
  if (value.isUnboxed || value.expr.type.kind === 'null') return converted(classes, value.expr, undefined, to);
  const box = await toJvm(classes, value, referenceTypeOf(declared));
  const [field] = await (await classes.mirror(referenceTypeOf(declared))).instanceFields();
  if (!field) return converted(classes, box, undefined, to);
  const wrapped = (target: Expr): Expr => ({ kind: 'field', target, field, type: to });
  return declared.isNullable ? unlessNull(box, wrapped) : wrapped(box);
}

/** What a method or a field gives, whose declared type has become `type`. */
export function received(expr: Expr, declared: KType, type: KType): KValue {
  return { expr, type, isUnboxed: isUnboxedAs(declared, descriptorOf(expr.type)) };
}

/** A whole number that was written takes the type of where it goes. With `mayWiden`, so does any number, as in Java. */
export function adapted(value: KValue, to: KType, mayWiden = false): KValue {
  const { expr, type } = value;
  const tag = tagOf(to) ?? (to.kind === 'class' ? UNSIGNED[to.name] : undefined);
  if (type.kind !== 'class' || to.kind !== 'class' || !tag || to.name === type.name) return value;
  if ((type.literal === undefined && !mayWiden) || expr.type.kind !== 'primitive') return value;
  const isUnsigned = Boolean(value.isUnboxed);
  return {
    expr: toPrimitive(expr, tag),
    type: isUnsigned ? { ...type, name: to.name, literal: undefined } : primitiveType(tag),
    isUnboxed: isUnsigned,
  };
}

const UNSIGNED: Partial<Record<string, PrimitiveTag>> = {
  'kotlin/ULong': 'J',
  'kotlin/UShort': 'S',
  'kotlin/UByte': 'B',
};
