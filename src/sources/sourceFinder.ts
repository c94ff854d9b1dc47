import path from 'node:path';
import { isJdkClass, packageOf } from '../java/descriptors';
import { lazy, PromiseCache, settlesWithin } from '../util/async';
import { ignore } from '../util/errors';
import { findFiles } from '../util/files';
import type { TypeMirror } from '../vm/typeMirror';
import { baseName, SourceFile } from './sourceFile';

const USUAL_ROOTS = ['', 'src', 'src/main/java', 'src/test/java'];
/** How long after its start a stop may wait for the index of a large workspace. */
const INDEX_PATIENCE_MS = 1000;

/** Finds the source file of a class. Names come from the VM, which is not trusted to stay inside the folders. */
export class SourceFinder {
  private readonly roots: Set<string>;
  /** Files that the user has pointed at, by package and file name. */
  private readonly known = new Map<string, string>();
  private readonly learntRoots = new Set<string>();
  private readonly found = new PromiseCache<string, string | undefined>();
  private readonly closing = new AbortController();
  private isIndexed = false;

  constructor(readonly folders: readonly string[]) {
    this.roots = new Set(folders.flatMap((folder) => USUAL_ROOTS.map((root) => path.join(folder, root))));
  }

  /** A file with a breakpoint, or the one that was launched, wins over others of its name and shows where more are. */
  learn(file: SourceFile): void {
    const key = `${file.header.packageName}/${file.name}`;
    if (this.known.get(key) === file.path) return;
    this.known.set(key, file.path);
    this.roots.add(file.root);
    this.learntRoots.add(file.root);
    this.found.clear();
  }

  async pathOf(type: TypeMirror): Promise<string | undefined> {
    const [className, fileName] = await Promise.all([type.name(), type.sourceFile()]);
    return fileName === undefined ? undefined : this.find(className, fileName);
  }

  async fileOf(type: TypeMirror): Promise<SourceFile | undefined> {
    const file = await this.pathOf(type);
    return file === undefined ? undefined : SourceFile.read(file).catch(ignore);
  }

  async find(className: string, sourceFile: string): Promise<string | undefined> {
    const [packageName, fileName] = [packageOf(className), baseName(sourceFile)];
    if (/[\\/:]/.test(packageName) || !/^[^.:][^:]*\.\w+$/.test(fileName)) return undefined;
    const key = `${packageName}/${fileName}`;
    return this.known.get(key) ?? this.found.get(key, () => this.search(packageName, fileName, isJdkClass(className)));
  }

  /** Every source file under the folders and roots. */
  async allFiles(): Promise<string[]> {
    const listed = await Promise.all(
      [...this.folders, ...this.learntRoots].map((folder) => findFiles(folder, /\.java$/, this.closing.signal)),
    );
    return [...new Set(listed.flat())];
  }

  close(): void {
    this.closing.abort();
  }

  private async search(packageName: string, fileName: string, isJdk: boolean): Promise<string | undefined> {
    const firstMatch = async (candidates: readonly string[]): Promise<string | undefined> => {
      const files = await Promise.all(candidates.map((file) => SourceFile.read(file).catch(ignore)));
      return files.find((file) => file?.header.packageName === packageName)?.path;
    };
    const direct = await firstMatch(
      [...this.roots].map((root) => path.join(root, ...packageName.split('.'), fileName)),
    );
    if (direct || isJdk) return direct;
    if (!this.isIndexed) await this.patience();
    return this.isIndexed ? firstMatch((await this.index()).get(fileName) ?? []) : undefined;
  }

  private readonly patience = lazy(() => settlesWithin(this.index(), INDEX_PATIENCE_MS));

  private readonly index = lazy(async (): Promise<Map<string, string[]>> => {
    const listed = await Promise.all(
      this.folders.map((folder) => findFiles(folder, /\.(java|kt|groovy|scala)$/, this.closing.signal)),
    );
    const byName = new Map<string, string[]>();
    for (const file of listed.flat()) byName.set(baseName(file), [...(byName.get(baseName(file)) ?? []), file]);
    this.isIndexed = true;
    // Searches that gave up waiting get another try.
    this.found.clear();
    return byName;
  });
}
