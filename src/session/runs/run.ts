import type { CommonConfig } from '../../config/attributes';
import type { DebugContext } from '../../debug/context';
import { Debuggee } from '../../debug/debuggee';
import type { HotSwap } from '../../debug/redefinition/hotSwap';
import { ifGone, ifVmGone } from '../../jdwp/errors';
import { sourcesOf } from '../../project/sourceFolders';
import type { LocalLibraries } from '../../sources/library/localLibraries';
import { SourceFinder } from '../../sources/sourceFinder';
import type { Program } from '../../target/program';
import { ended, lazy } from '../../util/async';
import { Cancelled } from '../../util/errors';
import type { Vm } from '../../vm/vm';
import type { RequestContext } from '../client';
import type { SessionState } from '../state';
import { ShownSources } from './shownSources';

/** How long shutdown hooks get when there is no second Stop to wait for. */
export const HOOKS_MS = 3000;
/** The exit code after SIGTERM. */
export const TERMINATED = 143;

/** One launch or attach, from its request to its end. A restart makes a new one. */
export abstract class Run {
  protected readonly ending = new AbortController();
  private starting: Promise<unknown> = Promise.resolve();
  private hasTerminated = false;
  debuggee: Debuggee | undefined;
  hotSwap: HotSwap | undefined;
  shown: ShownSources | undefined;
  program: Program | undefined;
  sources: SourceFinder | undefined;
  /** The client is not told of the end of a run that a restart replaces. */
  isReplaced = false;

  constructor(
    protected readonly state: SessionState,
    readonly request: 'launch' | 'attach',
    readonly given: object,
    readonly common: CommonConfig & { readonly asyncStacks: boolean },
  ) {}

  /** `after` is the end of the run that this one replaces. */
  start(context: RequestContext, after?: Promise<unknown>): Promise<void> {
    const started = Promise.resolve(after).then(() => {
      const { trace, client } = this.state;
      trace.hide((this.given as { env?: unknown }).env);
      const log = trace.start(this.common.trace, this.common.cwd);
      if (log) client.say(`The trace is in ${log}`);
      this.ending.signal.throwIfAborted();
      return this.open(context, AbortSignal.any([context.signal, this.ending.signal]));
    });
    this.starting = ended(started);
    return started;
  }

  protected abstract open(context: RequestContext, signal: AbortSignal): Promise<void>;

  /** Undefined where no library's source can be looked for. */
  libraries(): Promise<LocalLibraries> | undefined {
    return this.shown?.library();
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

  protected get recordsAsyncStacks(): boolean {
    return this.common.asyncStacks && this.state.settings.instrument !== 'never';
  }

  get isEnding(): boolean {
    return this.ending.signal.aborted;
  }

  /** The Stop button: asks the program to end, and kills it when used again. */
  abstract terminate(): Promise<void>;

  /** Resolves when the debugger has let go. By default, a launched program is ended and an attached one runs on. */
  abstract end(endsProgram: boolean | undefined): Promise<void>;

  /** Lets a JVM that waits for its debugger run, once the client has sent its breakpoints. */
  async proceed(): Promise<void> {
    if (!this.state.isConfigured) return;
    await this.state.breakpoints.settled();
    this.debuggee?.start();
  }

  /** Resolves when the start has finished or been given up. A JVM that has stalled is not waited for. */
  protected async abandonStart(): Promise<void> {
    this.ending.abort(new Cancelled('Cancelled.'));
    if (!this.debuggee) await this.starting;
  }

  protected async debug(vm: Vm, sources: SourceFinder, isOwn: boolean, pid: DebugContext['pid']): Promise<Debuggee> {
    const { state, common } = this;
    if (state.trace.isOn) vm.agent.connection.onTraffic = (what, detail) => state.trace.write(`JDWP ${what}`, detail);
    vm.agent.isReadOnly = state.isReadOnly;
    const debuggee = new Debuggee(vm, {
      listener: state.listener(
        () => void this.shown?.announceLoaded().catch(ifGone),
        (text) => this.program?.show?.(text),
      ),
      sources,
      pid,
      settings: () => state.settings,
      stepFilters: () => common.stepFilters ?? state.settings.stepFilters,
    });
    const { javaExec, cwd = '.' } = this.given as { javaExec?: string; cwd?: string };
    this.debuggee = debuggee;
    this.shown = new ShownSources(debuggee, state.client, { isOwn, javaExec, cwd });
    void vm.closed.then(() => {
      if (this.debuggee !== debuggee) return;
      this.debuggee = this.shown = undefined;
      if (!this.isReplaced) state.forgetVm(this.request);
    });
    // Not waited for while the client is still to send filters of its own.
    const filtered = debuggee.exceptions.setFilters(state.exceptionFilters).catch(ifVmGone);
    const hopping = this.recordsAsyncStacks && debuggee.asyncStacks.start(this.request);
    const recorded = Promise.resolve(hopping).then(() => this.record(debuggee));
    await Promise.all([state.breakpoints.bindTo(debuggee), state.isConfigured && filtered, recorded]);
    return debuggee;
  }

  private async record({ history, localPort }: Debuggee): Promise<void> {
    const { client } = this.state;
    const problem = this.common.record ? await history.start(this.request, localPort !== undefined) : undefined;
    if (problem) client.warn(`The program is not recorded, so there is no Step Back. ${problem}`);
    client.recording(history.isOn);
  }

  protected terminated(): void {
    this.sources?.close();
    if (!this.hasTerminated && !this.isReplaced) this.state.client.terminated();
    this.hasTerminated = true;
  }
}
