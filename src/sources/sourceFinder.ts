import path from 'node:path';
import { isJdkClass, packageOf } from '../java/descriptors';
import { lazy, PromiseCache, settlesWithin } from '../util/async';
import { ifSystemError, unexpected } from '../util/failures';
import { findFiles, identityOf, ifUnreadable, mapFiles, readText } from '../util/files';
import type { TypeMirror } from '../vm/types/typeMirror';
import { baseName, SourceFile } from './sourceFile';
import { bestFits } from './sourceMatch';
import { SourceVersions } from './versions';

const USUAL_ROOTS = ['', 'src', 'src/main/java', 'src/test/java', 'src/main/kotlin', 'src/main/groovy'];
/** How long after its start the index of a large workspace is waited for, to show a frame. */
const GLANCE_MS = 100;
export const SOURCE_NAME = /\.(java|kts?|groovy|scala)$/;

/** `glance` gives what is known soon, where a later correction does no harm. */
export type Effort = 'glance' | 'search';

/** Finds the workspace's source file of a class. Names come from the VM, which is not trusted to stay inside the folders. */
export class SourceFinder {
  private readonly roots: Set<string>;
  /** Files that the user has pointed at, by package and file name, the latest first. */
  private readonly known = new Map<string, string[]>();
  private readonly learntRoots = new Set<string>();
  private readonly found = new PromiseCache<string, readonly SourceFile[]>();
  private chosen = new WeakMap<TypeMirror, Promise<readonly SourceFile[]>>();
  private readonly closing = new AbortController();
  private byName: Map<string, string[]> | undefined;
  private classPath: () => Promise<readonly string[]> = () => Promise.resolve([]);
  /** The library sources that the user has opened, by address. */
  readonly opened = new Map<string, SourceFile>();
  readonly versions = new SourceVersions();

  constructor(readonly folders: readonly string[]) {
    this.roots = new Set(folders.flatMap((folder) => USUAL_ROOTS.map((root) => path.join(folder, root))));
  }

  get isIndexed(): boolean {
    return this.byName !== undefined;
  }

  /** The class path of the running JVM tells which of two modules a class is from. */
  follow(classPath: () => Promise<readonly string[]>): void {
    this.classPath = classPath;
    this.versions.refused([]);
    this.indexed().catch(unexpected);
    void this.glance();
  }

  /** A file with a breakpoint, or the one that was launched, wins over its equals and shows where more are. */
  learn(file: SourceFile): void {
    const key = `${file.header.packageName}/${file.name}`;
    const known = this.known.get(key) ?? [];
    this.versions.saw(file);
    if (file.isLibrary || known.includes(file.path)) return;
    this.known.set(key, [file.path, ...known]);
    this.roots.add(file.root);
    this.learntRoots.add(file.root);
    this.forget();
  }

  async pathOf(type: TypeMirror, effort: Effort = 'search'): Promise<string | undefined> {
    return (await this.filesOf(type, effort))[0]?.path;
  }

  /** The text that the class was compiled from, as far as that is known. */
  async fileOf(type: TypeMirror): Promise<SourceFile | undefined> {
    const found = await this.pathOf(type);
    const file = found === undefined ? undefined : await SourceFile.read(found).catch(ifSystemError);
    return file && (this.versions.runningOf(file) ?? file);
  }

  /** Also a library's source, once it has been opened, so that its imports count in expressions. */
  async anyFileOf(type: TypeMirror): Promise<SourceFile | undefined> {
    const [own, className, fileName = ''] = await Promise.all([this.fileOf(type), type.name(), type.sourceFile()]);
    return own ?? [...this.opened.values()].find((file) => file.isNamed(className, fileName));
  }

  /** The file that the class plainly comes from, if that is a namesake of this one. */
  async namesakeRunning(file: SourceFile, type: TypeMirror): Promise<string | undefined> {
    const best = file.isLibrary ? [] : (await this.filesOf(type, 'glance')).map((each) => each.path);
    if (best.length === 0 || best.includes(file.path)) return undefined;
    return (await Promise.all(best.map(identityOf))).includes(await identityOf(file.path)) ? undefined : best[0];
  }

  async find(className: string, sourceFile: string, effort: Effort = 'search'): Promise<string | undefined> {
    return (await this.candidates(className, sourceFile, effort))[0]?.path;
  }

  /** Every Java and Kotlin file under the folders and roots. */
  async allFiles(): Promise<string[]> {
    return [...new Set(await this.filesUnder([...this.folders, ...this.learntRoots], /\.(java|kt)$/))];
  }

