// The JDK's collections, declared by the fields that hold their elements.
import { asObject, isNull, NULL, type Reference, type Value } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import type { TypeMirror } from '../../vm/types/typeMirror';
import { UnknownLayout, type Reader, type Snapshot } from './reader';
import {
  inArray,
  inBuckets,
  inChain,
  inLinkedBuckets,
  inTable,
  inTree,
  listed,
  mapped,
  type Elements,
  type Item,
} from './structures';

type View = (it: Snapshot, reader: Reader) => Elements | Promise<Elements>;

const array =
  (field: string, size?: string): View =>
  (it, reader) =>
    inArray(reader, it.reference(field), size ? it.number(size) : undefined);
const inner =
  (field: string, convert = (item: Item): Item => item): View =>
  async (it, reader) => {
    const target = it.reference(field);
    const elements = target && (await elementsOf(reader, target));
    if (!elements) throw new UnknownLayout(field);
    return mapped(elements, convert);
  };
const keys = (field: string): View => inner(field, ({ key = NULL }) => ({ value: key }));
const values = (field: string): View => inner(field, ({ value }) => ({ value }));
const nodeItem = (node: Snapshot): Item => ({ value: node.value('item') });
const empty: View = () => listed([]);
const single: View = (it) => listed([{ value: it.value('element') }]);

const slice: View = async (it, reader) => {
  const whole = await inner('root')(it, reader);
  return { ...whole, size: it.number('size'), page: (start, count) => whole.page(start + it.number('offset'), count) };
};

/** A missing second element is null in old JDKs, and a sentinel in newer ones. */
const oneOrTwo: View = async (it, reader) => {
  const second = it.reference('e1');
  const holder = await reader.vm.types.core('Ljava/util/ImmutableCollections;').catch(expecting(UserError));
  const sentinel = await reader.heap.statics((await holder?.fields())?.filter(({ name }) => name === 'EMPTY') ?? []);
  const isMissing = !second || sentinel[0]?.value === second.value;
  return listed([{ value: it.value('e0') }, ...(isMissing ? [] : [{ value: second }])]);
};

const pairs = (slots: readonly Value[]): Promise<Item[]> =>
  Promise.resolve(
    slots.flatMap((key, at) => (at % 2 === 0 && !isNull(key) ? [{ key, value: slots[at + 1] ?? NULL }] : [])),
  );

