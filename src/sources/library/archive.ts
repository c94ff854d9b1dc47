import { readFile, stat } from 'node:fs/promises';
import { unzipSync } from 'fflate';
import { ignore } from '../../util/errors';

const MB = 1024 * 1024;
export const ARCHIVE_LIMITS = { bytes: 1024 * MB, entries: 1_000_000, entryBytes: 16 * MB, nestedBytes: 256 * MB };

/** A jar or zip file. One that is damaged or beyond the limits reads as empty, so that the search goes on. */
export class Archive {
  constructor(private readonly bytes: Buffer) {}

  static async open(file: string): Promise<Archive | undefined> {
    const facts = await stat(file).catch(ignore);
    const bytes = facts?.isFile() && facts.size <= ARCHIVE_LIMITS.bytes && (await readFile(file).catch(ignore));
    return bytes ? new Archive(bytes) : undefined;
  }

  names(): string[] {
    const names: string[] = [];
    this.extract(({ name }) => !names.push(name));
    return names;
  }

  /** Names are stored as plain text, so most archives are ruled out without reading their index. */
  mayHave(name: string): boolean {
    return this.bytes.includes(name);
  }

  read(name: string, limit = ARCHIVE_LIMITS.entryBytes): Buffer | undefined {
    let isFound = false;
    const bytes = this.extract(
      (entry) => !isFound && (isFound = entry.name === name && Math.max(entry.size, entry.originalSize) <= limit),
    )[name];
    return bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  nested(name: string): Archive | undefined {
    const bytes = this.read(name, ARCHIVE_LIMITS.nestedBytes);
    return bytes && new Archive(bytes);
  }

  private extract(
    wanted: (entry: { name: string; size: number; originalSize: number }) => boolean,
  ): Record<string, Uint8Array> {
    let count = 0;
    try {
      return unzipSync(this.bytes, {
        filter(entry) {
          if (++count > ARCHIVE_LIMITS.entries) throw new RangeError('too many entries');
          return wanted(entry);
        },
      });
    } catch {
      return {};
    }
  }
}
