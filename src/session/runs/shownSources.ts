import type { Debuggee } from '../../debug/debuggee';
import type { LibrarySources } from '../../debug/library/librarySources';
import { addressOf, isLibraryUri, topLevelOf, uriOf } from '../../sources/library/address';
import { baseName, SourceFile } from '../../sources/sourceFile';
import { misfitIn } from '../../sources/sourceMatch';
import { lazy } from '../../util/async';
import { ifSystemError, unexpected } from '../../util/failures';
import type { MethodMirror } from '../../vm/types/methodMirror';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Client } from '../client';

/** What the client has been told of one JVM's sources. */
export class ShownSources {
  /** The class of the frame for which each library source was last named. */
  private readonly types = new Map<string, TypeMirror>();
  private readonly checked = new WeakSet<MethodMirror>();
  private readonly warned = new WeakSet<SourceFile>();
  private listed: Set<string> | undefined;
  private awaitsIndex = false;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly client: Client,
    private readonly origin: { isOwn: boolean; javaExec: string | undefined; cwd: string },
  ) {}

  readonly library = lazy(async (): Promise<LibrarySources> => {
    const { debuggee, origin } = this;
    const { LibrarySources } = await import('../../debug/library/librarySources');
    const jdkHome = lazy(async () => {
      const { homeOfRelease } = await import('../../project/jdkReleases');
      const { javaHome } = debuggee.context.settings();
      return homeOfRelease(debuggee.vm.agent.version.vmVersion, { ...origin, javaHome });
    });
    return new LibrarySources(debuggee, { ...origin, jdkHome }, (address) => this.types.get(uriOf(address) ?? ''));
  });

  /** Takes note of a frame that is about to be shown, and says so if its file plainly is not what runs. */
  async note(method: MethodMirror, path: string): Promise<void> {
    if (isLibraryUri(path)) {
      this.types.set(path, method.owner);
      return this.refreshWhenIndexed();
    }
    if (this.checked.has(method)) return;
    this.checked.add(method);
    const file = await SourceFile.read(path).catch(ifSystemError);
    const running = file && (this.debuggee.context.sources.versions.runningOf(file) ?? file);
    const line = running && (await misfitIn(running, method));
    if (!file || !line || this.warned.has(file)) return;
    this.warned.add(file);
    this.client.warn(
      `${file.name} does not match the running class, which has code at line ${line}. Lines may be off until you build and restart, or replace the code.`,
      { path, line: Math.min(line, file.lines.length) },
    );
  }

  /** The sources of the loaded classes. Those that are new since the last call are also given apart. */
  async loaded(): Promise<{ all: string[]; added: string[] }> {
    const { vm, context } = this.debuggee;
    const types = await vm.types.loaded((signature) => /^L[^.$]+;$/.test(signature));
    const paths = await Promise.all(
      types.map(async (type) => {
        const [className, fileName] = await Promise.all([type.name(), type.sourceFile()]);
        const address = fileName && { className: topLevelOf(className), fileName: baseName(fileName) };
        return address && ((await context.sources.pathOf(type)) ?? uriOf(address));
      }),
    );
    const before = this.listed;
    this.listed = new Set(paths.filter((path): path is string => Boolean(path)));
    return { all: [...this.listed], added: [...this.listed].filter((path) => !before?.has(path)) };
  }

  /** A client that has asked for the loaded sources is kept up to date at stops, which costs the program nothing. */
  async announceLoaded(): Promise<void> {
    for (const path of this.listed ? (await this.loaded()).added : []) this.client.loadedSource(path);
  }

  /** To refresh stacks, VS Code drops all threads and replays just one stop. */
  refreshStacks(): void {
    this.client.outdated(this.debuggee.stops.all.filter(({ cause }) => cause).length === 1 ? 'stacks' : 'variables');
  }

  /** In a very large workspace, a frame may be shown before its file has been found. */
  private refreshWhenIndexed(): void {
    const { sources } = this.debuggee.context;
    if (sources.isIndexed || this.awaitsIndex) return;
    this.awaitsIndex = true;
    sources
      .indexed()
      .then(async () => {
        const addresses = [...this.types.keys()].flatMap((uri) => addressOf(uri) ?? []);
        const found = await Promise.all(addresses.map(({ className, fileName }) => sources.find(className, fileName)));
        if (found.some(Boolean)) this.refreshStacks();
      })
      .catch(unexpected);
  }
}
