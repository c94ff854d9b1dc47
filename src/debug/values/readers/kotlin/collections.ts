// The collections of Kotlin's own. Most that a program has are the JDK's.
import { NULL } from '../../../../jdwp/values';
import { UnknownLayout } from '../../reader';
import { inArray, listed, sliced, type Item } from '../../structures';
import { forEach, inPackage, type Family, type View } from '../family';
import { array, inner, keys, values } from '../views';

const CHUNK = 1000;
/** One for the array of each primitive type. */
const AS_LIST = Array.from({ length: 8 }, (_, at) => `ArraysKt___ArraysJvmKt$asList$${at + 1}`);

/** Before Kotlin 2.0, a builder was its own sublist, and called its array `array`. */
const listBuilder: View = async (it, reader) => {
  const [offset, length] = [it.find('offset') ? it.number('offset') : 0, it.number('length')];
  return sliced(await inArray(reader, it.reference(it.oneOf('array', 'backing')), offset + length), offset, length);
};

/** Entries lie in the order of their insertion, and one that was removed leaves a gap. */
const mapBuilder: View = (it, reader) => {
  const [size, length] = [it.number('size'), it.number('length')];
  const read = async (start: number, count: number): Promise<Item[]> => {
    const [held = [], given = [], presence = []] = await Promise.all(
      ['keysArray', 'valuesArray', 'presenceArray'].map((name) => reader.elements(it.reference(name), start, count)),
    );
    return held.flatMap((key, at) => (Number(presence[at]?.value) >= 0 ? [{ key, value: given[at] ?? NULL }] : []));
  };
  const page = async (start: number, count: number): Promise<Item[]> => {
    if (size === length) return read(start, count);
    const items: Item[] = [];
    for (let done = 0; done < length && items.length < start + count; done += CHUNK)
      items.push(...(await read(done, Math.min(CHUNK, length - done))));
    return items.slice(start, start + count);
  };
  return { size, isWalked: size !== length, page };
};

const reversed: View = async (it, _, list) => {
  const whole = await list(it.reference('delegate'));
  if (whole.isWalked) throw new UnknownLayout('delegate');
  const { size } = whole;
  return { size, page: async (start, count) => (await whole.page(size - start - count, count)).toReversed() };
};

export const KOTLIN_COLLECTIONS: Family = {
  views: {
    'kotlin.enums.EnumEntriesList': array('entries'),
    ...inPackage<View>('kotlin.collections', {
      ...forEach<View>(['EmptyList', 'EmptySet', 'EmptyMap'], () => listed([])),
      ArrayDeque: (it, reader) => inArray(reader, it.reference('elementData'), it.number('size'), it.number('head')),
      RingBuffer: (it, reader) => inArray(reader, it.reference('buffer'), it.number('size'), it.number('startIndex')),
      ArrayAsCollection: array('values'),
      ...forEach(AS_LIST, array('$this_asList')),
      ...forEach(['ReversedList', 'ReversedListReadOnly'], reversed),
      ...forEach(['MapWithDefaultImpl', 'MutableMapWithDefaultImpl'], inner('map')),
      AbstractList$SubList: async (it, _, list) =>
        sliced(await list(it.reference('list')), it.number('fromIndex'), it.number('_size')),
    }),
    ...inPackage<View>('kotlin.collections.builders', {
      ...forEach(['ListBuilder', 'ListBuilder$BuilderSubList'], listBuilder),
      MapBuilder: mapBuilder,
      ...forEach(['SetBuilder', 'MapBuilderKeys'], keys('backing')),
      MapBuilderValues: values('backing'),
      MapBuilderEntries: inner('backing'),
    }),
  },
};
