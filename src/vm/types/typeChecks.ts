// The agent trusts what it is sent: an argument of the wrong type crashes the user's JVM, or corrupts its heap.
import { convert } from '../../java/arithmetic';
import { OBJECT, typeName } from '../../java/descriptors';
import { isPrimitiveTag, widens } from '../../java/primitives';
import { asObject, isPrimitive, isReference, type Value } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import type { TypeMirror } from './typeMirror';
import type { Types } from './types';

export const ARRAY_SUPERTYPES: readonly string[] = [OBJECT, 'Ljava/lang/Cloneable;', 'Ljava/io/Serializable;'];

/** Whether `type` is a subtype of the type that code in `context` means by `signature`. */
export async function isAssignable(
  types: Types,
  type: TypeMirror,
  signature: string,
  context: TypeMirror,
): Promise<boolean> {
  if (signature === OBJECT) return true;
  if (type.isArray) return isArrayAssignable(types, type, signature, context);
  const isExact = (await type.signature()) === signature;
  const match = isExact ? type : (await type.supertypes()).find((supertype) => supertype.knownSignature === signature);
  if (!match) return false;
  if (match === context || signature.startsWith('Ljava/')) return true;
  const [actual, wanted] = await Promise.all([match.loader(), context.loader()]);
  return actual === wanted || (await types.visible(signature, wanted)) === match;
}

async function isArrayAssignable(
  types: Types,
  array: TypeMirror,
  signature: string,
  context: TypeMirror,
): Promise<boolean> {
  let [from, to] = [await array.signature(), signature];
  while (from.startsWith('[') && to.startsWith('[')) [from, to] = [from.slice(1), to.slice(1)];
  if (from.startsWith('[')) return ARRAY_SUPERTYPES.includes(to);
  if (isPrimitiveTag(from) || !to.startsWith('L')) return from === to;
  if (to === OBJECT || (from === to && (array === context || to.startsWith('Ljava/')))) return true;
  const [actual, wanted] = await Promise.all([array.loader(), context.loader()]);
  if (from === to && actual === wanted) return true;
  const element = await types.visible(from, actual);
  return element !== undefined && isAssignable(types, element, to, context);
}

/** The value as a variable of type `signature` in `context` may hold it. Throws if it may not. */
export async function checked(types: Types, value: Value, signature: string, context: TypeMirror): Promise<Value> {
  const object = asObject(value);
  if (isPrimitiveTag(signature)) {
    if (isPrimitive(value) && widens(value.tag, signature)) return convert(value, signature);
  } else if (isReference(value)) {
    if (!object || signature === OBJECT || (await isAssignable(types, await types.of(object), signature, context)))
      return value;
  }
  const actual = object ? await (await types.of(object)).name() : isReference(value) ? 'null' : typeName(value.tag);
  const elsewhere = actual === typeName(signature) ? ' from another class loader' : '';
  throw new UserError(`Expected ${typeName(signature)}, but the value is ${actual}${elsewhere}.`);
}
