// The annotation `@kotlin.Metadata`, in which the compiler records what a class file cannot say.
import { ByteReader } from '../../util/bytes';
import type { ConstantPool } from '../classfile/constantPool';
import { Message } from './protobuf';

export const MetadataKind = { class: 1, file: 2, synthetic: 3, facade: 4, part: 5 } as const;

export interface MetadataHeader {
  readonly kind: number;
  /** A message, a byte to each character. For a facade, the names of its parts. */
  readonly data: readonly string[];
  readonly strings: readonly string[];
}

/** In the order in which the string table numbers them. */
const PREDEFINED = [
  ...`Any Nothing Unit Throwable Number Byte Double Float Int Long Short Boolean Char CharSequence String Comparable Enum Array
      ByteArray DoubleArray FloatArray IntArray LongArray ShortArray BooleanArray CharArray Cloneable Annotation`.split(
    /\s+/,
  ),
  ...`Iterable MutableIterable Collection MutableCollection List MutableList Set MutableSet Map MutableMap Map.Entry
      MutableMap.MutableEntry Iterator MutableIterator ListIterator MutableListIterator`
    .split(/\s+/)
    .map((name) => `collections/${name}`),
].map((name) => `kotlin/${name}`);

/** `annotations` is the class's RuntimeVisibleAnnotations attribute (JVMS 4.7.16). */
export function metadataHeaderIn(annotations: Buffer, pool: ConstantPool): MetadataHeader | undefined {
  const input = new ByteReader(annotations);
  const repeated = <T>(item: () => T): T[] => Array.from({ length: input.u2() }, item);
  const annotation = (): [string, Map<string, unknown>] => [
    pool.utf8(input.u2()),
    new Map(repeated(() => [pool.utf8(input.u2()), element()])),
  ];
  const element = (): unknown => {
    const tag = String.fromCharCode(input.u1());
    if (tag === '[') return repeated(element);
    if (tag === '@') return annotation();
    if (tag === 'e') input.u2();
    const index = input.u2();
    return tag === 's' ? pool.utf8(index) : tag === 'I' ? Number(pool.describe(index)) : undefined;
  };
  const values = new Map(repeated(annotation)).get('Lkotlin/Metadata;');
  const texts = (name: string): string[] => [values?.get(name)].flat().filter((each) => typeof each === 'string');
  return values && { kind: Number(values.get('k') ?? MetadataKind.class), data: texts('d1'), strings: texts('d2') };
}

/** The message of a class or a file, and the strings that it gives by number. */
export function decodeMetadata({ data, strings }: MetadataHeader): { root: Message; text: (index: number) => string } {
  // A first character of zero marks this encoding, which every compiler since 1.0 uses.
  const input = new ByteReader(Buffer.from(data.join('').slice(1), 'latin1'));
  const records = Message.delimited(input)
    .messages(1)
    .flatMap((record) => Array<Message>(Math.min(record.number(1) ?? 1, strings.length)).fill(record));
  const text = (index: number): string => {
    const record = records[index];
    let value = record?.text(6) ?? PREDEFINED[record?.number(2) ?? -1] ?? strings[index] ?? '';
    const [start, end] = record?.numbers(4) ?? [];
    if (end !== undefined) value = value.slice(start, end);
    const [from, to] = (record?.numbers(5) ?? []).map((unit) => String.fromCharCode(unit));
    if (from && to) value = value.split(from).join(to);
    const operation = record?.number(3);
    return operation ? (operation === 2 ? value.slice(1, -1) : value).replaceAll('$', '.') : value;
  };
  return { root: new Message(input.bytes(input.remaining)), text };
}
