// The JDK's src.zip, and the sources jars of libraries.
import path from 'node:path';
import { packageOf } from '../../java/descriptors';
import { decodeText, isFile } from '../../util/files';
import { baseName } from '../sourceFile';
import { entryOf, type LibraryAddress } from './address';
import { Archive } from './archive';

/** Java 8 keeps it in the JDK's own folder. */
export async function sourceZipOf(jdkHome: string): Promise<string | undefined> {
  for (const folder of ['lib', '.', '..']) {
    const file = path.join(jdkHome, folder, 'src.zip');
    if ((folder !== '..' || path.basename(jdkHome) === 'jre') && (await isFile(file))) return file;
  }
  return undefined;
}

export async function jdkSource(jdkHome: string, address: LibraryAddress): Promise<string | undefined> {
  const zip = await sourceZipOf(jdkHome);
  return zip && textIn(zip, address);
}

/** The JDK's archive has a folder for each module, and Kotlin's need not follow the packages. */
export async function textIn(file: string, address: LibraryAddress): Promise<string | undefined> {
  const archive = await Archive.open(file);
  const namesakes = archive?.names().filter((name) => baseName(name) === address.fileName) ?? [];
  const entry = entryOf(address);
  const declares = new RegExp(`^\\s*package\\s+${packageOf(address.className).replace(/\W/g, '\\$&')}\\s*(;|$)`, 'm');
  const inPlace = namesakes.find((name) => name === entry || name.endsWith(`/${entry}`));
  for (const name of inPlace ? [inPlace] : namesakes) {
    const bytes = archive?.read(name);
    const text = bytes && (await decodeText(bytes)).text;
    if (text && (inPlace || declares.test(text))) return text;
  }
  return undefined;
}
