// Pairs, lazy values and their kin.
import { asObject, type Value } from '../../../../jdwp/values';
import { UnknownLayout, type Reader, type Snapshot } from '../../reader';
import { forEach, inPackage, type Family, type Rule } from '../family';
import { madeOf, sameAs, textIn } from '../rules';
import { UNBOXED } from './unboxed';

export const NOT_INITIALIZED = '<not initialized>';
const LAZY = ['SynchronizedLazyImpl', 'SafePublicationLazyImpl', 'UnsafeLazyImpl', 'InitializedLazyImpl'];

export async function lazyValueOf(reader: Reader, it: Snapshot): Promise<Value | 'unset'> {
  const [className] = await reader.lineageOf(it.object);
  if (!LAZY.some((name) => className === `kotlin.${name}`)) throw new UnknownLayout('lazy');
  const value = it.value(it.oneOf('_value', 'value'));
  const object = asObject(value);
  return object && (await reader.lineageOf(object))[0] === 'kotlin.UNINITIALIZED_VALUE' ? 'unset' : value;
}

const lazy: Rule = async (it, showing) => {
  const value = await lazyValueOf(showing.reader, it);
  return value === 'unset' ? `Lazy ${NOT_INITIALIZED}` : `Lazy(${await showing.nested(value)})`;
};

const tuple =
  (...fields: string[]): Rule =>
  async (it, showing) =>
    `(${(await Promise.all(fields.map((field) => showing.nested(it.value(field))))).join(', ')})`;

/** The one field of a value class is what it wraps. */
const boxes = Object.entries(UNBOXED).map(([className, text]): [string, Rule] => [
  className,
  (it, showing) => text(it.value(it.oneOf('data', 'value', 'rawValue', 'storage')), showing),
]);

export const KOTLIN_HOLDERS: Family = {
  summaries: { 'kotlin.jvm.internal.CallableReference': madeOf([textIn('name')], (name) => `::${name}`) },
  texts: {
    ...Object.fromEntries(boxes),
    ...inPackage<Rule>('kotlin', {
      Unit: () => 'kotlin.Unit',
      Pair: tuple('first', 'second'),
      Triple: tuple('first', 'second', 'third'),
      ...forEach(LAZY, lazy),
      Result$Failure: async (it, showing) => `Failure(${await showing.nested(it.value('exception'))})`,
      'text.Regex': sameAs('nativePattern'),
      async 'collections.builders.MapBuilder$EntryRef'(it, showing) {
        const map = await showing.reader.follow(it, 'map');
        const side = async (array: string): Promise<string> => {
          const [value] = await showing.reader.elements(map.reference(array), it.number('index'), 1);
          if (!value) throw new UnknownLayout(array);
          return showing.nested(value);
        };
        return (await Promise.all(['keysArray', 'valuesArray'].map(side))).join('=');
      },
    }),
  },
};
