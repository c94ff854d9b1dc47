import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { ifUnreadable, isFile, isInside } from '../../util/files';
import { Archive } from './archive';

/** Where a class was loaded from. */
export interface ClassOrigin {
  /** The jar's path, which goes on with the entry's name for a nested one. Undefined for a folder. */
  readonly jar: string | undefined;
  /** Takes a path such as `a/B.class`. */
  read(entry: string): Promise<Buffer | undefined>;
}

const PACKED_CLASSES = ['', 'BOOT-INF/classes/', 'WEB-INF/classes/'];
const PACKED_JAR = /^(BOOT|WEB)-INF\/lib(-provided)?\/[^/]+\.jar$/;

/** The first place on a class path that has the entry. Jars nested in a Spring Boot jar or a war count. */
export async function originOn(classPath: readonly string[], entry: string): Promise<ClassOrigin | undefined> {
  for (const place of classPath) {
    if (await fileIn(place, entry))
      return {
        jar: undefined,
        read: (name) => fileIn(place, name).then((file) => (file ? readFile(file).catch(ifUnreadable) : undefined)),
      };
    const archive = await Archive.open(place);
    if (!archive?.mayHave(entry) && !archive?.mayHave('-INF/lib')) continue;
    const names = archive.names();
    const prefix = PACKED_CLASSES.find((each) => names.includes(each + entry));
    if (prefix !== undefined) return { jar: place, read: (name) => Promise.resolve(archive.read(prefix + name)) };
    for (const packed of names.filter((name) => PACKED_JAR.test(name))) {
      const inner = archive.nested(packed);
      if (inner?.mayHave(entry) && inner.names().includes(entry))
        return { jar: `${place}!/${packed}`, read: (name) => Promise.resolve(inner.read(name)) };
    }
  }
  return undefined;
}

/** The name comes from a JVM or a class file, and may try to lead out of the folder. */
async function fileIn(folder: string, name: string): Promise<string | undefined> {
  const file = path.join(folder, name);
  return isInside(folder, file) && (await isFile(file)) ? file : undefined;
}

/** The jars of a class path, with those nested in them. */
export async function jarsOn(classPath: readonly string[]): Promise<string[]> {
  const jars = classPath.filter((place) => /\.[jw]ar$/i.test(place));
  // A jar that holds its libraries is run on its own.
  const packed = jars.length === 1 ? (await Archive.open(jars[0] as string))?.names() : undefined;
  return [...jars, ...(packed ?? []).filter((name) => PACKED_JAR.test(name)).map((name) => `${jars[0]}!/${name}`)];
}
