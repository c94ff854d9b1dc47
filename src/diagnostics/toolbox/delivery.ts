// A JVM writes its file under a draft name, and the file gets its real name only when it is whole.
import { constants } from 'node:fs';
import { chown, copyFile, link, lstat, mkdtemp, rename, stat } from 'node:fs/promises';
import path from 'node:path';
import { escapeUnprintable } from '../../java/literals';
import { isSameFile, seenFromHere } from '../../target/local/attachListener';
import type { LocalJvm } from '../../target/local/localJvms';
import { JVM_TEMP } from '../../target/local/perfData';
import { statusOf } from '../../target/local/procfs';
import { systemCode, UserError } from '../../util/errors';
import { ifSystemError, isSystemError } from '../../util/failures';
import { discard, isFile, isFolder } from '../../util/files';

/** jcmd has no escapes, expands `%p`, and reads other characters in the JVM's locale. */
const PLAIN_PATH = /^[\w /\\:.+@~()-]{1,800}$/;
const PROGRESS_MS = 500;

export interface Destination {
  readonly file: string;
  /** The user has agreed to lose a file of that name. */
  readonly overwrite: boolean;
  readonly onProgress?: (bytes: number) => void;
}

/** `write` has the JVM write to the path that it is given, quoted for jcmd, and returns what the JVM said. */
export async function deliver(
  jvm: LocalJvm,
  destination: Destination,
  write: (quotedPath: string) => Promise<string>,
): Promise<void> {
  const { file, onProgress } = destination;
  await checkFree(destination);
  const folder = path.dirname(file);
  const isDirect = PLAIN_PATH.test(folder) && (await isSameFile(folder, seenFromHere(jvm.pid, folder)));
  const drafts = await mkdtemp(path.join(isDirect ? folder : seenFromHere(jvm.pid, JVM_TEMP), '.jvm-debug-')).catch(
    (error: unknown) => {
      throw new UserError(
        `Cannot write in ${isDirect ? folder : JVM_TEMP} (${systemCode(error)}). Choose another folder.`,
      );
    },
  );
  const draft = path.join(drafts, 'draft');
  const watch = setInterval(() => void stat(draft).then(({ size }) => onProgress?.(size), ifSystemError), PROGRESS_MS);
  try {
    // Root may be asking another user's JVM.
    await chown(drafts, (await statusOf(jvm.pid))?.uid ?? -1, -1).catch(ifSystemError);
    const said = await write(`"${path.join(isDirect ? folder : JVM_TEMP, path.basename(drafts), 'draft')}"`);
    if (!(await lstat(draft).catch(ifSystemError))?.isFile() || /incomplete|^Unable/im.test(said))
      throw new UserError(`JVM ${jvm.pid} did not write the file. It said: ${escapeUnprintable(said.trim())}`);
    await place(draft, destination);
  } finally {
    clearInterval(watch);
    // A JVM that was given up on then has nowhere to write.
    await discard(drafts);
  }
}

/** A name that tells the JVM and the time. */
export function fileNameFor(jvm: LocalJvm | undefined, extension: string): string {
  const stamp = new Date().toISOString().replace(/\D/g, '').slice(0, 14);
  const owner = jvm ? `${path.basename(jvm.main).replace(/[^\w.]+/g, '-') || 'jvm'}-${jvm.pid}` : 'jvm';
  return `${owner}-${stamp}.${extension}`;
}

export async function checkFree({ file, overwrite }: Destination): Promise<void> {
  if (!(await isFolder(path.dirname(file))))
    throw new UserError(`There is no folder ${path.dirname(file)}. Create it, or choose another.`);
  if ((await lstat(file).catch(ifSystemError)) && !(overwrite && (await isFile(file)))) throw exists(file);
}

function exists(file: string): UserError {
  return new UserError(`${file} exists already. Choose another name.`);
}

/** Linking and renaming fail across file systems. Without `overwrite`, a file that has appeared meanwhile is kept. */
export async function place(draft: string, { file, overwrite }: Destination): Promise<void> {
  await (overwrite ? rename : link)(draft, file)
    .catch((error: unknown) => {
      if (!isSystemError(error)) throw error;
      return copyFile(draft, file, overwrite ? 0 : constants.COPYFILE_EXCL);
    })
    .catch((error: unknown) => {
      if (!isSystemError(error)) throw error;
      const code = systemCode(error);
      throw code === 'EEXIST' ? exists(file) : new UserError(`Cannot write ${file} (${code}). Choose another place.`);
    });
}
