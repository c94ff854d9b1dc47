import path from 'node:path';
import * as vscode from 'vscode';
import { nameOf, projectOf, usualPlaceOf, type Project } from '../../project/build/buildFiles';
import { lazy, PromiseCache, Queue } from '../../util/async';
import { unexpected } from '../../util/failures';
import { findFiles, ifUnreadable, isFile, isFolder, isInside, mapFiles, readText } from '../../util/files';
import { SourceIndex } from './sourceIndex';
import { testsOfFile } from './testClasses';
import type { TestTree } from './testTree';

const SOURCE_FILE = /\.(java|kt)$/;
const BUILD_FILE = /[\\/](pom\.xml|(build|settings)\.gradle(\.kts)?)$/;

/** Keeps the tree as the sources are. Modules are listed from file names, and a module is read when it is first wanted. */
export class Discovery implements vscode.Disposable {
  private readonly index = new SourceIndex(textOf);
  private readonly projects = new PromiseCache<string, Project | undefined>();
  /** Only for the files that may hold tests. */
  private readonly projectOfFile = new Map<string, Project>();
  private readonly loaded = new Set<string>();
  private readonly changedPaths = new Set<string>();
  private readonly work = new Queue();
  private readonly watchers: vscode.Disposable[] = [];
  private isDisposed = false;

  constructor(private readonly tree: TestTree) {}

  readonly listModules = lazy(() => {
    this.watch();
    return this.refresh();
  });

  refresh(): Promise<void> {
    return this.work.run(() => {
      this.projects.clear();
      const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
      return this.reconcile(folders, this.index.files());
    });
  }

  /** Resolves when the tests of the wanted modules are in the tree, with all the changes that have been heard of. */
  async load(isWanted: (module: string) => boolean): Promise<void> {
    await this.listModules();
    await this.work.run(async () => {
      const modules = this.tree.modules().filter(({ id }) => isWanted(id) && !this.loaded.has(id));
      const folders = new Set(modules.map(({ id }) => id));
      for (const folder of folders) this.loaded.add(folder);
      await this.show([...this.projectOfFile].filter(([, { module }]) => folders.has(module)).map(([file]) => file));
    });
  }

  dispose(): void {
    this.isDisposed = true;
    for (const watcher of this.watchers) watcher.dispose();
  }