  /** Kotlin's files of a package. They need not lie under the whole path of it, but do share the last folder. */
  async kotlinFilesOf(packageName: string): Promise<SourceFile[]> {
    await this.indexed();
    const folders = [packageName.replace(/.*\./, ''), 'kotlin', 'src'];
    const pointedAt = [...this.known.values()].flat().map((file) => path.dirname(file));
    const isNear = (folder: string): boolean => folders.includes(path.basename(folder)) || pointedAt.includes(folder);
    const near = [...(this.byName ?? [])].flatMap(([name, files]) =>
      name.endsWith('.kt') ? files.filter((file) => isNear(path.dirname(file))) : [],
    );
    const files = await mapFiles(near, (file) => SourceFile.read(file).catch(ifSystemError));
    return files.filter((file) => file !== undefined).filter(({ header }) => header.packageName === packageName);
  }

  /** The packages that have a source file. */
  async packages(): Promise<ReadonlySet<string>> {
    return new Set((await this.declared()).map(({ packageName }) => packageName));
  }

  /** Each source as class files name it, such as `com/shop/Cart.java`. */
  async qualifiedFiles(): Promise<string[]> {
    return (await this.declared()).map(({ packageName, name }) =>
      [...packageName.split('.'), name].filter(Boolean).join('/'),
    );
  }

  /** A file need not lie in its package's folder, so each is read, once. */
  private readonly declared = lazy(
    async (): Promise<readonly { packageName: string; name: string }[]> => {
      const files = await this.filesUnder([...this.folders, ...this.learntRoots], SOURCE_NAME);
      return mapFiles(files, async (file) => {
        const { header, name } = SourceFile.ofText(file, (await readText(file).catch(ifUnreadable))?.text ?? '');
        return { packageName: header.packageName, name };
      });
    },
    () => this.learntRoots.size,
  );

  close(): void {
    this.closing.abort();
  }

  readonly indexed = lazy(async (): Promise<void> => {
    const byName = new Map<string, string[]>();
    for (const file of await this.filesUnder(this.folders, SOURCE_NAME)) {
      const name = path.basename(file);
      if (!byName.get(name)?.push(file)) byName.set(name, [file]);
    }
    this.byName = byName;
    this.forget();
  });

  private readonly glance = lazy(() => settlesWithin(this.indexed(), GLANCE_MS));

  private async filesUnder(folders: readonly string[], wanted: RegExp): Promise<string[]> {
    return (await Promise.all(folders.map((folder) => findFiles(folder, wanted, this.closing.signal)))).flat();
  }

  private forget(): void {
    this.found.clear();
    this.chosen = new WeakMap();
  }

  private async filesOf(type: TypeMirror, effort: Effort): Promise<readonly SourceFile[]> {
    const [className, fileName] = await Promise.all([type.name(), type.sourceFile()]);
    const files = fileName === undefined ? [] : await this.candidates(className, fileName, effort);
    if (files.length < 2) return files;
    const best = this.chosen.get(type) ?? this.classPath().then((classPath) => bestFits(files, type, classPath));
    this.chosen.set(type, best);
    return best;
  }

  private async candidates(className: string, sourceFile: string, effort: Effort): Promise<readonly SourceFile[]> {
    const [packageName, fileName] = [packageOf(className), baseName(sourceFile)];
    if (/[\\/:\0]/.test(packageName) || !/^[^.:\0][^:\0]*\.\w+$/.test(fileName)) return [];
    const key = `${packageName}/${fileName}`;
    // Steps and exception stops go by whose code a class is, which must not depend on the speed of the disk.
    if (!this.isIndexed && !isJdkClass(className))
      await (effort === 'search' && !this.known.has(key) ? this.indexed() : this.glance());
    return this.found.get(key, () => this.search(packageName, fileName));
  }

  private async search(packageName: string, fileName: string): Promise<readonly SourceFile[]> {
    const folder = path.join(...packageName.split('.'));
    const indexed = this.byName?.get(fileName) ?? [];
    const inPackage = indexed.filter((file) => path.dirname(file).endsWith(folder));
    const places = new Set([
      ...(this.known.get(`${packageName}/${fileName}`) ?? []),
      ...[...this.roots].map((root) => path.join(root, folder, fileName)),
      // A name such as Main.java can be in hundreds of packages.
      ...(inPackage.length > 0 ? inPackage : indexed),
    ]);
    const files = await Promise.all([...places].map((file) => SourceFile.read(file).catch(ifSystemError)));
    const found = files.filter((file) => file !== undefined).filter(({ header }) => header.packageName === packageName);
    for (const file of found) this.versions.saw(file);
    return found;
  }
}
