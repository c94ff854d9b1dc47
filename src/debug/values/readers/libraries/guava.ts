// Guava's collections, as its JRE flavour lays them out. The Android flavour shares only some of these layouts.
import { asObject, NULL, type Reference, type Value } from '../../../../jdwp/values';
import { UnknownLayout, type Reader, type Snapshot } from '../../reader';
import { entryOf, inArray, inChain, listed, mapped, sliced, type Elements, type Item } from '../../structures';
import { forEach, inPackage, type Family, type Rule, type Showing, type View } from '../family';
import { entry } from '../jdk/holders';
import { held, inner, keys, single, values } from '../views';

const PACKAGE = 'com.google.common.collect';
/** The most rows, columns or counters that are read for one preview. */
const MAX_SUMMED = 100;

/** In the Android flavour, an array may have room to spare. */
const filled =
  (field: string): View =>
  (it, reader) =>
    inArray(reader, it.reference(field), it.find('size') && it.number('size'));

const entries: View = async (it, reader, list) => {
  if (it.find('alternatingKeysAndValues')) return alternating(it, reader);
  return mapped(await list(it.reference('entries')), async ({ value }) =>
    entryOf(await reader.snapshot(asObject(value))),
  );
};

function alternating(it: Snapshot, reader: Reader): Elements {
  const keyAt = it.find('keyOffset') ? it.number('keyOffset') : 0;
  return {
    size: it.number('size'),
    async page(start, count) {
      const slots = await reader.elements(it.reference('alternatingKeysAndValues'), 2 * start, 2 * count);
      return slots.flatMap((key, at) => (at % 2 === keyAt ? [{ key, value: slots[at ^ 1] ?? NULL }] : []));
    },
  };
}

const inverse: View = async (it, _, list) =>
  mapped(await list(it.reference(it.oneOf('this$0', 'obverse'))), ({ key = NULL, value }) => ({
    key: value,
    value: key,
  }));

function zipped(left: Elements, right: Elements): Elements {
  return {
    size: left.size,
    async page(start, count) {
      const [firsts, seconds] = await Promise.all([left.page(start, count), right.page(start, count)]);
      return firsts.map(({ value: key }, at) => ({ key, value: seconds[at]?.value ?? NULL }));
    },
  };
}

const multimap =
  (size: string): View =>
  async (it, ...rest) => ({ ...(await held('map', 'Map', '.asMap()')(it, ...rest)), total: it.number(size) });

/** For a class that keeps no total. */
async function summed(elements: Elements, sizeOf: (part: Reference | undefined) => Promise<number>): Promise<Elements> {
  if (elements.size > MAX_SUMMED) return { ...elements, total: 'unknown' };
  const sizes = await Promise.all((await elements.page(0, MAX_SUMMED)).map(({ value }) => sizeOf(asObject(value))));
  return { ...elements, total: sizes.reduce((all, each) => all + each, 0) };
}

const table =
  (field: string): View =>
  async (it, reader, list) =>
    summed(await held(field, 'Map', '.rowMap()')(it, reader, list), async (row) => (await list(row)).size);

const multisetEntries = { path: '.entrySet()', kind: 'Collection' } as const;

