// HotSpot publishes facts about itself in a memory-mapped file, as jps reads them. Reading it does not touch the JVM.
import { readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { ifUnreadable, namesIn } from '../../util/files';

const MAGIC = 0xcafec0c0;
const BYTE_VECTOR = 'B'.charCodeAt(0);
const LONG = 'J'.charCodeAt(0);

/** Where JVMs keep their files. On Linux they ignore TMPDIR. */
export const JVM_TEMP = process.platform === 'linux' ? '/tmp' : tmpdir();

/** The files by process id. One that a killed JVM left behind may name some other process by now. */
export async function perfDataFiles(): Promise<Map<number, string>> {
  const files = new Map<number, string>();
  for (const folder of (await namesIn(JVM_TEMP)).filter((name) => name.startsWith('hsperfdata_')))
    for (const name of await namesIn(path.join(JVM_TEMP, folder)))
      if (/^\d+$/.test(name)) files.set(Number(name), path.join(JVM_TEMP, folder, name));
  return files;
}

/** The entries, with counters in decimal. As much as can be read, since the JVM may still be writing. */
export async function readPerfData(file: string | undefined): Promise<Map<string, string>> {
  const strings = new Map<string, string>();
  const bytes = file === undefined ? undefined : await readFile(file).catch(ifUnreadable);
  if (!bytes || bytes.length < 32 || bytes.readUInt32BE(0) !== MAGIC) return strings;
  const int = (at: number): number => (bytes[4] ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  const text = (at: number): string => bytes.toString('utf8', at, Math.max(at, bytes.indexOf(0, at)));
  for (
    let entry = int(24), left = int(28);
    left > 0 && entry + 20 <= bytes.length && int(entry) >= 20;
    entry += int(entry), left--
  ) {
    const [name, type, at] = [text(entry + int(entry + 4)), bytes[entry + 12], entry + int(entry + 16)];
    if (type === BYTE_VECTOR) strings.set(name, text(at));
    else if (type === LONG && at + 8 <= bytes.length)
      strings.set(name, `${bytes[4] ? bytes.readBigInt64LE(at) : bytes.readBigInt64BE(at)}`);
  }
  return strings;
}