  private watch(): void {
    if (this.isDisposed) return;
    // A folder that is moved or deleted gives one event, and none for its files.
    const files = vscode.workspace.createFileSystemWatcher('**');
    const edited = (uri: vscode.Uri): unknown =>
      (SOURCE_FILE.test(uri.path) || BUILD_FILE.test(uri.path)) && this.noteChange(uri);
    const typed = ({ uri }: vscode.TextDocument): unknown => SOURCE_FILE.test(uri.path) && this.noteChange(uri);
    this.watchers.push(
      files,
      files.onDidCreate((uri) => this.noteChange(uri)),
      files.onDidDelete((uri) => this.noteChange(uri)),
      files.onDidChange(edited),
      vscode.workspace.onDidChangeTextDocument(({ document }) => typed(document)),
      // On Linux the watcher misses what happens in folders that were made together with their parents.
      vscode.workspace.onDidCreateFiles((event) => event.files.forEach((uri) => this.noteChange(uri))),
      vscode.workspace.onDidDeleteFiles((event) => event.files.forEach((uri) => this.noteChange(uri))),
      vscode.workspace.onDidRenameFiles((event) =>
        event.files.flatMap(({ oldUri, newUri }) => [oldUri, newUri]).forEach((uri) => this.noteChange(uri)),
      ),
      vscode.workspace.onDidOpenTextDocument(typed),
      // Its unsaved edits are gone with it.
      vscode.workspace.onDidCloseTextDocument(typed),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.refresh().catch(unexpected)),
    );
  }

  /** Changes that come while others are being read are then read together. */
  private noteChange({ scheme, fsPath }: vscode.Uri): void {
    if (scheme !== 'file' || !isAmongSources(fsPath) || this.changedPaths.has(fsPath)) return;
    if (this.changedPaths.add(fsPath).size > 1) return;
    const readChanges = async (): Promise<void> => {
      const paths = [...this.changedPaths];
      this.changedPaths.clear();
      if (paths.some((each) => BUILD_FILE.test(each))) return void this.refresh().catch(unexpected);
      const folders = paths.filter((each) => !SOURCE_FILE.test(each)).map((each) => each + path.sep);
      const inFolders =
        folders.length > 0 ? this.index.files().filter((file) => folders.some((each) => file.startsWith(each))) : [];
      await this.reconcile(paths, [...paths.filter((each) => this.index.has(each)), ...inFolders]);
    };
    this.work.run(readChanges).catch(unexpected);
  }

  /** Reads what is at these paths now. `before` are the files that were there. */
  private async reconcile(paths: readonly string[], before: readonly string[]): Promise<void> {
    const found = new Set((await mapFiles(paths, sourceFilesAt)).flat().filter(isAmongSources));
    const files = [...new Set([...before, ...found])];
    if (files.length === 0) return;
    const affected = new Set(files.flatMap((file) => this.index.update(file, found.has(file))));
    await mapFiles(files, async (file) => {
      const project = found.has(file) ? await this.projectOfTest(file) : undefined;
      if (project) this.projectOfFile.set(file, project);
      else this.projectOfFile.delete(file);
    });
    await this.show([...affected]);
  }

  private async projectOfTest(file: string): Promise<Project | undefined> {
    const place = usualPlaceOf(file);
    if (place?.set === 'main') return undefined;
    return this.projects.get(place?.module ?? path.dirname(file), () => projectOf(file));
  }

  private async show(files: readonly string[]): Promise<void> {
    const projectsOf = (some: readonly string[]): Map<string, Project> =>
      new Map(some.flatMap((file) => this.projectOfFile.get(file) ?? []).map((project) => [project.module, project]));
    const names = new Map(
      await mapFiles([...projectsOf(files)], async ([module, project]) => [module, await nameOf(project)] as const),
    );
    const tests = await mapFiles(files, async (file) => {
      const isLoaded = this.loaded.has(this.projectOfFile.get(file)?.module ?? '');
      return isLoaded ? testsOfFile(this.index, file) : undefined;
    });
    if (this.isDisposed) return;
    const modules = new Map([...names].map(([folder, name]) => [folder, this.tree.module(folder, name)]));
    files.forEach((file, position) => {
      const [module, found] = [modules.get(this.projectOfFile.get(file)?.module ?? ''), tests[position]];
      if (module && found) this.tree.show(file, module, found);
      else this.tree.remove(file);
    });
    const inUse = new Set([...this.projectOfFile.values()].map(({ module }) => module));
    for (const module of this.tree.modules()) {
      module.canResolveChildren = inUse.has(module.id) && !this.loaded.has(module.id);
      if (!module.canResolveChildren && module.children.size === 0) this.tree.removeModule(module);
    }
  }
}

/** Not what a build wrote, nor anything hidden. A package may well be called `build` or `target`. */
function isAmongSources(file: string): boolean {
  const folder = vscode.workspace.workspaceFolders?.find(({ uri }) => isInside(uri.fsPath, file));
  if (!folder) return false;
  const names = path.relative(folder.uri.fsPath, file).split(path.sep);
  const abovePackages = names.includes('src') ? names.slice(0, names.indexOf('src')) : names;
  return (
    !names.some((name) => name.startsWith('.') || name === 'node_modules') &&
    !abovePackages.some((name) => name === 'target' || name === 'build')
  );
}

async function sourceFilesAt(place: string): Promise<string[]> {
  if (SOURCE_FILE.test(place) && (await isFile(place))) return [place];
  return (await isFolder(place)) ? findFiles(place, SOURCE_FILE) : [];
}

async function textOf(file: string): Promise<string> {
  const edited = vscode.workspace.textDocuments.find(
    ({ uri, isDirty }) => isDirty && uri.scheme === 'file' && uri.fsPath === file,
  );
  return edited?.getText() ?? (await readText(file).catch(ifUnreadable))?.text ?? '';
}
