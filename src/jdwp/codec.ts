// One description of each wire type serves both directions.
import { isPrimitiveTag } from '../java/primitives';
import { decodeJavaString, encodeWtf8 } from '../java/wtf8';
import { ByteReader, ByteWriter } from '../util/bytes';
import { messageOf } from '../util/errors';
import { ProtocolError } from './errors';
import type { FieldId, FrameId, IdSizes, Location, MethodId, ObjectId, ThreadId, TypeId } from './ids';
import { OBJECT_TAGS, VOID, type ObjectTag, type Reference, type Value } from './values';

/** The most that we ask for at once. An item of one byte takes some fifty in memory, so the packet's limit is too high. */
export const MAX_LIST = 2 ** 24;

export interface Codec<T> {
  read(input: ByteReader, sizes: IdSizes): T;
  write(output: ByteWriter, value: T, sizes: IdSizes): void;
}

export type Decoded<C> = C extends Codec<infer T> ? T : never;
type Fields = Record<string, Codec<unknown>>;
type Struct<F extends Fields> = { readonly [K in keyof F]: Decoded<F[K]> };

export const nothing: Codec<void> = { read: () => undefined, write: () => undefined };
export const byte: Codec<number> = { read: (input) => input.u1(), write: (output, value) => output.u1(value) };
export const int: Codec<number> = { read: (input) => input.s4(), write: (output, value) => output.s4(value) };
export const boolean = mapped(byte, (value) => value !== 0, Number);
/** A long that holds a count or an offset, and so fits a number. */
export const long: Codec<number> = {
  read: (input) => Number(input.s8()),
  write: (output, value) => output.s8(BigInt(value)),
};
export const bytes: Codec<Buffer> = {
  // Copied, so that a cached value does not keep a whole network chunk alive.
  read: (input) => Buffer.from(input.bytes(input.s4())),
  write: (output, value) => output.s4(value.length).bytes(value),
};
export const string: Codec<string> = {
  read: (input) => decodeJavaString(input.bytes(input.s4())),
  write: (output, value, sizes) => bytes.write(output, encodeWtf8(value), sizes),
};

function id<T extends bigint>(kind: keyof IdSizes): Codec<T> {
  return {
    read(input, sizes) {
      if (sizes[kind] === 8) return input.buffer.readBigUInt64BE(input.take(8)) as T;
      return input.bytes(sizes[kind]).reduce<bigint>((sum, next) => (sum << 8n) | BigInt(next), 0n) as T;
    },
    write(output, value, sizes) {
      if (sizes[kind] === 8) output.s8(value);
      else for (let i = sizes[kind] - 1; i >= 0; i--) output.u1(Number((value >> BigInt(8 * i)) & 0xffn));
    },
  };
}

export const objectId = id<ObjectId>('object');
export const threadId = id<ThreadId>('object');
export const typeId = id<TypeId>('type');
export const fieldId = id<FieldId>('field');
export const methodId = id<MethodId>('method');
export const frameId = id<FrameId>('frame');

/** Frames of replaced methods report method id 0, and sending that back crashes HotSpot. */
export const liveMethodId: Codec<MethodId> = {
  read: (input, sizes) => methodId.read(input, sizes),
  write(output, value, sizes) {
    if (value === 0n) throw new Error('The method has been replaced, and the JVM no longer describes it.');
    methodId.write(output, value, sizes);
  },
};

export function mapped<Wire, T>(codec: Codec<Wire>, read: (wire: Wire) => T, write: (value: T) => Wire): Codec<T> {
  return {
    read: (input, sizes) => read(codec.read(input, sizes)),
    write: (output, value, sizes) => codec.write(output, write(value), sizes),
  };
}

export function struct<F extends Fields>(fields: F): Codec<Struct<F>> {
  const entries = Object.entries(fields);
  return {
    read(input, sizes) {
      const result: Record<string, unknown> = {};
      for (const [name, codec] of entries) result[name] = codec.read(input, sizes);
      return result as Struct<F>;
    },
    write(output, value, sizes) {
      for (const [name, codec] of entries) codec.write(output, value[name], sizes);
    },
  };
}

export function list<T>(element: Codec<T>): Codec<readonly T[]> {
  return {
    read(input, sizes) {
      const count = input.s4();
      if (count < 0 || count > input.remaining) throw new RangeError(`a list of ${count} in ${input.remaining} bytes`);
      if (count > MAX_LIST) throw new RangeError(`a list of ${count}, and the limit is ${MAX_LIST}`);
      const items = new Array<T>(count);
      for (let i = 0; i < count; i++) items[i] = element.read(input, sizes);
      return items;
    },
    write(output, items, sizes) {
      output.s4(items.length);
      for (const item of items) element.write(output, item, sizes);
    },
  };
}

type Variants = Record<string, readonly [code: number, fields: Fields]>;
type Variant<V extends Variants> = { [K in keyof V]: { readonly kind: K } & Struct<V[K][1]> }[keyof V];

