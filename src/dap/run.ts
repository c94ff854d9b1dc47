import type { CommonConfig } from '../config/attributes';
import type { Debuggee } from '../debug/debuggee';
import type { HotSwap } from '../debug/hotSwap/hotSwap';
import { sourcesOf } from '../project/sourceFolders';
import type { LocalLibraries } from '../sources/library/localLibraries';
import { SourceFinder } from '../sources/sourceFinder';
import type { Program } from '../target/program';
import { lazy } from '../util/async';
import { Cancelled, ignore } from '../util/errors';
import type { Vm } from '../vm/vm';
import type { Adapter } from './adapter';
import type * as Debugging from './debugging';
import type { Handler, RequestContext } from './handler';

/** How long shutdown hooks get when there is no second Stop to wait for. */
export const HOOKS_MS = 3000;
/** The exit code after SIGTERM. */
export const TERMINATED = 143;

export const loadDebugging = lazy(() => import('./debugging'));

/** One launch or attach, from its request to its end. A restart makes a new one. */
export abstract class Run {
  protected readonly ending = new AbortController();
  private starting: Promise<unknown> = Promise.resolve();
  private hasTerminated = false;
  debuggee: Debuggee | undefined;
  hotSwap: HotSwap | undefined;
  program: Program | undefined;
  sources: SourceFinder | undefined;
  /** Only for a run that has sources to show, but no debugger to ask the JVM for them. */
  readonly libraries?: () => Promise<LocalLibraries>;
  /** The client is not told of the end of a run that a restart replaces. */
  isReplaced = false;

  constructor(
    protected readonly adapter: Adapter,
    readonly request: 'launch' | 'attach',
    readonly given: object,
    private readonly common: CommonConfig,
  ) {}

  /** `after` is the end of the run that this one replaces. */
  start(context: RequestContext, after?: Promise<unknown>): Promise<void> {
    const started = Promise.resolve(after).then(() => {
      const { trace, client } = this.adapter;
      trace.hide((this.given as { env?: unknown }).env);
      const log = trace.start(this.common.trace, this.common.cwd);
      if (log) client.say(`The trace is in ${log}`);
      this.ending.signal.throwIfAborted();
      return this.open(context, AbortSignal.any([context.signal, this.ending.signal]));
    });
    this.starting = started.catch(ignore);
    return started;
  }

  protected abstract open(context: RequestContext, signal: AbortSignal): Promise<void>;

  /** The handler of a request, given the one for a live JVM. */
  handlerFor(_command: string, live: Handler | undefined): Handler | undefined {
    return live;
  }

  /** The run's sources, also when it has no debugger to need them. */
  async anySources(): Promise<SourceFinder> {
    return this.sources ?? this.plainSources();
  }

  private readonly plainSources = lazy(async () => {
    const sources = new SourceFinder((await sourcesOf(this.common)).folders);
    this.ending.signal.addEventListener('abort', () => sources.close());
    return sources;
  });

  get isEnding(): boolean {
    return this.ending.signal.aborted;
  }

  /** The Stop button: asks the program to end, and kills it when used again. */
  abstract terminate(): Promise<void>;

  /** Resolves when the debugger has let go. By default, a launched program is ended and an attached one runs on. */
  abstract end(terminateDebuggee: boolean | undefined): Promise<void>;

  /** Lets a JVM that waits for its debugger run, once the client has sent its breakpoints. */
  async proceed(): Promise<void> {
    if (!this.adapter.isConfigured) return;
    await this.adapter.breakpoints.settled();
    this.debuggee?.start();
  }

  /** Resolves when the start has finished or been given up. A JVM that has stalled is not waited for. */
  protected async abandonStart(): Promise<void> {
    this.ending.abort(new Cancelled('Cancelled.'));
    if (!this.debuggee) await this.starting;
  }

  protected async debug(debugging: typeof Debugging, vm: Vm, sources: SourceFinder): Promise<Debuggee> {
    const { adapter } = this;
    const { trace } = adapter;
    if (trace.isOn) vm.agent.connection.onTraffic = (what, detail) => trace.write(`JDWP ${what}`, detail);
    const debuggee = new debugging.Debuggee(vm, {
      listener: adapter,
      sources,
      settings: () => adapter.settings,
      stepFilters: () => this.common.stepFilters ?? adapter.settings.stepFilters,
    });
    this.debuggee = debuggee;
    void vm.closed.then(() => {
      if (this.debuggee !== debuggee) return;
      this.debuggee = undefined;
      if (adapter.run === this) adapter.forgetVm();
    });
    // Not waited for while the client is still to send filters of its own.
    const filtered = debuggee.exceptions.setFilters(adapter.exceptionFilters).catch(ignore);
    await Promise.all([adapter.breakpoints.bindTo(debuggee), adapter.isConfigured && filtered]);
    return debuggee;
  }

  protected terminated(): void {
    this.sources?.close();
    if (!this.hasTerminated && !this.isReplaced) this.adapter.client.wire.event('terminated');
    this.hasTerminated = true;
  }
}
