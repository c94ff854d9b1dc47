import { setImmediate } from 'node:timers/promises';
import { readAttach, type AttachConfig } from '../config/attributes';
import { escapeUnprintable } from '../java/literals';
import { isVmGone } from '../jdwp/errors';
import { sourcesOf } from '../project/sourceFolders';
import { SourceFinder } from '../sources/sourceFinder';
import { attach, dialerFor, timeoutOf, type AttachHost } from '../target/attach';
import type { Dialer } from '../target/dialer';
import { settlesWithin } from '../util/async';
import { ignore, messageOf } from '../util/errors';
import { startHeartbeat } from '../vm/heartbeat';
import { resumeStrays } from '../vm/threads/strayThreads';
import type { Adapter } from './adapter';
import type { RequestContext } from './handler';
import { HOOKS_MS, loadDebugging, Run, TERMINATED } from './run';

export class AttachRun extends Run implements AttachHost {
  private readonly dial: Dialer;
  private isTerminating = false;
  private isProject = false;
  private requestSeq: number | undefined;
  private endProgress: (() => void) | undefined;

  constructor(
    adapter: Adapter,
    given: object,
    private readonly config: AttachConfig = readAttach(given),
  ) {
    super(adapter, 'attach', given, config);
    this.dial = dialerFor(config, this);
  }

  protected async open({ seq }: RequestContext, signal: AbortSignal): Promise<void> {
    this.requestSeq = seq;
    const { folders, isProject } = await sourcesOf(this.config);
    this.isProject = isProject;
    this.sources = new SourceFinder(folders);
    await this.connect(this.sources, timeoutOf(this.config), signal).finally(() => (this.requestSeq = undefined));
  }

  async terminate(): Promise<void> {
    await this.abandonStart();
    const { debuggee } = this;
    if (!debuggee) return this.terminated();
    if (this.isTerminating) return debuggee.vm.halt(TERMINATED);
    this.isTerminating = true;
    await debuggee.prepareShutdown();
    debuggee.exit(TERMINATED).catch(() => debuggee.vm.halt(TERMINATED));
    debuggee.resumeIfShutdownStalls(debuggee.vm.closed);
  }

  async end(terminateDebuggee = this.isTerminating): Promise<void> {
    await this.abandonStart();
    const { debuggee } = this;
    if (terminateDebuggee && debuggee) {
      await this.terminate();
      if (!(await settlesWithin(debuggee.vm.closed, HOOKS_MS))) await debuggee.vm.halt(TERMINATED);
    } else await debuggee?.detach();
    this.terminated();
  }

  say(text: string): void {
    this.adapter.client.say(text);
  }

  onWaiting(state: string): void {
    this.say(state);
    this.endProgress?.();
    this.endProgress = this.adapter.client.progress(state, this.requestSeq);
  }

  private async connect(sources: SourceFinder, timeout: number, signal: AbortSignal): Promise<void> {
    const attaching = attach(this.dial, timeout, signal, this).finally(() => {
      this.endProgress?.();
      this.endProgress = undefined;
    });
    // Loading blocks, so the handshake gets two turns of the event loop to go out first.
    const loading = setImmediate()
      .then(() => setImmediate())
      .then(loadDebugging);
    sources.indexed().catch(ignore);
    const [vm, debugging] = await Promise.all([attaching, loading]);
    const { linkTimeout } = this.adapter.settings;
    if (linkTimeout > 0) startHeartbeat(vm.agent, linkTimeout, (text) => this.say(text));
    const sayResumed = (name: string): void =>
      this.say(`Resumed the thread "${escapeUnprintable(name)}", which an earlier debugger had left suspended.`);
    resumeStrays(vm, (thread) => void vm.threads.name(thread).then(sayResumed, ignore)).catch(ignore);
    const debugged = this.debug(debugging, vm, sources);
    void vm.closed.then((reason) => this.lost(reason, sources));
    const target = { vm, isProject: this.isProject, folders: sources.folders };
    const toolchain = debugging.attachedToolchain(this.config, target, this.adapter);
    this.hotSwap = new debugging.HotSwap(await debugged, this.adapter.breakpoints, toolchain);
  }

  private async lost(reason: Error, sources: SourceFinder): Promise<void> {
    if (this.ending.signal.aborted) return this.terminated();
    this.say(reason.message);
    if (!this.config.reconnect) return this.terminated();
    try {
      await this.adapter.breakpoints.bindTo(undefined);
      await this.connect(sources, Infinity, this.ending.signal);
      this.say('Reconnected to the JVM.');
      await this.proceed();
    } catch (error) {
      // A JVM that has gone again is already being waited for.
      if (isVmGone(error)) return;
      if (!this.ending.signal.aborted) this.say(messageOf(error));
      this.terminated();
    }
  }
}