const JAVA_UTIL = 'java.util.';
/** By class name within that package. */
const VIEWS: Readonly<Record<string, View>> = {
  ArrayList: array('elementData', 'size'),
  ArrayList$SubList: slice,
  Vector: array('elementData', 'elementCount'),
  Arrays$ArrayList: array('a'),
  PriorityQueue: array('queue', 'size'),
  LinkedList: (it, reader) => inChain(reader, it.reference('first'), 'next', it.number('size'), nodeItem),
  async ArrayDeque(it, reader) {
    const [ring, head] = [it.reference('elements'), it.number('head')];
    const length = await reader.length(ring);
    return inArray(reader, ring, (it.number('tail') - head + length) % length, head);
  },

  HashMap: (it, reader) => inBuckets(reader, it.reference('table'), it.number('size')),
  LinkedHashMap: (it, reader) => inLinkedBuckets(reader, it),
  Hashtable: (it, reader) => inBuckets(reader, it.reference('table'), it.number('count'), true),
  Properties: (it, reader) =>
    it.find('map') ? inner('map')(it, reader) : inBuckets(reader, it.reference('table'), it.number('count'), true),
  TreeMap: (it, reader) => inTree(reader, it.reference('root'), it.number('size')),
  HashSet: keys('map'),
  TreeSet: keys('m'),
  HashMap$KeySet: keys('this$0'),
  HashMap$Values: values('this$0'),
  HashMap$EntrySet: inner('this$0'),
  async EnumMap(it, reader) {
    const [universe, slots] = await Promise.all([
      reader.elements(it.reference('keyUniverse'), 0, Infinity),
      reader.elements(it.reference('vals'), 0, Infinity),
    ]);
    const unmask = async (value: Reference): Promise<Value> =>
      (await reader.lineageOf(value))[0] === 'java.util.EnumMap$1' ? NULL : value;
    const present = universe.flatMap((key, at) => (asObject(slots[at]) ? [{ key, slot: slots[at] as Reference }] : []));
    return listed(await Promise.all(present.map(async ({ key, slot }) => ({ key, value: await unmask(slot) }))));
  },
  async RegularEnumSet(it, reader) {
    const universe = await reader.elements(it.reference('universe'), 0, 64);
    const bits = it.value('elements').value as bigint;
    return listed(universe.filter((_, at) => (bits >> BigInt(at)) & 1n).map((value) => ({ value })));
  },

  ImmutableCollections$List12: oneOrTwo,
  ImmutableCollections$ListN: array('elements'),
  ImmutableCollections$SubList: slice,
  ImmutableCollections$Set12: oneOrTwo,
  ImmutableCollections$SetN: (it, reader) =>
    inTable(reader, it.reference('elements'), it.number('size'), (slots) =>
      Promise.resolve(slots.filter(asObject).map((value) => ({ value }))),
    ),
  ImmutableCollections$Map1: (it) => listed([{ key: it.value('k0'), value: it.value('v0') }]),
  ImmutableCollections$MapN: (it, reader) => inTable(reader, it.reference('table'), it.number('size'), pairs),

  Collections$EmptyList: empty,
  Collections$EmptySet: empty,
  Collections$EmptyMap: empty,
  Collections$SingletonList: single,
  Collections$SingletonSet: single,
  Collections$SingletonMap: (it) => listed([{ key: it.value('k'), value: it.value('v') }]),
  Collections$CopiesList: (it) => ({
    size: it.number('n'),
    page: (_, count) => Promise.resolve(Array<Item>(count).fill({ value: it.value('element') })),
  }),
  Collections$UnmodifiableCollection: inner('c'),
  Collections$SynchronizedCollection: inner('c'),
  Collections$CheckedCollection: inner('c'),
  Collections$UnmodifiableMap: inner('m'),
  Collections$SynchronizedMap: inner('m'),
  Collections$CheckedMap: inner('m'),
  Collections$SetFromMap: keys('m'),

  'concurrent.CopyOnWriteArrayList': array('array'),
  'concurrent.CopyOnWriteArraySet': inner('al'),
  'concurrent.PriorityBlockingQueue': array('queue', 'size'),
  'concurrent.ArrayBlockingQueue': (it, reader) =>
    inArray(reader, it.reference('items'), it.number('count'), it.number('takeIndex')),
  'concurrent.LinkedBlockingDeque': (it, reader) =>
    inChain(reader, it.reference('first'), 'next', it.number('count'), nodeItem),
  async 'concurrent.LinkedBlockingQueue'(it, reader) {
    const [head, count] = await Promise.all([
      reader.snapshot(it.reference('head')),
      reader.snapshot(it.reference('count')),
    ]);
    return inChain(reader, head.reference('next'), 'next', count.number('value'), nodeItem);
  },
  async 'concurrent.ConcurrentHashMap'(it, reader) {
    const slots = await reader.elements(it.reference('counterCells'), 0, Infinity);
    const cells = await Promise.all(slots.filter(asObject).map((cell) => reader.snapshot(asObject(cell))));
    const size = cells.reduce((sum, cell) => sum + cell.number('value'), it.number('baseCount'));
    return inBuckets(reader, it.reference('table'), size);
  },
  'concurrent.ConcurrentHashMap$KeySetView': keys('map'),
};

/** Hibernate 7 keeps a bag's elements in `collection`. */
const persistent: View = (it, reader) => {
  const field = ['collection', 'bag', 'set', 'list', 'map', 'values'].find((name) => it.find(name));
  if (!field || !it.value('initialized').value) throw new UnknownLayout('initialized');
  return inner(field)(it, reader);
};

function viewOf(className: string): View | undefined {
  if (/^org\.hibernate\.collection\.\w+\.Persistent(Bag|IdentifierBag|Set|List|Map)$/.test(className))
    return persistent;
  return className.startsWith(JAVA_UTIL) ? VIEWS[className.slice(JAVA_UTIL.length)] : undefined;
}

/** A subclass with a `size()` of its own, such as a reversed LinkedList, keeps its elements elsewhere. */
async function redefinesSize(type: TypeMirror | undefined, subclasses: number): Promise<boolean> {
  if (!type || subclasses === 0) return false;
  const [methods, isAbove] = await Promise.all([
    type.methods(),
    type.superclass().then((above) => redefinesSize(above, subclasses - 1)),
  ]);
  return isAbove || methods.some(({ name, signature }) => name === 'size' && signature === '()I');
}

/** The elements of an array, or of a collection or map that can be read without running code. */
export async function elementsOf(reader: Reader, object: Reference): Promise<Elements | undefined> {
  if (object.tag === '[') return inArray(reader, object);
  if (object.tag !== 'L') return undefined;
  const views = (await reader.lineageOf(object)).map(viewOf);
  const depth = views.findIndex(Boolean);
  const view = views[depth];
  if (!view) return undefined;
  try {
    const [it, isOwn] = await Promise.all([
      reader.snapshot(object),
      reader.typeOf(object).then((type) => redefinesSize(type, depth)),
    ]);
    const elements = isOwn ? undefined : await view(it, reader);
    if (!elements) return undefined;
    const page: Elements['page'] = async (start, count) =>
      start < elements.size ? elements.page(start, Math.min(count, elements.size - start)) : [];
    return { ...elements, page };
  } catch (error) {
    if (error instanceof UnknownLayout) return undefined;
    throw error;
  }
}
