// The text that each library source last had, for an editor that opens one while no JVM is being debugged.
import { readFile } from 'node:fs/promises';
import { cacheFolder } from '../../util/cacheFolder';
import { ifSystemError } from '../../util/failures';
import { ifUnreadable, writeWhole } from '../../util/files';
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
  await writeWhole(await fileFor(uri), text).catch(ifSystemError);
}
