import { readAttach, type AttachConfig } from '../../config/attributes';
import type { Debuggee } from '../../debug/debuggee';
import { codeFor } from '../../debug/failureText';
import { HotSwap } from '../../debug/redefinition/hotSwap';
import { systemProperty } from '../../debug/values/systemProperty';
import { escapeUnprintable } from '../../java/literals';
import { ifCannotRun, ifGone, type ConnectionClosed } from '../../jdwp/errors';
import { sourcesOf } from '../../project/sourceFolders';
import { SourceFinder } from '../../sources/sourceFinder';
import { attach, dialerFor, timeoutOf } from '../../target/attach';
import { handedOver } from '../../target/debugTerminal/handover';
import type { AttachHost, Dialer } from '../../target/dialer';
import { addressIn, openPortWarning } from '../../target/local/agentOptions';
import type { LocalJvm } from '../../target/local/localJvms';
import { settlesWithin } from '../../util/async';
import { messageOf, required } from '../../util/errors';
import { unexpected } from '../../util/failures';
import { startHeartbeat } from '../../vm/heartbeat';
import { resumeStrays } from '../../vm/threads/strayThreads';
import type { RequestContext } from '../client';
import type { SessionState } from '../state';
import { HOOKS_MS, Run, TERMINATED } from './run';
import { attachedToolchain } from './toolchains';

const LONGEST_PATH = 4096;

export class AttachRun extends Run implements AttachHost {
  private readonly dial: Dialer;
  private isTerminating = false;
  /** Undefined during a reconnect, which no call waits for. */
  private asking: RequestContext | undefined;
  private endProgress: (() => void) | undefined;
  private woken: LocalJvm | undefined;

  constructor(
    state: SessionState,
    given: object,
    private readonly config: AttachConfig = readAttach(given),
  ) {
    super(state, 'attach', given, config);
    this.dial = handedOver(given) ?? dialerFor(config, this);
  }

  protected async open(context: RequestContext, signal: AbortSignal): Promise<void> {
    this.asking = context;
    this.sources = new SourceFinder((await sourcesOf(this.config)).folders);
    await this.connect(this.sources, timeoutOf(this.config), signal).finally(() => (this.asking = undefined));
  }

  async terminate(): Promise<void> {
    await this.abandonStart();
    const { debuggee } = this;
    if (!debuggee) return this.terminated();
    if (this.isTerminating) return debuggee.vm.halt(TERMINATED);
    this.isTerminating = true;
    await debuggee.prepareShutdown();
    debuggee.exit(TERMINATED).catch((error: unknown) => ifCannotRun(error) ?? debuggee.vm.halt(TERMINATED));
    debuggee.resumeIfShutdownStalls(debuggee.vm.closed);
  }

  async end(endsProgram = this.isTerminating): Promise<void> {
    await this.abandonStart();
    await settlesWithin(this.state.finishProfile(), HOOKS_MS);
    const { debuggee } = this;
    if (endsProgram && debuggee) {
      await this.terminate();
      if (!(await settlesWithin(debuggee.vm.closed, HOOKS_MS))) await debuggee.vm.halt(TERMINATED);
    } else {
      await debuggee?.detach();
      const { woken } = this;
      // An agent that chose its own port chooses another now.
      if (debuggee && woken?.agent && !this.isReplaced)
        this.state.client.warn(openPortWarning(woken.pid, woken.agent, addressIn(woken.agent).port));
    }
    this.terminated();
  }

  say(text: string): void {
    this.state.client.say(text);
  }

  onWaiting(text: string): void {
    this.say(text);
    this.endProgress?.();
    this.endProgress = (this.asking ?? this.state.client).progress(text);
  }

  onWoken(jvm: LocalJvm, port: number): void {
    if (this.woken?.pid !== jvm.pid) this.state.client.warn(openPortWarning(jvm.pid, jvm.agent ?? {}, port));
    this.woken = jvm;
  }

  private async connect(sources: SourceFinder, timeout: number, signal: AbortSignal): Promise<void> {
    sources.indexed().catch(unexpected);
    const vm = await attach(this.dial, timeout, signal, this).finally(() => {
      this.endProgress?.();
      this.endProgress = undefined;
    });
    const { linkTimeout } = this.state.settings;
    if (linkTimeout > 0) startHeartbeat(vm.agent, linkTimeout, (text) => this.say(text));
    const sayResumed = (name: string): void =>
      this.say(`Resumed the thread "${escapeUnprintable(name)}", which an earlier debugger had left suspended.`);
    resumeStrays(vm, (thread) => void vm.threads.name(thread).then(sayResumed, ifGone)).catch(ifGone);
    const pid = Number(this.config.processId) || undefined;
    const debugged = this.debug(vm, sources, Boolean(this.config.processId), pid);
    const greeted = this.greet(required(this.debuggee, 'debuggee'));
    void vm.closed.then((reason) => this.lost(reason, sources, greeted));
    this.hotSwap = new HotSwap(await debugged, attachedToolchain(this.config, vm, sources.folders, this.state));
    // It takes some round trips.
    if (!vm.agent.isFar) await greeted;
  }

  /** Gives the JVM's process, whose folder and options cannot be learnt any more once it has crashed. */
  private async greet({ vm, localJvm }: Debuggee): Promise<LocalJvm | undefined> {
    const [{ tellOfAttach }, local] = await Promise.all([import('./attachReports'), localJvm()]);
    await tellOfAttach(this.state.client, this.config, vm, local);
    // Only Linux tells the folder of another process.
    return local && { ...local, cwd: local.cwd ?? (await systemProperty(vm, 'user.dir', LONGEST_PATH)) };
  }

  private async lost(
    reason: ConnectionClosed,
    sources: SourceFinder,
    local: Promise<LocalJvm | undefined>,
  ): Promise<void> {
    // A disconnect has its own last words.
    if (this.isEnding) return this.isTerminating ? this.terminated() : undefined;
    await (await import('./attachReports')).tellOfEnd(this.state.client, reason, await local);
    await this.state.finishProfile();
    if (!this.config.reconnect || this.isEnding) return this.terminated();
    try {
      await this.state.breakpoints.bindTo(undefined);
      await this.connect(sources, Infinity, this.ending.signal);
      this.say('Reconnected to the JVM.');
      await this.proceed();
    } catch (error) {
      // A JVM that has gone again is already being waited for.
      if (codeFor(error) === 'vmGone') return;
      if (!this.ending.signal.aborted) this.say(messageOf(error));
      this.terminated();
    }
  }
}
