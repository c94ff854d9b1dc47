import { PromiseCache } from '../util/async';
import { ifSystemError } from '../util/failures';
import { stampBeforeNow } from '../util/files';
import { SourceFile } from './sourceFile';

/** Where a line is in another version of its file. One that is not there is given the place where it would be. */
type LineMap = (line: number) => { readonly line: number; readonly isSame: boolean };

/** Lines that were edited in place count as the same. */
export async function lineMap(from: Pick<SourceFile, 'lines'>, to: Pick<SourceFile, 'lines'>): Promise<LineMap> {
  const { diffArrays } = await import('diff');
  const trimmed = ({ lines }: typeof from): string[] => lines.map((line) => line.trim());
  const changes = diffArrays(trimmed(from), trimmed(to));
  const places: ReturnType<LineMap>[] = [];
  let next = 1;
  changes.forEach(({ added, removed, count }, at) => {
    const instead = removed && changes[at + 1]?.added ? (changes[at + 1]?.count ?? 0) : 0;
    for (let offset = 0; offset < count && !added; offset++) {
      const line = next + (removed ? Math.min(offset, Math.max(0, instead - 1)) : offset);
      places.push({ line: Math.min(line, to.lines.length), isSame: !removed || instead === count });
    }
    if (!removed) next += count;
  });
  return (line) => places[line - 1] ?? { line, isSame: false };
}

/** Which text of a file the JVM runs, while the file has edits that hot code replace could not apply. */
export class SourceVersions {
  private readonly since = stampBeforeNow();
  private readonly running = new Map<string, SourceFile>();
  private readonly maps = new PromiseCache<SourceFile, LineMap>(100);
  private edited: ReadonlySet<string> = new Set();

  /** A file that is older than the JVM's debugging is taken for what runs. */
  saw(file: SourceFile): void {
    if (file.modifiedAt <= this.since && !this.running.has(file.path)) this.running.set(file.path, file);
  }

  applied(files: readonly SourceFile[]): void {
    for (const file of files) this.running.set(file.path, file);
    this.refused([]);
  }

  refused(files: readonly string[]): void {
    this.edited = new Set(files);
    this.maps.clear();
  }

  /** The file itself, unless its edits were refused. Undefined if the earlier text was never seen. */
  runningOf(file: SourceFile): SourceFile | undefined {
    const running = this.edited.has(file.path) ? this.running.get(file.path) : file;
    return running?.text === file.text ? file : running;
  }

  /** Where a line of the running code is in the file as it is now. */
  async lineOnDisk(path: string, line: number): Promise<number> {
    const running = this.edited.has(path) && this.running.get(path);
    const file = running && (await SourceFile.read(path).catch(ifSystemError));
    return file ? (await this.maps.get(file, () => lineMap(running, file)))(line).line : line;
  }
}
