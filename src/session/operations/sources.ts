import path from 'node:path';
import { addressOf, type LibraryAddress } from '../../sources/library/address';
import { keepText, keptText } from '../../sources/library/keptTexts';
import type { LocalLibraries } from '../../sources/library/localLibraries';
import type { Coordinates } from '../../sources/library/repositories';
import { baseName, SourceFile } from '../../sources/sourceFile';
import { filterAsync } from '../../util/async';
import { UserError } from '../../util/errors';
import { noProgram, type Session, type SessionCall } from '../session';

export interface Library {
  readonly name: string;
  /** Undefined for a named module. */
  readonly path?: string;
  /** For a jar: where its sources are, or false if they were not found. */
  readonly sourcesJar?: string | false;
}

function libraryAt(uri: string): LibraryAddress {
  const address = addressOf(uri);
  if (!address) throw new UserError('This is not the source of a library. Open it again from a frame.');
  return address;
}

function librariesOf({ run }: Session): Promise<LocalLibraries> {
  return run?.libraries() ?? Promise.reject(noProgram());
}

export async function librarySource({ session: { run }, signal, progress }: SessionCall, uri: string): Promise<string> {
  const address = libraryAt(uri);
  const own = await run?.sources?.find(address.className, address.fileName);
  const found = own
    ? (await SourceFile.read(own)).text
    : await (await run?.libraries())?.textOf(address, signal, progress);
  if (found && !own) await keepText(uri, found);
  const text = found || (await keptText(uri));
  if (!text) throw new UserError(`${address.fileName} can be opened while a JVM that has it is being debugged.`);
  if (!address.method) run?.sources?.opened.set(uri, SourceFile.ofLibrary(uri, address, text));
  return text;
}

/** From now on, the client also hears of those that are loaded later. */
export async function loadedSources({ run }: Session): Promise<string[]> {
  return (await run?.shown?.loaded())?.all ?? [];
}

/** The entries of the class path, then the named modules. */
export async function listLibraries(
  session: Session,
  start = 0,
  count = Infinity,
): Promise<{ libraries: Library[]; total: number }> {
  const { vm } = session.debuggee;
  const { jarsOn } = await import('../../sources/library/classPathSearch');
  const local = await librariesOf(session);
  const [entries, readable, named] = await Promise.all([vm.classPathEntries(), local.classPath(), vm.moduleNames()]);
  const jars = await jarsOn(readable);
  const all: Library[] = [
    ...[...new Set([...entries, ...jars])].map((place) => ({ name: baseName(place), path: place })),
    ...named.toSorted().map((name) => ({ name })),
  ];
  const describe = async (each: Library): Promise<Library> =>
    each.path && jars.includes(each.path)
      ? { ...each, sourcesJar: (await local.sourcesJarOf(each.path)) ?? false }
      : each;
  return { libraries: await Promise.all(all.slice(start, start + count).map(describe)), total: all.length };
}

/** Fetches `-sources.jar` files: the one for a library's source, or without `uri` all that the class path lacks. */
export async function downloadSources(
  { session, signal, progress }: SessionCall,
  uri: string | undefined,
): Promise<{ downloaded: string[]; unavailable: string[] }> {
  const local = await librariesOf(session);
  const repositories = await local.repositories();
  const isMissing = async (each: Coordinates): Promise<boolean> => !(await repositories.sourcesJarOf(each));
  const { jarsOn } = await import('../../sources/library/classPathSearch');
  const all =
    uri !== undefined
      ? [await local.coordinatesOf(libraryAt(uri), signal)]
      : await Promise.all((await jarsOn(await local.classPath())).map((jar) => repositories.coordinatesOf(jar, '')));
  const known = all.filter((each) => each !== undefined);
  const wanted = await filterAsync(known, isMissing);
  if (wanted.length > 0) {
    const { downloadSources: download } = await import('../../project/build/sourceJars');
    const [folder = path.resolve('.')] = session.run?.sources?.folders ?? [];
    await download(wanted, folder, signal)
      .catch(async (error: unknown) => {
        // Many libraries publish none. The tool's own words matter when nothing came.
        if (signal.aborted || (await filterAsync(wanted, isMissing)).length === wanted.length) throw error;
      })
      .finally(progress('Downloading sources'));
  }
  const unavailable = await filterAsync(wanted, isMissing);
  const names = (some: Coordinates[]): string[] =>
    some.map(({ group, artifact, version }) => `${group}:${artifact}:${version}`);
  return { downloaded: names(wanted.filter((each) => !unavailable.includes(each))), unavailable: names(unavailable) };
}
