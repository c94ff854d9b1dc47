// Optionals and map entries.
import { UnknownLayout } from '../../reader';
import { entryOf } from '../../structures';
import { forEach, inPackage, type Family, type Rule } from '../family';
import { holding, sameAs } from '../rules';

const ENTRIES = [
  ...['AbstractMap$SimpleEntry', 'AbstractMap$SimpleImmutableEntry', 'KeyValueHolder'],
  ...['HashMap$Node', 'TreeMap$Entry', 'Hashtable$Entry', 'concurrent.ConcurrentHashMap$MapEntry'],
];

export const entry: Rule = async (it, showing) => {
  const parts = [it.value('key'), entryOf(it).value];
  return (await Promise.all(parts.map((part) => showing.nested(part)))).join('=');
};

const optional =
  (isPresent: string): Rule =>
  (it, showing) =>
    it.value(isPresent).value ? holding('value')(it, showing) : `${showing.className}.empty`;

export const HOLDERS: Family = {
  texts: {
    ...inPackage<Rule>('java.util', {
      Optional: optional('value'),
      ...forEach(['OptionalInt', 'OptionalLong', 'OptionalDouble'], optional('isPresent')),
      ...forEach(ENTRIES, entry),
      Collections$UnmodifiableMap$UnmodifiableEntrySet$UnmodifiableEntry: sameAs('e'),
      'concurrent.ConcurrentHashMap$Node'(it, showing) {
        // Some nodes only mark a bucket.
        if (!it.reference('key')) throw new UnknownLayout('key');
        return entry(it, showing);
      },
    }),
    'jdk.internal.util.NullableKeyValueHolder': entry,
  },
};
