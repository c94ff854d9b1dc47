import type { Reference, Value } from '../jdwp/values';
import type { Frame } from './threads/frame';
import type { LocalVariable } from './types/methodMirror';
import type { FieldInfo } from './types/typeMirror';

/** Where a value is kept. The object of a static field is undefined. */
export type Home =
  | { readonly frame: Frame; readonly variable: LocalVariable }
  | { readonly object: Reference | undefined; readonly field: FieldInfo }
  | ElementHome;

export interface ElementHome {
  /** An array, a collection or a map. */
  readonly container: Reference;
  readonly index: number;
  readonly item?: { readonly key?: Value; readonly value: Value };
}
