// Hibernate's collections, which hold a JDK collection once they are loaded.
import type { Reference } from '../../../../jdwp/values';
import { UnknownLayout, type Reader } from '../../reader';
import { forEach, inPackage, type Family, type Rule, type View } from '../family';

/** Hibernate 6 moved the classes from the first package to the second. */
const PACKAGES = ['org.hibernate.collection.internal', 'org.hibernate.collection.spi'];
const PERSISTENT_COLLECTIONS = PACKAGES.map((name) => `${name}.AbstractPersistentCollection`);

/** Whether this is a lazy collection whose elements are still in the database. Almost any call on it would load them. */
export async function isUnloadedCollection(reader: Reader, object: Reference): Promise<boolean> {
  if (!(await reader.lineageOf(object)).some((name) => PERSISTENT_COLLECTIONS.includes(name))) return false;
  return (await reader.snapshot(object)).find('initialized')?.value === false;
}

/** Hibernate 7 keeps a bag's elements in `collection`. */
const loaded: View = (it, _, list) => {
  if (!it.number('initialized')) throw new UnknownLayout('initialized');
  return list(it.reference(it.oneOf('collection', 'bag', 'set', 'list', 'map', 'values')));
};

const unloaded: Rule = (it, { className }) => {
  if (it.number('initialized')) throw new UnknownLayout('initialized');
  return `${className} (not loaded)`;
};

export const HIBERNATE: Family = {
  summaries: forEach(PERSISTENT_COLLECTIONS, unloaded),
  views: inPackage(
    PACKAGES,
    forEach(
      ['Bag', 'IdentifierBag', 'Set', 'List', 'Map'].map((kind) => `Persistent${kind}`),
      loaded,
    ),
  ),
};
