import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Debuggee } from '../debug/debuggee';
import type { LibrarySources } from '../debug/library/librarySources';
import { misfitIn } from '../sources/sourceMatch';
import { addressOf, isLibraryUri, topLevelOf, uriOf } from '../sources/library/address';
import { baseName, SourceFile } from '../sources/sourceFile';
import { lazy } from '../util/async';
import { ignore } from '../util/errors';
import type { MethodMirror } from '../vm/types/methodMirror';
import type { TypeMirror } from '../vm/types/typeMirror';
import type { Adapter } from './adapter';

const states = new WeakMap<Debuggee, ShownSources>();

/** What the client has been told of one JVM's sources. */
export class ShownSources {
  /** The class of the frame for which each library source was last named. */
  private readonly types = new Map<string, TypeMirror>();
  private readonly checked = new WeakSet<MethodMirror>();
  private readonly warned = new WeakSet<SourceFile>();
  private listed: Set<string> | undefined;
  private awaitsIndex = false;

  private constructor(
    private readonly adapter: Adapter,
    private readonly debuggee: Debuggee,
  ) {}

  static of(adapter: Adapter): ShownSources {
    const { debuggee } = adapter;
    const state = states.get(debuggee) ?? new ShownSources(adapter, debuggee);
    states.set(debuggee, state);
    return state;
  }

  readonly library = lazy(async (): Promise<LibrarySources> => {
    const { LibrarySources } = await import('../debug/library/librarySources');
    const { request, given } = this.adapter.run ?? {};
    const { processId, javaExec, cwd = '.' } = given as { processId?: unknown; javaExec?: string; cwd?: string };
    const jdkHome = lazy(async () => {
      const { homeOfRelease } = await import('../project/jdkReleases');
      const hints = { javaExec, cwd, javaHome: this.adapter.settings.javaHome };
      return homeOfRelease(this.debuggee.vm.agent.version.vmVersion, hints);
    });
    return new LibrarySources(
      this.debuggee,
      { isOwn: request === 'launch' || Boolean(processId), jdkHome },
      (address) => this.types.get(uriOf(address) ?? ''),
    );
  });

  /** Takes note of a frame that is about to be shown, and says so if its file plainly is not what runs. */
  async note(method: MethodMirror, path: string): Promise<void> {
    if (isLibraryUri(path)) {
      this.types.set(path, method.owner);
      return this.refreshWhenIndexed();
    }
    if (this.checked.has(method)) return;
    this.checked.add(method);
    const file = await SourceFile.read(path).catch(ignore);
    const line = file && (await misfitIn(file, method));
    if (!line || this.warned.has(file)) return;
    this.warned.add(file);
    this.adapter.client.output(
      `${file.name} does not match the running class, which has code at line ${line}. Lines may be off until you build and restart, or replace the code.\n`,
      'important',
      { path, line: Math.min(line, file.lines.length) },
    );
  }

  /** The sources of the loaded classes. Those that are new since the last call are also given apart. */
  async loaded(): Promise<{ all: Dap.Source[]; added: Dap.Source[] }> {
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
    const sourcesOf = (some: string[]): Dap.Source[] => some.map((path) => this.adapter.client.source(path));
    return {
      all: sourcesOf([...this.listed]),
      added: sourcesOf([...this.listed].filter((path) => !before?.has(path))),
    };
  }

  /** A client that has asked for the loaded sources is kept up to date at stops, which costs the program nothing. */
  async announceLoaded(): Promise<void> {
    for (const source of this.listed ? (await this.loaded()).added : [])
      this.adapter.client.wire.event('loadedSource', { reason: 'new', source });
  }

  /** In a very large workspace, a frame may be shown before its file has been found. */
  private refreshWhenIndexed(): void {
    const { sources } = this.debuggee.context;
    if (sources.isIndexed || this.awaitsIndex) return;
    this.awaitsIndex = true;
    void sources.indexed().then(async () => {
      const addresses = [...this.types.keys()].flatMap((uri) => addressOf(uri) ?? []);
      const found = await Promise.all(addresses.map(({ className, fileName }) => sources.find(className, fileName)));
      if (found.some(Boolean)) this.adapter.refreshStacks();
    });
  }
}
