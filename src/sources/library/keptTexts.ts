// The text that each library source last had, for an editor that opens one while no JVM is being debugged.
import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { ignore } from '../../util/errors';
import { cacheFolder } from '../../util/files';
import { addressOf } from './address';

function fileFor(uri: string): string {
  return cacheFolder(
    'sources',
    createHash('sha1')
      .update(JSON.stringify(addressOf(uri) ?? uri))
      .digest('hex'),
  );
}

export function keptText(uri: string): Promise<string | undefined> {
  return readFile(fileFor(uri), 'utf8').catch(ignore);
}

/** A cache that cannot be written only means that nothing is kept. */
export async function keepText(uri: string, text: string): Promise<void> {
  const file = fileFor(uri);
  const draft = `${file}.${randomUUID()}`;
  await mkdir(path.dirname(file), { recursive: true })
    .then(() => writeFile(draft, text))
    .then(() => rename(draft, file))
    .catch(() => rm(draft, { force: true }).catch(ignore));
}
