import { ThreadReference } from '../../jdwp/commands/threads';
import { ifGone, isJdwpError, orElse } from '../../jdwp/errors';
import type { FrameId, Location, ThreadId } from '../../jdwp/ids';
import { Deferred, ended, lazy, PromiseCache, ReadWriteLock } from '../../util/async';
import { Cancelled, required, UserError } from '../../util/errors';
import type { PastHeap } from '../heap/pastHeap';
import { ReadAhead } from '../heap/readAhead';
import type { Mirrors } from '../mirrors';

interface RawFrame {
  readonly id: FrameId;
  readonly location: Location;
}

/** Runs `read` while a thread stands still. */
export type WhileStill = <T>(thread: ThreadId, read: () => Promise<T>) => Promise<T>;

export const PAGE = 32;
export const PAST_STACK_END = ['INVALID_INDEX', 'INVALID_LENGTH', 'NO_MORE_FRAMES', 'ILLEGAL_ARGUMENT'] as const;

/** A thread for as long as it stays suspended. It keeps the reads of its stack apart from the calls that run on it. */
export class SuspendedThread {
  private readonly lock = new ReadWriteLock();
  private readonly frameIds = new PromiseCache<number, FrameId>();
  private readonly waitingForIdle: (() => void)[] = [];
  private readonly readsBeneath = new Set<Promise<unknown>>();
  private nextCall: Deferred | undefined;
  private depthBeforeCalls: (() => Promise<number>) | undefined;
  private readAhead: ReadAhead | undefined;
  private isTopIdKnown = false;
  private exclusiveTasks = 0;

  /** Set if this is the thread at an earlier time. Each call gives a new look at the heap of that time. */
  readonly past: (() => PastHeap) | undefined;
  /** Only a thread that stopped at an event can run calls. */
  isAtEvent = false;
  isCalling = false;
  /** Its call was given up, and is left to end by itself. */
  isInLeftCall = false;
  /** How many of its calls a spare thread has made in its place. */
  callsOnSpare = 0;
  isReleased = false;

  constructor(
    readonly vm: Mirrors,
    readonly id: ThreadId,
    private readonly whileStill: WhileStill,
  ) {}

  get reads(): ReadAhead {
    return (this.readAhead ??= new ReadAhead(this.vm.heap));
  }

  frameCount = lazy(() => this.readFrameCount());

  /** A thread may be paused in a probe, whose frames are passed over as those of a call are. It is not `isAtEvent` there. */
  readonly probeFrames = lazy(async () => (await this.hiddenFrames()).length);
  private readonly hiddenFrames = lazy(() => this.readHiddenFrames());

  /** The frames that are passed over, if they are those of one of the recording's hooks. */
  async hookFrames(): Promise<readonly Location[]> {
    const hidden = await this.hiddenFrames();
    return hidden.slice(-1).some(({ type }) => this.vm.threads.hookTypes.has(type)) ? hidden : [];
  }

  /** Runs a command that needs a frame's id. Ids change with every call, and depths do not. */
  withFrameId<T>(depth: number, use: (frame: FrameId) => Promise<T>): Promise<T> {
    return this.read(async (above) => {
      return use(await (above === undefined ? this.frameId(depth) : this.readFrameId(depth + above)));
    });
  }

  /** The same for a command that only reads, and so may be tried with a guessed id. */
  readingFrame<T>(depth: number, use: (frame: FrameId) => Promise<T>): Promise<T> {
    return this.read(async (above) => {
      if (above !== undefined) return use(await this.readFrameId(depth + above));
      const guess = depth === 0 && !this.isTopIdKnown ? this.vm.frameIds.top(this.id) : undefined;
      if (!guess) return use(await this.frameId(depth));
      if (!guess.wasRight) this.frameId(0).catch(ifGone);
      return use(guess.id).catch(async (error: unknown) => {
        if (!isJdwpError(error, 'INVALID_FRAMEID')) throw error;
        return use(await this.frameId(0));
      });
    });
  }

  private frameId(depth: number): Promise<FrameId> {
    return this.frameIds.get(depth, () => this.readFrameId(depth));
  }

  private async readFrameId(depth: number): Promise<FrameId> {
    return required((await this.readFrames(depth, 1))[0], 'frame').id;
  }

  /** Runs a task that no frame access or other such task may overlap. */
  exclusively<T>(task: () => Promise<T>): Promise<T> {
    if (this.isInLeftCall)
      return Promise.reject(new UserError('The thread is still in a call that was given up. Continue it first.'));
    this.exclusiveTasks++;
    return this.lock
      .write(async () => {
        if (this.readsBeneath.size > 0) await Promise.all(this.readsBeneath);
        this.checkHeld();
        return task();
      })
      .finally(() => {
        if (--this.exclusiveTasks === 0) for (const action of this.waitingForIdle.splice(0)) action();
      });
  }

