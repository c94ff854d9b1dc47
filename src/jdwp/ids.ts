declare const brand: unique symbol;
type Id<Kind extends string> = bigint & { readonly [brand]: Kind };

export type ObjectId = Id<'object'>;
export type ThreadId = ObjectId & { readonly thread: true };
export type TypeId = Id<'type'>;
export type MethodId = Id<'method'>;
export type FieldId = Id<'field'>;
export type FrameId = Id<'frame'>;

export const NULL_ID = 0n as ObjectId;
export const ANY_TYPE = 0n as TypeId;

/** The width in bytes of each kind of id, as the VM reports it. */
export interface IdSizes {
  readonly field: number;
  readonly method: number;
  readonly object: number;
  readonly type: number;
  readonly frame: number;
}

export interface Location {
  readonly typeTag: number;
  readonly type: TypeId;
  readonly method: MethodId;
  /** The bytecode offset, or -1 in a native method. */
  readonly index: number;
}
