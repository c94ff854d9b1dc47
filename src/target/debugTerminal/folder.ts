// The private folder of debug terminals: the agent's jar, each terminal's address, and the tickets of JVMs that are starting.
import { chmod, lstat, mkdir, readFile, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { jvmFile } from '../../java/jvmFiles';
import { messageOf, UserError } from '../../util/errors';
import { discard, ifUnreadable, namesIn, textAt, writeWhole } from '../../util/files';
import { digestOf } from '../../util/hashes';
import { accessTo } from '../local/localJvms';

/** A JVM ends the jar's path at a `=`, and in the C locale it aborts at a letter that is not ASCII. */
const PLAIN_PATH = /^[ !#-<>-~]+$/;
const DAY_MS = 86_400_000;

/** `storage` must last, since a JVM aborts if its agent's jar is missing. */
export async function privateFolder(storage: string): Promise<string> {
  const isWindows = process.platform === 'win32';
  // Unlike /tmp, /var/tmp outlasts a restart. Windows has no such folder outside the user's own.
  const other = path.join(isWindows ? tmpdir() : '/var/tmp', `jvm-debug-terminal-${process.getuid?.() ?? ''}`);
  const folder = PLAIN_PATH.test(storage) || (isWindows && !storage.includes('=')) ? storage : other;
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const found = await lstat(folder);
    if (!found.isDirectory() || (!isWindows && found.uid !== process.getuid?.()))
      throw new UserError('it is not a folder of your own');
    await chmod(folder, 0o700);
    return folder;
  } catch (error) {
    throw new UserError(
      `The debug terminal cannot use ${folder} (${messageOf(error)}). Remove it, or make it writable.`,
    );
  }
}

/** Each version has a name of its own and stays, for the shells and daemons that still name it. */
export async function installedAgent(folder: string): Promise<string> {
  const bytes = await readFile(jvmFile('terminal.jar'));
  const jar = path.join(folder, `jvm-debug-${(await digestOf(bytes)).slice(0, 8)}.jar`);
  if (!(await readFile(jar).catch(ifUnreadable))?.equals(bytes)) await writeWhole(jar, bytes);
  return jar;
}

/** Removes what killed editors and stand-ins have left. An address ends with its editor's process id. */
export async function sweep(folder: string): Promise<void> {
  const isLeft = async (file: string): Promise<boolean> => {
    if (path.extname(file)) return Date.now() - ((await stat(file).catch(ifUnreadable))?.mtimeMs ?? Infinity) > DAY_MS;
    return accessTo(Number((await textAt(file)).split(' ').at(-1)) || process.pid) !== 'ours';
  };
  const files = (await namesIn(folder)).filter((name) => !name.endsWith('.jar')).map((name) => path.join(folder, name));
  await Promise.all(files.map(async (file) => (await isLeft(file)) && discard(file)));
}