  /** Marks the time in which the thread runs code for the debugger. Only within `exclusively`. */
  async calling<T>(send: () => Promise<T>): Promise<T> {
    if (this.readsBeneath.size > 0) await Promise.all(this.readsBeneath);
    // Asked now, because frames can be found underneath a call only by counting from the bottom.
    this.frameCount = this.depthBeforeCalls ??= lazy(() => this.vm.agent.send(ThreadReference.FrameCount, this.id));
    this.frameCount().catch(ifGone);
    this.isCalling = true;
    this.nextCall?.resolve();
    this.nextCall = undefined;
    this.vm.heap.changes++;
    try {
      return await send();
    } finally {
      this.vm.heap.changes++;
      this.frameIds.clear();
      this.isTopIdKnown = false;
      this.vm.frameIds.resumed(this.id);
      this.isCalling = false;
    }
  }

  whenIdle(action: () => void): void {
    if (this.exclusiveTasks === 0) action();
    else this.waitingForIdle.push(action);
  }

  /** After frames were popped, all that is known about the stack is wrong. */
  forgetStack(): void {
    this.frameIds.clear();
    this.depthBeforeCalls = undefined;
    this.frameCount = lazy(() => this.readFrameCount());
  }

  checkHeld(): void {
    if (this.isReleased) throw new Cancelled('The thread has resumed.');
  }

  protected readRange(start: number, count: number): Promise<readonly RawFrame[]> {
    return this.read((above) => this.readFrames(start + (above ?? 0), count));
  }

  private async readHiddenFrames(): Promise<readonly Location[]> {
    const stack = this.mayBeInProbe ? await this.vm.threads.stack(this.id) : [];
    return stack.slice(0, this.vm.threads.probeFramesIn(stack));
  }

  private get mayBeInProbe(): boolean {
    return !this.isAtEvent && this.vm.threads.probeTypes.size > 0;
  }

  private readFrameCount(): Promise<number> {
    return this.read(async (above) => (await this.vm.threads.frameCount(this.id)) - (above ?? 0));
  }

  protected readPage(number: number): Promise<readonly RawFrame[]> {
    return this.read(async (above) => {
      const start = number * PAGE + (above ?? 0);
      // The agent refuses a range that runs past the stack's end, and asking for the depth first costs a round trip.
      const pastEnd = orElse(undefined, ...PAST_STACK_END);
      const isLikelyLast = (this.vm.threads.lastDepths.get(this.id) ?? Infinity) < start + 2 * PAGE;
      const whole = isLikelyLast ? undefined : await this.readFrames(start, PAGE).catch(pastEnd);
      const frames = (whole ?? (await this.readFrames(start, -1).catch(pastEnd)) ?? []).slice(0, PAGE);
      if (above === undefined)
        frames.forEach(({ id }, at) => void this.frameIds.get(start + at, () => Promise.resolve(id)));
      return frames;
    });
  }

  private async readFrames(start: number, count: number): Promise<readonly RawFrame[]> {
    const frames = await this.vm.agent.send(ThreadReference.Frames, { thread: this.id, start, count });
    if (start > 0 || !frames[0] || this.isCalling || this.isReleased) return frames;
    if (!this.isTopIdKnown) this.vm.frameIds.learn(this.id, frames[0].id);
    this.isTopIdKnown = true;
    return frames;
  }

  /**
   * A call may never end, so a read does not wait for one, but looks beneath it. `task` is told how many frames of the
   * call lie above ours, or undefined if there is no call.
   */
  private async read<T>(task: (above: number | undefined) => Promise<T>): Promise<T> {
    this.checkHeld();
    if (this.exclusiveTasks === 0)
      return this.lock.read(async () => {
        const above = this.mayBeInProbe ? await this.probeFrames() : 0;
        this.checkHeld();
        return task(above || undefined);
      });
    if (!this.isCalling) {
      await Promise.race([
        (this.nextCall ??= new Deferred()).promise,
        new Promise<void>((idle) => this.whenIdle(idle)),
      ]);
      return this.read(task);
    }
    const result = this.whileStill(this.id, async () => {
      const asking = this.vm.agent.send(ThreadReference.FrameCount, this.id);
      const [now, before] = await Promise.all([asking, this.frameCount()]);
      return task(now - before);
    });
    const done: Promise<unknown> = ended(result).then(() => this.readsBeneath.delete(done));
    this.readsBeneath.add(done);
    return result;
  }
}
