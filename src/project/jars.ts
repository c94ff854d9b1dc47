import { readFile, writeFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { isFolder } from '../util/files';

const MANIFEST = 'META-INF/MANIFEST.MF';

/** The class whose main method is the application's. In a Spring Boot jar, Main-Class is only the loader. */
export async function mainClassOfJar(jar: string): Promise<string | undefined> {
  const { unzipSync } = await import('fflate');
  const bytes = unzipSync(await readFile(jar), { filter: ({ name }) => name === MANIFEST })[MANIFEST];
  const manifest = Buffer.from(bytes ?? [])
    .toString()
    .replace(/\r?\n /g, '');
  return (/^Start-Class: *(\S+)/m.exec(manifest) ?? /^Main-Class: *(\S+)/m.exec(manifest))?.[1];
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
