// The text that each library source last had, for an editor that opens one while no JVM is being debugged.
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { cacheFolder } from '../../util/cacheFolder';
import { ifSystemError } from '../../util/failures';
import { discard, ifUnreadable } from '../../util/files';
import { digestOf } from '../../util/hashes';
import { addressOf } from './address';

async function fileFor(uri: string): Promise<string> {
  return cacheFolder('sources', await digestOf(JSON.stringify(addressOf(uri) ?? uri)));
}

export async function keptText(uri: string): Promise<string | undefined> {
  return readFile(await fileFor(uri), 'utf8').catch(ifUnreadable);
}

/** A cache that cannot be written only means that nothing is kept. */
export async function keepText(uri: string, text: string): Promise<void> {
  const file = await fileFor(uri);
  const draft = `${file}.${process.pid}.${performance.now()}`;
  await mkdir(path.dirname(file), { recursive: true })
    .then(() => writeFile(draft, text))
    .then(() => rename(draft, file))
    .catch((error: unknown) => ifSystemError(error) ?? discard(draft));
}
