// Ways to walk the data structures that collections are made of, by reading fields.
import type { ObjectId } from '../../jdwp/ids';
import { asObject, isNull, type Reference, type Value } from '../../jdwp/values';
import type { Reader, Snapshot } from './reader';

export interface Item {
  readonly key?: Value;
  readonly value: Value;
}

export interface Elements {
  readonly size: number;
  /** Reaching an element means passing all before it. */
  readonly isWalked?: boolean;
  /** What its `size()` gives, where that is not the number of items, as for a multimap. */
  readonly total?: number | 'unknown';
  /** Set if Java does not reach the items through the object itself. */
  readonly through?: Route;
  page(start: number, count: number): Promise<readonly Item[]>;
}

/** Leads from an object to a collection or a map that has its items. */
export interface Route {
  /** Such as `.asMap()`. */
  readonly path: string;
  readonly kind: 'List' | 'Map' | 'Collection';
}

const MAX_CHUNK = 65_536;
/** A structure up to this size is read breadth first, which takes fewer round trips than following its order. */
const READ_WHOLE = 1000;

export function listed(items: readonly Item[]): Elements {
  return { size: items.length, page: (start, count) => Promise.resolve(items.slice(start, start + count)) };
}

/** `size` elements from `offset` on, wrapping round at the array's end. */
export async function inArray(
  reader: Reader,
  array: Reference | undefined,
  size?: number,
  offset = 0,
): Promise<Elements> {
  return {
    size: size ?? (await reader.length(array)),
    async page(start, count) {
      if (offset === 0) return (await reader.elements(array, start, count, true)).map((value) => ({ value }));
      const length = await reader.length(array);
      const from = (offset + start) % (length || 1);
      const parts = await Promise.all([
        reader.elements(array, from, count),
        reader.elements(array, 0, Math.min(from, from + count - length)),
      ]);
      return parts.flat().map((value) => ({ value }));
    },
  };
}

/** Collects items from a table, a chunk at a time, until the page is full. */
export function inTable(
  reader: Reader,
  table: Reference | undefined,
  size: number,
  itemsOf: (slots: readonly Value[]) => Promise<Item[]>,
  backwards = false,
): Elements {
  return {
    size,
    isWalked: true,
    async page(start, count) {
      const length = await reader.length(table);
      const items: Item[] = [];
      // Even, since some tables keep a key and its value side by side.
      let chunk = 2 * Math.ceil(((start + count + 4) * 0.6 * length) / Math.max(size, 1));
      for (let done = 0; done < length && items.length < start + count; chunk *= 2) {
        const taken = Math.min(chunk, MAX_CHUNK, length - done);
        const slots = await reader.elements(table, backwards ? length - done - taken : done, taken);
        items.push(...(await itemsOf(backwards ? slots.toReversed() : slots)));
        done += taken;
      }
      return items.slice(start, start + count);
    },
  };
}

export async function chain(
  reader: Reader,
  first: Reference | undefined,
  link: string,
  limit: number,
): Promise<Snapshot[]> {
  const nodes = new Map<ObjectId, Snapshot>();
  // Threads that change a collection with no lock can leave a cycle in it.
  for (let next = first; next && nodes.size < limit && !nodes.has(next.value);) {
    const node = await reader.node(next, link);
    nodes.set(next.value, node);
    next = node.reference(link);
  }
  return [...nodes.values()];
}

export function inChain(
  reader: Reader,
  first: Reference | undefined,
  link: string,
  size: number,
  itemOf: (node: Snapshot) => Item,
): Elements {
  return {
    size,
    isWalked: true,
    page: async (start, count) => (await chain(reader, first, link, start + count)).slice(start).map(itemOf),
  };
}

export function entryOf(node: Snapshot): Item {
  return { key: node.value('key'), value: node.find('value') ?? node.value('val') };
}

export function inBuckets(reader: Reader, table: Reference | undefined, size: number, backwards = false): Elements {
  const bucket = async (slot: Value): Promise<Item[]> => {
    if (isNull(slot)) return [];
    // ConcurrentHashMap heads a bucket that has become a tree with a node that holds no entry.
    const head = await reader.snapshot(asObject(slot));
    if (head.find('nextTable')) return [];
    return (await chain(reader, head.find('first') ? head.reference('first') : head.object, 'next', size)).map(entryOf);
  };
  return inTable(reader, table, size, async (slots) => (await Promise.all(slots.map(bucket))).flat(), backwards);
}

export function inLinkedBuckets(reader: Reader, map: Snapshot): Elements {
  const size = map.number('size');
  const ordered = inChain(reader, map.reference('head'), 'after', size, entryOf);
  const readBucket = async (node: Reference | undefined, depth: number): Promise<unknown> =>
    node && depth < 64 && readBucket((await reader.snapshot(node)).reference('next'), depth + 1);
  const page = async (start: number, count: number): Promise<readonly Item[]> => {
    if (size <= READ_WHOLE && start + count > size / 4) {
      const slots = await reader.elements(map.reference('table'), 0, 4 * READ_WHOLE);
      await Promise.all(slots.map((slot) => readBucket(asObject(slot), 0)));
    }
    return ordered.page(start, count);
  };
  return { ...ordered, page };
}

export function inTree(reader: Reader, root: Reference | undefined, size: number): Elements {
  const seen = new Set<ObjectId>();
  const readAll = async (node: Reference | undefined): Promise<unknown> => {
    if (!node || seen.has(node.value) || seen.size > READ_WHOLE) return undefined;
    seen.add(node.value);
    const read = await reader.node(node, 'left');
    return Promise.all(['left', 'right'].map(async (side) => readAll(read.reference(side))));
  };
  const inOrder = async (wanted: number): Promise<Snapshot[]> => {
    const nodes: Snapshot[] = [];
    const waiting = await chain(reader, root, 'left', 64);
    for (let node = waiting.pop(); node && nodes.push(node) < wanted; node = waiting.pop())
      waiting.push(...(await chain(reader, node.reference('right'), 'left', 64)));
    return nodes.slice(0, wanted);
  };
  return {
    size,
    isWalked: true,
    async page(start, count) {
      if (size <= READ_WHOLE && start + count > size / 4) await readAll(root);
      return (await inOrder(start + count)).slice(start).map(entryOf);
    },
  };
}

export function mapped(elements: Elements, convert: (item: Item) => Item | Promise<Item>): Elements {
  const page: Elements['page'] = async (start, count) =>
    Promise.all((await elements.page(start, count)).map(async (item) => convert(item)));
  return { ...elements, page };
}

export function sliced(whole: Elements, offset: number, size: number): Elements {
  return { ...whole, size, page: (start, count) => whole.page(start + offset, count) };
}
