// Hibernate's collections, which hold a JDK collection once they are loaded.
import type { Reference } from '../../../jdwp/values';
import type { Reader } from '../reader';

/** Hibernate 6 moved the classes from the first package to the second. */
const PACKAGES = ['org.hibernate.collection.internal', 'org.hibernate.collection.spi'];
export const PERSISTENT_COLLECTIONS = PACKAGES.map((name) => `${name}.AbstractPersistentCollection`);

/** Whether this is a lazy collection whose elements are still in the database. Almost any call on it would load them. */
export async function isUnloadedCollection(reader: Reader, object: Reference): Promise<boolean> {
  if (!(await reader.lineageOf(object)).some((name) => PERSISTENT_COLLECTIONS.includes(name))) return false;
  return (await reader.snapshot(object)).find('initialized')?.value === false;
}
