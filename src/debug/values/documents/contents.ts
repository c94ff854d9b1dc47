// Objects that are a run of characters or of bytes.
import type { Reference } from '../../../jdwp/values';
import { packedElements, type Excerpt } from '../../../vm/heap/strings';
import type { Reader } from '../reader';

export interface Bytes {
  readonly bytes: Buffer;
  /** Of the whole. */
  readonly length: number;
}

/** At most `limit` characters of a String, a StringBuilder, a StringBuffer or a char[]. */
export async function charactersOf(reader: Reader, object: Reference, limit: number): Promise<Excerpt | undefined> {
  const { strings } = reader.vm;
  if (object.tag === 's') return strings.excerpt(object, limit);
  const lineage = await reader.lineageOf(object);
  if (lineage.includes('java.lang.AbstractStringBuilder')) return strings.builderExcerpt(object, limit, reader.heap);
  if (lineage[0] !== 'char[]') return undefined;
  const length = await reader.length(object);
  const bytes = await packed(reader, object, 0, Math.min(length, limit));
  return { text: bytes.toString('utf16le'), length };
}

/** At most `limit` bytes of a byte[], of a ByteArrayOutputStream, or of what remains in a ByteBuffer on the heap. */
export async function bytesOf(reader: Reader, object: Reference, limit: number): Promise<Bytes | undefined> {
  const { array, start, length } = (await rangeOf(reader, object)) ?? { start: 0, length: 0 };
  return array && { bytes: await packed(reader, array, start, Math.min(length, limit)), length };
}

/** Only the heap of the present has the quick way. */
async function packed({ vm, heap }: Reader, array: Reference, start: number, count: number): Promise<Buffer> {
  if (heap === vm.heap || count <= 0) return (await vm.heap.packed(array, start, count)).bytes;
  return packedElements(await heap.elements(array, start, count)).bytes;
}

async function rangeOf(
  reader: Reader,
  object: Reference,
): Promise<{ array: Reference | undefined; start: number; length: number } | undefined> {
  const lineage = await reader.lineageOf(object);
  if (lineage[0] === 'byte[]') return { array: object, start: 0, length: await reader.length(object) };
  if (lineage.includes('java.io.ByteArrayOutputStream')) {
    const it = await reader.snapshot(object);
    return { array: it.reference('buf'), start: 0, length: it.number('count') };
  }
  if (!lineage.includes('java.nio.HeapByteBuffer')) return undefined;
  const it = await reader.snapshot(object);
  const position = it.number('position');
  return { array: it.reference('hb'), start: it.number('offset') + position, length: it.number('limit') - position };
}
