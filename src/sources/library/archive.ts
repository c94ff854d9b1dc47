import { readFile, stat } from 'node:fs/promises';
import { systemCode } from '../../util/errors';
import { ifUnreadable } from '../../util/files';
import { entryBytes, readIndex, type ZipEntry } from './zip';

const MB = 1024 * 1024;
export const ARCHIVE_LIMITS = { bytes: 1024 * MB, entries: 1_000_000, entryBytes: 16 * MB, nestedBytes: 256 * MB };

/** A jar or zip file. One that is damaged or beyond the limits reads as empty, so that the search goes on. */
export class Archive {
  private index: ReadonlyMap<string, ZipEntry> | undefined;

  constructor(private readonly bytes: Buffer) {}

  static async open(file: string): Promise<Archive | undefined> {
    const facts = await stat(file).catch(ifUnreadable);
    const bytes = facts?.isFile() && facts.size <= ARCHIVE_LIMITS.bytes && (await readFile(file).catch(ifUnreadable));
    return bytes ? new Archive(bytes) : undefined;
  }

  names(): string[] {
    return [...this.entries().keys()];
  }

  /** Names are stored as plain text, so most archives are ruled out without reading their index. */
  mayHave(name: string): boolean {
    return this.bytes.includes(name);
  }

  read(name: string, limit = ARCHIVE_LIMITS.entryBytes): Buffer | undefined {
    const entry = this.entries().get(name);
    return entry && unlessDamaged(() => entryBytes(this.bytes, entry, limit));
  }

  nested(name: string): Archive | undefined {
    const bytes = this.read(name, ARCHIVE_LIMITS.nestedBytes);
    return bytes && new Archive(bytes);
  }

  private entries(): ReadonlyMap<string, ZipEntry> {
    return (this.index ??= unlessDamaged(() => readIndex(this.bytes, ARCHIVE_LIMITS.entries)) ?? new Map());
  }
}

function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError || systemCode(error)?.startsWith('Z_')) return undefined;
    throw error;
  }
}