/** A byte that selects which fields follow. */
export function union<V extends Variants>(variants: V): Codec<Variant<V>> {
  const all = Object.entries(variants).map(([kind, [code, fields]]) => ({ kind, code, body: struct(fields) }));
  return {
    read(input, sizes) {
      const code = input.u1();
      const variant = all.find((candidate) => candidate.code === code);
      if (!variant) throw new RangeError(`unknown kind ${code}`);
      return { kind: variant.kind, ...variant.body.read(input, sizes) } as Variant<V>;
    },
    write(output, value, sizes) {
      const variant = all.find((candidate) => candidate.kind === value.kind);
      if (!variant) throw new RangeError(`unknown kind ${String(value.kind)}`);
      variant.body.write(output.u1(variant.code), value, sizes);
    },
  };
}

export const tag: Codec<string> = mapped(
  byte,
  (code) => String.fromCharCode(code),
  (letter) => letter.charCodeAt(0),
);
export const location: Codec<Location> = struct({ typeTag: byte, type: typeId, method: methodId, index: long });
export const liveLocation: Codec<Location> = struct({ typeTag: byte, type: typeId, method: liveMethodId, index: long });

function readValue(input: ByteReader, letter: string, sizes: IdSizes): Value {
  switch (letter) {
    case 'V':
      return VOID;
    case 'Z':
      return { tag: letter, value: input.u1() !== 0 };
    case 'B':
      return { tag: letter, value: input.s1() };
    case 'C':
      return { tag: letter, value: input.u2() };
    case 'S':
      return { tag: letter, value: input.s2() };
    case 'I':
      return { tag: letter, value: input.s4() };
    case 'J':
      return { tag: letter, value: input.s8() };
    case 'F':
      return { tag: letter, value: input.f4() };
    case 'D':
      return { tag: letter, value: input.f8() };
    default:
      if (!OBJECT_TAGS.includes(letter as ObjectTag)) throw new RangeError(`unknown value tag ${letter.charCodeAt(0)}`);
      return { tag: letter as ObjectTag, value: objectId.read(input, sizes) };
  }
}

function writeValue(output: ByteWriter, item: Value, sizes: IdSizes): unknown {
  switch (item.tag) {
    case 'V':
      return undefined;
    case 'Z':
    case 'B':
      return output.u1(Number(item.value));
    case 'C':
    case 'S':
      return output.u2(item.value);
    case 'I':
      return output.s4(item.value);
    case 'J':
      return output.s8(item.value);
    case 'F':
      return output.f4(item.value);
    case 'D':
      return output.f8(item.value);
    default:
      return objectId.write(output, item.value, sizes);
  }
}

export const value: Codec<Value> = {
  read: (input, sizes) => readValue(input, tag.read(input, sizes), sizes),
  write: (output, item, sizes) => writeValue(output.u1(item.tag.charCodeAt(0)), item, sizes),
};

export const taggedObject = value as Codec<Reference>;

/** Only ever sent: the VM knows its type from the field or array that receives it. */
export const untaggedValue: Codec<Value> = {
  read() {
    throw new RangeError('an untagged value does not say what it is');
  },
  write: writeValue,
};

function regionElements(letter: string): Codec<readonly Value[]> {
  if (!isPrimitiveTag(letter)) return list(value);
  return list({ read: (input, sizes) => readValue(input, letter, sizes), write: writeValue });
}

export const arrayRegion: Codec<{ readonly tag: string; readonly values: readonly Value[] }> = {
  read(input, sizes) {
    const letter = tag.read(input, sizes);
    return { tag: letter, values: regionElements(letter).read(input, sizes) };
  },
  write(output, region, sizes) {
    tag.write(output, region.tag, sizes);
    regionElements(region.tag).write(output, region.values, sizes);
  },
};

/** The same for a byte[] or a char[], with no object made of each element. Characters are UTF-16LE. */
export const packedRegion: Codec<{ readonly areChars: boolean; readonly bytes: Buffer }> = {
  read(input, sizes) {
    const letter = tag.read(input, sizes);
    if (letter !== 'B' && letter !== 'C') throw new RangeError(`elements of type ${letter}, for bytes or characters`);
    const copy = Buffer.from(input.bytes(input.s4() * (letter === 'C' ? 2 : 1)));
    return { areChars: letter === 'C', bytes: letter === 'C' ? copy.swap16() : copy };
  },
  write(output, { areChars, bytes: units }, sizes) {
    tag.write(output, areChars ? 'C' : 'B', sizes);
    output.s4(units.length / (areChars ? 2 : 1)).bytes(areChars ? Buffer.from(units).swap16() : units);
  },
};

export function encode<T>(codec: Codec<T>, item: T, sizes: IdSizes): Buffer {
  const output = new ByteWriter();
  codec.write(output, item, sizes);
  return output.toBuffer();
}

/** Reads all of `data`. Bytes left over mean that we and the VM disagree about the layout. */
export function decode<T>(codec: Codec<T>, data: Buffer, sizes: IdSizes, what: string): T {
  const input = new ByteReader(data);
  try {
    const result = codec.read(input, sizes);
    if (input.remaining > 0) throw new RangeError(`${input.remaining} bytes left over`);
    return result;
  } catch (error) {
    throw new ProtocolError(`The JVM sent a malformed ${what}: ${messageOf(error)}.`);
  }
}
