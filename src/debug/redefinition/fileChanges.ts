import { readFile, stat } from 'node:fs/promises';
import { ifSystemError } from '../../util/failures';
import { mapFiles, stampBeforeNow } from '../../util/files';
import { digestOf } from '../../util/hashes';

/** Among more files, one that is saved unchanged is merely compiled again. */
const MAX_READ_AHEAD = 1000;

interface Version {
  readonly stamp: string;
  readonly hash: string;
  readonly isNew: boolean;
  readonly bytes?: Buffer;
}

/** Tells which of a set of files have new content. Time stamps only save reading a file again. */
export class FileChanges {
  private readonly known = new Map<string, Version>();
  private readonly since = stampBeforeNow();
  private isLarge = false;
  /** The files as they were at the start, if they are kept and were read in time. */
  readonly originals = new Map<string, Buffer>();

  constructor(private readonly keepsOriginals = false) {}

  /** `accept` makes the versions that were seen the ones to compare with. */
  async look(files: readonly string[]): Promise<{ changed: string[]; accept: () => void }> {
    const versions = await mapFiles(files, (file) => this.versionOf(file).catch(ifSystemError));
    return {
      changed: files.filter((file, at) => this.isChanged(file, versions[at])),
      accept: () => files.forEach((file, at) => versions[at] && this.known.set(file, versions[at])),
    };
  }

  /** Takes the files for the versions that run, except those that were written in the meantime. */
  async start(files: readonly string[]): Promise<void> {
    this.isLarge = files.length > MAX_READ_AHEAD;
    if (this.isLarge) return;
    const versions = await mapFiles(files, (file) => this.versionOf(file).catch(ifSystemError));
    for (const [at, file] of files.entries()) {
      const version = versions[at];
      if (version?.isNew !== false) continue;
      this.known.set(file, version);
      if (version.bytes) this.originals.set(file, version.bytes);
    }
  }

  private isChanged(file: string, version: Version | undefined): boolean {
    const known = this.known.get(file);
    return version !== undefined && (known ? known.hash !== version.hash : version.isNew);
  }

  private async versionOf(file: string): Promise<Version> {
    const { mtimeMs, ctimeMs, size } = await stat(file);
    const stamp = `${mtimeMs} ${ctimeMs} ${size}`;
    const known = this.known.get(file);
    if (!known && this.isLarge && ctimeMs <= this.since) return { stamp, isNew: false, hash: stamp };
    if (known?.stamp === stamp) return known;
    const [bytes, isNew] = [await readFile(file), ctimeMs > this.since];
    return { stamp, isNew, hash: await digestOf(bytes), bytes: this.keepsOriginals && !isNew ? bytes : undefined };
  }
}
