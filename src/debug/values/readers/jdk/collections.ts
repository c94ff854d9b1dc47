// The JDK's collections, declared by the fields that hold their elements.
import { asObject, isNull, NULL, type Reference, type Value } from '../../../../jdwp/values';
import { UserError } from '../../../../util/errors';
import { expecting } from '../../../../util/failures';
import { UnknownLayout, type Snapshot } from '../../reader';
import {
  inArray,
  inBuckets,
  inChain,
  inLinkedBuckets,
  inTable,
  inTree,
  listed,
  sliced,
  type Item,
} from '../../structures';
import { inPackage, type Family, type View } from '../family';
import { array, inner, keys, single, values } from '../views';

const nodeItem = (node: Snapshot): Item => ({ value: node.value('item') });
const empty: View = () => listed([]);

const slice: View = async (it, _, list) =>
  sliced(await list(it.reference('root')), it.number('offset'), it.number('size'));

/** Since Java 21, one class serves a view and its reverse. */
const unlessReversed =
  (view: View): View =>
  (it, ...rest) => {
    if (it.find('reversed')?.value) throw new UnknownLayout('reversed');
    return view(it, ...rest);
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

const views = inPackage<View>('java.util', {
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
  Properties: (it, reader, list) =>
    it.find('map') ? list(it.reference('map')) : inBuckets(reader, it.reference('table'), it.number('count'), true),
  TreeMap: (it, reader) => inTree(reader, it.reference('root'), it.number('size')),
  HashSet: keys('map'),
  TreeSet: keys('m'),
  HashMap$KeySet: keys('this$0'),
  HashMap$Values: values('this$0'),
  HashMap$EntrySet: inner('this$0'),
  LinkedHashMap$LinkedKeySet: unlessReversed(keys('this$0')),
  LinkedHashMap$LinkedValues: unlessReversed(values('this$0')),
  LinkedHashMap$LinkedEntrySet: unlessReversed(inner('this$0')),
  TreeMap$KeySet: keys('m'),
  TreeMap$Values: values('this$0'),
  TreeMap$EntrySet: inner('this$0'),
  async EnumMap(it, reader) {
    const whole = async (field: string): Promise<readonly Value[]> => reader.elements(it.reference(field), 0, Infinity);
    const [universe, slots] = await Promise.all([whole('keyUniverse'), whole('vals')]);
    const unmask = async (value: Reference): Promise<Value> =>
      (await reader.lineageOf(value))[0] === 'java.util.EnumMap$1' ? NULL : value;
    const present = universe.flatMap((key, at) => (asObject(slots[at]) ? [{ key, slot: slots[at] as Reference }] : []));
    return listed(await Promise.all(present.map(async ({ key, slot }) => ({ key, value: await unmask(slot) }))));
  },
  async RegularEnumSet(it, reader) {
    const universe = await reader.elements(it.reference('universe'), 0, 64);
    const bits = it.long('elements');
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
    const [head, count] = await Promise.all([reader.follow(it, 'head'), reader.follow(it, 'count')]);
    return inChain(reader, head.reference('next'), 'next', count.number('value'), nodeItem);
  },
  async 'concurrent.ConcurrentHashMap'(it, reader) {
    const slots = await reader.elements(it.reference('counterCells'), 0, Infinity);
    const cells = await Promise.all(slots.filter(asObject).map((cell) => reader.snapshot(asObject(cell))));
    const size = cells.reduce((sum, cell) => sum + cell.number('value'), it.number('baseCount'));
    return inBuckets(reader, it.reference('table'), size);
  },
  'concurrent.ConcurrentHashMap$KeySetView': keys('map'),
  'concurrent.ConcurrentHashMap$ValuesView': values('map'),
  'concurrent.ConcurrentHashMap$EntrySetView': inner('map'),
});

export const JDK_COLLECTIONS: Family = { views };
