import type { Debuggee } from '../debug/debuggee';
import type { Stop } from '../debug/threads/stop';
import { ifVmGone } from '../jdwp/errors';
import { NoAgent } from '../target/dialer';
import { Cancelled, UserError } from '../util/errors';
import type { RequestContext } from './client';
import { AttachRun } from './runs/attachRun';
import { LaunchRun } from './runs/launchRun';
import type { Run } from './runs/run';
import type { SnapshotRun } from './snapshot/snapshotRun';
import { SessionState } from './state';

export function noProgram(): UserError {
  return new UserError('No JVM is being debugged.', 'noProgram');
}

/** What an operation is called with. */
export interface SessionCall extends RequestContext {
  readonly session: Session;
}

/** The life of one debugging session, for any client. What can be done in it is in `operations/`. */
export class Session extends SessionState {
  run: Run | undefined;
  /** Set while the target can only be looked at. */
  snapshot: SnapshotRun | undefined;

  get debuggee(): Debuggee {
    if (this.run?.debuggee) return this.run.debuggee;
    throw this.snapshot?.refusal() ?? noProgram();
  }

  stopOf(thread: number): Promise<Stop> {
    const { history, stops } = this.debuggee;
    const id = this.threads.idOf(thread);
    return history.visit?.stopOf(id) ?? stops.of(id);
  }

  /** For a frame or a variable whose life has ended. */
  gone(what: string): Cancelled {
    const why = this.snapshot ? 'not in the current snapshot' : 'no longer available: its thread has resumed';
    return new Cancelled(`That ${what} is ${why}.`);
  }

  /** `given` has launch.json's attributes. A JVM that waits for its debugger runs after `configured`. */
  async begin(request: Run['request'], given: object, context: RequestContext): Promise<void> {
    if (this.run) throw new UserError('This session already has a program. Start a new session for another.');
    await this.start(this.runFor(request, given), context).catch(async (error: unknown) => {
      const failed = this.run;
      this.run = this.snapshot = undefined;
      if (failed) failed.isReplaced = true;
      await failed?.end(undefined);
      throw error;
    });
  }

  configured(context: RequestContext): void {
    this.isConfigured = true;
    context.afterwards(() => void this.run?.proceed().catch(ifVmGone));
  }

  async restart(given: object | undefined, context: RequestContext): Promise<void> {
    const previous = this.run;
    if (!previous) throw new UserError('There is nothing to restart.', 'noProgram');
    const run = this.runFor(previous.request, given ?? previous.given);
    previous.isReplaced = true;
    const ended = previous.end(undefined).then(() => this.forgetVm(previous.request));
    await this.start(run, context, ended).catch((error: unknown) => {
      // After the answer, which says why.
      const failed = run.isReplaced || run.isEnding ? run : this.run;
      setImmediate(() => void failed?.end(undefined).catch(ifVmGone));
      throw error;
    });
  }

  /** Asks the program to end, and kills it when called again. */
  async terminate(): Promise<void> {
    await this.run?.terminate();
  }

  /** By default, a launched program is ended and an attached one runs on. */
  async disconnect(endsProgram?: boolean): Promise<void> {
    await this.run?.end(endsProgram);
  }

  /** Without `text`, ends the program's input. */
  writeInput(text: string | undefined): void {
    const write = this.run?.program?.writeInput;
    if (!write)
      throw new UserError(
        'Only a program launched in the internalConsole, without "stdin", takes its input from the debugger.',
      );
    write(text);
  }

  private runFor(request: Run['request'], given: object): Run {
    const run = request === 'launch' ? new LaunchRun(this, given) : new AttachRun(this, given);
    this.updateSettings((given as { settings?: unknown }).settings);
    return run;
  }

  private async start(
    run: Run,
    context: RequestContext,
    after?: Promise<unknown>,
    snapshot?: SnapshotRun,
  ): Promise<void> {
    [this.run, this.snapshot] = [run, snapshot];
    try {
      await run.start(context, after);
    } catch (error) {
      if (error instanceof NoAgent) return this.startReadOnly(run, context);
      throw error;
    }
    const agent = run.debuggee?.vm.agent;
    if (agent) this.client.connected((capability) => agent.can(capability));
    context.afterwards(() => void run.proceed().catch(ifVmGone));
  }

  /** Takes the place of an attach that found no agent to speak to. */
  private async startReadOnly(attach: Run, context: RequestContext): Promise<void> {
    const snapshots = await import('./snapshot/snapshotRun');
    if (attach.isEnding) throw new Cancelled('Cancelled.');
    attach.sources?.close();
    const snapshot = new snapshots.SnapshotRun(this, attach.given);
    await this.start(snapshot, context, undefined, snapshot);
  }
}