const views = inPackage<View>(PACKAGE, {
  RegularImmutableList: filled('array'),
  RegularImmutableSet: filled('elements'),
  ...forEach(['SingletonImmutableList', 'SingletonImmutableSet'], single),
  ...forEach(['RegularImmutableAsList', 'JdkBackedImmutableSet'], inner('delegateList')),
  ImmutableList$SubList: async (it, _, list) =>
    sliced(await list(it.reference('this$0')), it.number('offset'), it.number('length')),
  async ImmutableList$ReverseImmutableList(it, _, list) {
    const forward = await list(it.reference('forwardList'));
    return {
      ...forward,
      page: async (start, count) => (await forward.page(forward.size - start - count, count)).toReversed(),
    };
  },
  RegularImmutableSortedSet: inner('elements'),
  ...forEach(['ImmutableEnumSet', 'ImmutableEnumMap', 'AbstractBiMap', 'EvictingQueue'], inner('delegate')),

  ...forEach(['RegularImmutableMap', 'RegularImmutableBiMap', 'JdkBackedImmutableMap'], entries),
  RegularImmutableMap$KeySet: keys('map'),
  RegularImmutableMap$Values: values('map'),
  ImmutableMapEntrySet$RegularEntrySet: inner('map'),
  SingletonImmutableBiMap: (it) => listed([{ key: it.value('singleKey'), value: it.value('singleValue') }]),
  ImmutableSortedMap: async (it, _, list) =>
    zipped(await list(it.ownFirst.reference('keySet')), await list(it.reference('valueList'))),
  HashBiMap: (it, reader) =>
    inChain(reader, it.reference('firstInKeyInsertionOrder'), 'nextInKeyInsertionOrder', it.number('size'), entryOf),
  ...forEach(['HashBiMap$Inverse', 'RegularImmutableBiMap$Inverse'], inverse),

  AbstractMapBasedMultimap: multimap('totalSize'),
  ImmutableMultimap: multimap('size'),
  // It keeps one order over all its keys, which a list for each key would hide.
  LinkedListMultimap: (it, reader) => ({
    ...inChain(reader, it.reference('head'), 'next', it.number('size'), entryOf),
    through: { path: '.entries()', kind: 'Collection' },
  }),
  LinkedHashMultimap$ValueSet: (it, reader) =>
    inChain(reader, it.reference('firstEntry'), 'successorInValueSet', it.number('size'), (node) => ({
      value: node.value('value'),
    })),
  async AbstractMapBasedMultimap$WrappedCollection(it, _, list) {
    const elements = await list(it.reference('delegate'));
    // An empty one looks its key up again at the next call, and may then find elements.
    if (elements.size === 0 || it.reference('ancestor')) throw new UnknownLayout('delegate');
    return elements;
  },

  AbstractMapBasedMultiset: async (it, ...rest) => ({
    ...(await held('backingMap', 'Map')(it, ...rest)),
    total: it.number('size'),
  }),
  ConcurrentHashMultiset: async (it, reader, list) =>
    summed(await held('countMap', 'Map')(it, reader, list), async (count) =>
      (await reader.snapshot(count)).number('value'),
    ),
  ...forEach<View>(['RegularImmutableMultiset', 'JdkBackedImmutableMultiset'], async (it, _, list) => ({
    ...(await list(it.reference('entries'))),
    total: it.number('size'),
    through: multisetEntries,
  })),
  async TreeMultiset(it, reader) {
    const [range, holder, header] = await Promise.all([
      reader.follow(it, 'range'),
      reader.follow(it, 'rootReference'),
      reader.follow(it, 'header'),
    ]);
    if (range.number('hasLowerBound') || range.number('hasUpperBound')) throw new UnknownLayout('range');
    if (!holder.reference('value')) return listed([]);
    const root = await reader.follow(holder, 'value');
    const nodes = inChain(reader, header.reference('succ'), 'succ', root.number('distinctElements'), (node) => ({
      value: node.object,
    }));
    return { ...nodes, total: root.number('totalCount'), through: multisetEntries };
  },

  StandardTable: table('backingMap'),
  SparseImmutableTable: table('rowMap'),
});

/** `item` is an element with its counter, or an object that has both. */
async function counted({ key, value }: Item, showing: Showing): Promise<string> {
  const it = await showing.reader.snapshot(asObject(value));
  const count = it.number(key ? 'value' : it.oneOf('count', 'elemCount'));
  return (await showing.nested(key ?? it.value(it.oneOf('element', 'elem')))) + (count === 1 ? '' : ` x ${count}`);
}

const multiset: Rule = async (it, showing) =>
  showing.listing(await showing.list(it.object), (item) => counted(item, showing), '[]');

async function rowText(row: Value, cells: Elements, showing: Showing): Promise<string> {
  const [name, inside] = await Promise.all([showing.nested(row), showing.items(cells)]);
  return `${name}={${inside}}`;
}

/** It has no object for a row, only an array with a slot for each column, and null in those that the row lacks. */
const denseTable: Rule = async (it, showing) => {
  const part = async (field: string): Promise<Elements> => showing.list(it.ownFirst.reference(field));
  const names = async (field: string): Promise<Elements> =>
    mapped(await part(field), ({ key = NULL }) => ({ value: key }));
  const [rows, columns, grid, { size: total }] = await Promise.all([
    names('rowKeyToIndex'),
    names('columnKeyToIndex'),
    part('values'),
    part('cellRowIndices'),
  ]);
  const row = async ({ key = NULL, value }: Item): Promise<string> => {
    const slots = await zipped(columns, await showing.list(asObject(value))).page(0, MAX_SUMMED);
    const cells = listed(slots.filter((cell) => asObject(cell.value)));
    return rowText(key, { ...cells, size: cells.size + columns.size - slots.length }, showing);
  };
  return showing.listing({ ...zipped(rows, grid), total }, row, '{}');
};

const singletonTable: Rule = (it, showing) => {
  const cells = listed([{ key: it.value('singleColumnKey'), value: it.value('singleValue') }]);
  return showing.listing(cells, () => rowText(it.value('singleRowKey'), cells, showing), '{}');
};

export const GUAVA: Family = {
  views,
  summaries: inPackage(PACKAGE, {
    ...forEach(['AbstractMultiset', 'ImmutableMultiset'], multiset),
    DenseImmutableTable: denseTable,
    SingletonImmutableTable: singletonTable,
  }),
  texts: {
    ...inPackage<Rule>(PACKAGE, {
      ImmutableEntry: entry,
      Count: (it) => `${it.number('value')}`,
      ...forEach<Rule>(['Multisets$ImmutableEntry', 'TreeMultiset$AvlNode'], (it, showing) =>
        counted({ value: it.object }, showing),
      ),
    }),
    'com.google.common.base.Present': async (it, showing) =>
      `Optional.of(${await showing.nested(it.value('reference'))})`,
    'com.google.common.base.Absent': () => 'Optional.absent()',
  },
};
