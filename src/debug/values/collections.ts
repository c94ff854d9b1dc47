import type { Reference } from '../../jdwp/values';
import type { Contents } from '../../vm/heap/heap';
import { ifUnknownLayout, UnknownLayout, type Reader } from './reader';
import { viewFor } from './readers/table';
import { inArray, type Elements } from './structures';

/** A program that wraps a collection again and again can make a chain of any length. */
const MAX_WRAPPERS = 16;

/** The elements of an array, or of a collection or map that can be read without running code. */
export function elementsOf(reader: Reader, object: Reference): Promise<Elements | undefined> {
  return within(reader, object, 0).catch(ifUnknownLayout);
}

/** The same for a part of an object, whose layout is unknown if the part cannot be listed. */
export async function requiredElements(reader: Reader, object: Reference | undefined, wrappers = 0): Promise<Elements> {
  const elements = object && wrappers <= MAX_WRAPPERS ? await within(reader, object, wrappers) : undefined;
  if (!elements) throw new UnknownLayout('elements');
  return elements;
}

async function recorded(reader: Reader, { holder, isKeyed }: Contents): Promise<Elements> {
  const all = await inArray(reader, holder);
  const width = isKeyed ? 2 : 1;
  const page: Elements['page'] = async (start, count) => {
    const items = await all.page(width * start, Math.max(0, Math.min(width * count, all.size - width * start)));
    return isKeyed
      ? items.flatMap(({ value }, at) => (at % 2 === 1 ? [{ key: items[at - 1]?.value, value }] : []))
      : items;
  };
  return { size: all.size / width, page };
}

async function within(reader: Reader, object: Reference, wrappers: number): Promise<Elements | undefined> {
  if (object.tag === '[') return inArray(reader, object);
  const past = object.tag === 'L' ? await reader.heap.contents?.(object) : undefined;
  if (past?.holder.tag === '[') return recorded(reader, past);
  const found = object.tag === 'L' ? await viewFor(await reader.lineageOf(object)) : undefined;
  if (!found) return undefined;
  // A subclass with a `size()` of its own, such as a reversed LinkedList, keeps its elements elsewhere.
  const [it, isOwn] = await Promise.all([
    reader.snapshot(object),
    reader.overrides(object, found.subclasses, 'size()I'),
  ]);
  if (isOwn) return undefined;
  const elements = await found.view(it, reader, (part) => requiredElements(reader, part, wrappers + 1));
  const page: Elements['page'] = async (start, count) =>
    start < elements.size ? elements.page(start, Math.min(count, elements.size - start)) : [];
  return { ...elements, page };
}
