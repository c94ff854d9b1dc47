import { ThreadStatus } from '../../jdwp/constants';
import { ifGone, isGone } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { Deferred, ended, PromiseCache, settlesWithin } from '../../util/async';
import { Cancelled, UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import type { StopCause } from '../../vm/events/stopCause';
import type { HeldThread } from '../../vm/threads/frame';
import type { Hold } from '../../vm/threads/suspensions';
import type { Vm } from '../../vm/vm';
import type { DebugListener } from '../context';
import { arrivalAt, callerOf, resumePoints } from '../stepping/resumePoints';
import { StepRequests } from '../stepping/stepRequests';
import { Stop } from './stop';

/** A thread that waits for another's static initializer counts as running, and never moves. */
const [POLL_MS, MOST_POLLS] = [20, 50];
const [JUDGING_MS, JUDGING_TRIPS] = [2000, 20];

/** Which threads are stopped for the user. */
export class Stops {
  private readonly stops = new Map<ThreadId, Stop>();
  private readonly adopting = new PromiseCache<ThreadId, Stop>();
  private pausing: Promise<void> = Promise.resolve();
  /** The whole VM stands still, and Continue resumes all of it. */
  isAllStopped = false;
  /** The thread that the user was last taken to, or has last looked at or stepped. */
  followed: ThreadId | undefined;

  constructor(
    private readonly vm: Vm,
    private readonly listener: DebugListener,
    private readonly on: {
      /** Before a thread is looked at that no event has stopped. */
      pausing(): Promise<unknown>;
      /** The user has asked for a pause, of whichever thread. */
      paused(): void;
      /** A thread that the user could see is about to run. */
      running(): void;
      halting(thread: ThreadId): void;
      stopped(thread: HeldThread): void;
      isStepping(thread: ThreadId): boolean;
    },
  ) {}

  get all(): Stop[] {
    return [...this.stops.values()];
  }

  isStopped(id: ThreadId): boolean {
    return this.stops.has(id) || (this.isAllStopped && this.vm.suspensions.isFrozenThread(id));
  }

  isAnyStopped(except?: ThreadId): boolean {
    return this.isAllStopped || [...this.stops.keys()].some((id) => id !== except);
  }

  async of(id: ThreadId): Promise<Stop> {
    if (!this.stops.has(id)) await this.pausing;
    // One whose event is being judged joins the others after that.
    if (this.isAllStopped && !this.stops.has(id) && !this.adopting.has(id))
      await settlesWithin(this.vm.suspensions.whenFree(id), this.vm.agent.allowing(JUDGING_MS, JUDGING_TRIPS));
    const stop = this.stops.get(id);
    if (stop) return stop;
    if (!this.isStopped(id)) throw new UserError('The thread is running. Pause it first.', 'running');
    return this.adopting.get(id, () => this.adopt(id).finally(() => this.adopting.delete(id)));
  }

  /** Shows a held thread to the user, in place of any stop that it had. */
  begin(hold: Hold, cause: StopCause): Stop {
    const { id } = hold.thread;
    const stop = new Stop(hold, cause, this.vm.pins);
    this.stops.get(id)?.end();
    this.stops.set(id, stop);
    if (cause.suspendAll) {
      this.isAllStopped = true;
      this.vm.suspensions.freeze();
      this.vm.heap.epoch++;
    }
    this.on.stopped(hold.thread);
    this.on.halting(id);
    const isInBackground = this.interrupts(id, cause);
    if (!isInBackground) this.followed = id;
    const show = (): void => this.listener.stopped(stop, cause.suspendAll ?? false, isInBackground);
    if (cause.detour && !isInBackground) cause.detour(show);
    else show();
    return stop;
  }

  /** Whether a stop comes unasked while the user is busy with another thread. One that stops them all ends that. */
  private interrupts(id: ThreadId, { reason, suspendAll }: StopCause): boolean {
    const { followed } = this;
    if (followed === undefined || followed === id || suspendAll || reason === 'pause') return false;
    return this.on.isStepping(followed) || this.stops.has(followed);
  }

  /** Resumes one thread, whatever the others do. */
  resume(id: ThreadId, beforeRun?: () => void): void {
    this.on.running();
    this.letRun(id, beforeRun);
  }

  /** By itself, only for a thread that runs nothing of the program's, and so leaves a view of the past true. */
  letRun(id: ThreadId, beforeRun?: () => void): void {
    const stop = this.stops.get(id);
    this.vm.heap.epoch++;
    this.stops.delete(id);
    if (!stop) return this.vm.suspensions.exemptFromFreeze(id);
    this.vm.calls.continued(stop.thread);
    stop.end(beforeRun);
  }

  resumeAll(except?: ThreadId): void {
    for (const id of this.stops.keys()) if (id !== except) this.resume(id);
    this.thaw();
  }

  /** Lets the threads run that stand still only because all do. */
  thaw(): void {
    this.on.running();
    this.vm.heap.epoch++;
    this.isAllStopped = false;
    for (const [id, stop] of this.stops) if (!stop.cause) this.resume(id);
    this.vm.suspensions.thaw();
  }

  /** Stops all threads with no word to the user. Returns what lets those run again that did before. */
  holdAll(): () => void {
    const wasAllStopped = this.isAllStopped;
    this.isAllStopped = true;
    this.vm.suspensions.freeze();
    this.vm.heap.epoch++;
    return () => void (wasAllStopped || this.thaw());
  }

  pause(id: ThreadId, suspendAll: boolean): Promise<void> {
    this.on.paused();
    const paused = this.halt(id, suspendAll);
    this.pausing = this.pausing.then(() => ended(paused));
    return paused;
  }

  /** A pause takes a few round trips, and a request that was sent after it must find it done. */
  pausesDone(): Promise<void> {
    return this.pausing;
  }

  private async halt(id: ThreadId, suspendAll: boolean): Promise<void> {
    const cause: StopCause = { reason: 'pause', suspendAll };
    const existing = this.stops.get(id);
    if (existing) {
      this.isAllStopped ||= suspendAll;
      if (suspendAll) this.vm.suspensions.freeze();
      existing.cause ??= cause;
      this.followed = id;
      return this.listener.stopped(existing, suspendAll);
    }
    this.on.halting(id);
    const hold = await this.moveToEvent(await this.hold(id));
    // A breakpoint may have been quicker.
    if (this.stops.has(id)) hold.release();
    else this.begin(hold, cause);
  }

  /**
   * Runs a task while a thread is stopped, at an event, or out of Java code. There it can be told to throw: on its way
   * to an event the agent would lose the exception or abort the JVM, and the recording's hooks would swallow it.
   */
  async whileSettled(id: ThreadId, task: (thread: HeldThread) => Promise<void>): Promise<void> {
    if (this.isStopped(id)) return this.vm.suspensions.whilePaused(id, task);
    const hold = await this.moveToEvent(await this.vm.suspensions.pause(id));
    await task(hold.thread).finally(() => hold.release());
  }

  private async hold(id: ThreadId): Promise<Hold> {
    const [hold] = await Promise.all([this.vm.suspensions.pause(id), this.on.pausing()]);
    return hold;
  }

  /** Only a thread that stopped at an event can run calls, so one that is running Java code moves on by one bytecode. */
  private async moveToEvent(hold: Hold): Promise<Hold> {
    const { thread } = hold;
    const isInJava = async (): Promise<boolean> => {
      const [status, frame] = await Promise.all([this.vm.threads.status(thread.id), thread.frame(0)]);
      return status === ThreadStatus.running && (await frame.method.instructions()).length > 0;
    };
    if (thread.isAtEvent || !(await isInJava().catch(expecting(isGone, UserError)))) return hold;
    const moved = new Deferred<Hold>();
    const requests: StepRequests = new StepRequests(this.vm, thread.id, () =>
      Promise.resolve(
        requests.isOver ? undefined : (requests.end(), moved.resolve(this.vm.suspensions.hold(thread.id))),
      ),
    );
    const frame = await thread.frame(0);
    const places = [arrivalAt(frame.method, frame.location.index), resumePoints(frame), callerOf(frame)];
    requests.breakAt((await Promise.all(places)).flat());
    requests.enterMethods([]);
    hold.release();
    const isRunning = async (): Promise<boolean> =>
      (await this.vm.threads.status(thread.id).catch(ifGone)) === ThreadStatus.running;
    let polls = 0;
    while (!(await settlesWithin(moved.promise, POLL_MS)) && (await isRunning()) && ++polls < MOST_POLLS);
    const hasMoved = requests.isOver;
    requests.end();
    return hasMoved ? moved.promise : this.vm.suspensions.pause(thread.id);
  }

  private async adopt(id: ThreadId): Promise<Stop> {
    const hold = await this.hold(id);
    const existing = this.stops.get(id);
    if (existing || !this.isAllStopped) {
      hold.release();
      if (existing) return existing;
      throw new Cancelled('The thread has resumed.');
    }
    const stop = new Stop(hold, undefined, this.vm.pins);
    this.stops.set(id, stop);
    return stop;
  }
}
