import { writeFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { Archive } from '../sources/library/archive';
import { isFolder } from '../util/files';

const MANIFEST = 'META-INF/MANIFEST.MF';

export function manifestValue(jar: Archive | undefined, name: string): string | undefined {
  const unfolded =
    jar
      ?.read(MANIFEST)
      ?.toString()
      .replace(/\r?\n /g, '') ?? '';
  return new RegExp(`^${name}: *(\\S+)`, 'm').exec(unfolded)?.[1];
}

/** The class whose main method is the application's. In a Spring Boot jar, Main-Class is only the loader. */
export async function mainClassOfJar(file: string): Promise<string | undefined> {
  const jar = await Archive.open(file);
  return manifestValue(jar, 'Start-Class') ?? manifestValue(jar, 'Main-Class');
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
