// What a proxy stands for, and the means by which each framework's file finds that out.
import { asObject, type Reference, type Value } from '../../../jdwp/values';
import type { Mirrors } from '../../mirrors';
import type { FieldInfo } from '../../types/typeMirror';

/** The proxy hands its calls to this object. A mock or an intercepted bean keeps its own state, and is its own target. */
export interface Present {
  readonly target: Reference;
}

/** The proxy has no target that fields lead to. Its own fields are empty, and say nothing about the target. */
export interface Absent {
  readonly target?: undefined;
  readonly why: 'not loaded' | 'not created yet' | 'not looked up yet' | 'looked up on each call';
  /** Java that gives the target, with `on` as `this`. Undefined if to ask for the target would do harm. */
  readonly load?: { readonly on: Reference; readonly code: string };
  /** An entity's key, and the field that will hold it, if that is known. */
  readonly id?: { readonly value: Value; readonly fieldName: string | undefined };
}

export type Standing = Present | Absent;

export interface Fields {
  readonly fields: readonly FieldInfo[];
  readonly values: readonly Value[];
}

export interface FieldReader {
  readonly vm: Mirrors;
  snapshot(object: Reference): Promise<Fields>;
}

export interface ProxyKind {
  /** A field that the framework gives to each such proxy. */
  readonly marker: string;
  /** Where an ordinary class may have a field of that name: the name of the class that declares it. */
  readonly declaredBy?: RegExp;
  /** The class that declares the marker is not a generated one. */
  readonly isInUsersClass?: true;
  /** Undefined if this object's layout is not the known one. */
  standing(reader: FieldReader, proxy: Reference): Promise<Standing | undefined>;
}

/** The value at the end of a path of field names. Undefined if a field is missing, or one on the way is null. */
export async function valueAt(
  reader: FieldReader,
  start: Value | undefined,
  ...path: readonly string[]
): Promise<Value | undefined> {
  let value = start;
  for (const name of path) {
    const object = asObject(value);
    if (!object) return undefined;
    const { fields, values } = await reader.snapshot(object);
    value = values[fields.findIndex((field) => field.name === name)];
  }
  return value;
}

/** The names of the value's class and its superclasses. Empty if it is no object. */
export async function classesOf({ vm }: FieldReader, value: Value | undefined): Promise<readonly string[]> {
  const object = asObject(value);
  return object ? (await vm.types.of(object)).lineageNames() : [];
}
