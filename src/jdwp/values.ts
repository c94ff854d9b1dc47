import { isPrimitiveTag, type Primitive } from '../java/primitives';
import { NULL_ID, type ObjectId } from './ids';

/** Plain object, array, string, thread, thread group, class loader, class object. */
export const OBJECT_TAGS = ['L', '[', 's', 't', 'g', 'l', 'c'] as const;
export type ObjectTag = (typeof OBJECT_TAGS)[number];

export interface Reference {
  readonly tag: ObjectTag;
  readonly value: ObjectId;
}

export type Value = Primitive | Reference | { readonly tag: 'V'; readonly value: undefined };

export const NULL: Reference = { tag: 'L', value: NULL_ID };
export const VOID: Value = { tag: 'V', value: undefined };

export function isPrimitive(value: Value): value is Primitive {
  return isPrimitiveTag(value.tag);
}

/** A reference, null included. */
export function isReference(value: Value): value is Reference {
  return value.tag !== 'V' && !isPrimitiveTag(value.tag);
}

/** The reference, unless the value is null or no reference at all. */
export function asObject(value: Value | undefined): Reference | undefined {
  return value && isReference(value) && value.value !== NULL_ID ? value : undefined;
}

export function isNull(value: Value): boolean {
  return isReference(value) && value.value === NULL_ID;
}

export function reference(value: ObjectId, tag: ObjectTag = 'L'): Reference {
  return { tag, value };
}
