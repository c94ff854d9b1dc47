import { readFile, writeFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { isFolder } from '../util/files';

export const MANIFEST = 'META-INF/MANIFEST.MF';

export async function entriesOf(jar: string, isWanted: (name: string) => boolean): Promise<Record<string, Uint8Array>> {
  const { unzipSync } = await import('fflate');
  return unzipSync(await readFile(jar), { filter: ({ name }) => isWanted(name) });
}

export function manifestValue(manifest: Uint8Array | undefined, name: string): string | undefined {
  const unfolded = Buffer.from(manifest ?? [])
    .toString()
    .replace(/\r?\n /g, '');
  return new RegExp(`^${name}: *(\\S+)`, 'm').exec(unfolded)?.[1];
}

/** The class whose main method is the application's. In a Spring Boot jar, Main-Class is only the loader. */
export async function mainClassOfJar(jar: string): Promise<string | undefined> {
  const manifest = (await entriesOf(jar, (name) => name === MANIFEST))[MANIFEST];
  return manifestValue(manifest, 'Start-Class') ?? manifestValue(manifest, 'Main-Class');
}

/** A jar with nothing but a class path, for launchers that know no @argfile. */
export async function writeClassPathJar(jar: string, classPath: readonly string[]): Promise<void> {
  const { zipSync } = await import('fflate');
  const urls = await Promise.all(
    classPath.map(async (entry) => pathToFileURL(entry).href + ((await isFolder(entry)) ? '/' : '')),
  );
  // A manifest line holds at most 72 bytes, and goes on after a space on the next.
  const folded = `Class-Path: ${urls.join(' ')}`.replace(/.{70}(?=.)/g, '$&\r\n ');
  await writeFile(jar, zipSync({ [MANIFEST]: Buffer.from(`Manifest-Version: 1.0\r\n${folded}\r\n\r\n`) }));
}
