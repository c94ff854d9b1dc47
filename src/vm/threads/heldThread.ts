import { ThreadReference } from '../../jdwp/commands/threads';
import { isJdwpError } from '../../jdwp/errors';
import type { FrameId, Location, ThreadId } from '../../jdwp/ids';
import { Deferred, lazy, PromiseCache, ReadWriteLock, settlesWithin } from '../../util/async';
import { Cancelled, ignore, required, UserError } from '../../util/errors';
import { Frame } from './frame';
import { ReadAhead } from '../heap/readAhead';
import type { Vm } from '../vm';

const PAGE = 32;
/** How long a read waits for a call to end before it looks underneath the call instead. */
const PATIENCE_MS = 200;

interface RawFrame {
  readonly id: FrameId;
  readonly location: Location;
}

/** A thread for as long as it stays suspended: its stack, and the right to run calls on it. */
export class HeldThread {
  private readonly lock = new ReadWriteLock();
  private readonly pages = new PromiseCache<number, readonly RawFrame[]>();
  private readonly frameIds = new PromiseCache<number, FrameId>();
  private readonly known = new Map<number, Frame>();
  private readonly beforeRedefinition = new Map<number, Frame>();
  private readonly waitingForIdle: (() => void)[] = [];
  private readAhead: ReadAhead | undefined;
  private isTopIdKnown = false;
  private exclusiveTasks = 0;
  /** Resolves when the call now in the target ends. */
  private call: Deferred | undefined;

  /** Only a thread that stopped at an event can run calls. */
  isAtEvent = false;
  isReleased = false;

  constructor(
    readonly vm: Vm,
    readonly id: ThreadId,
  ) {}

  get reads(): ReadAhead {
    return (this.readAhead ??= new ReadAhead(this.vm));
  }

  get isCalling(): boolean {
    return this.call !== undefined;
  }

  frameCount = lazy(() => this.readFrameCount());

  /** Records where an event found the thread, so that the top frame is known without asking. */
  foundAt(location: Location): Frame {
    return this.frameFor(0, location);
  }

  async frame(depth: number): Promise<Frame> {
    const frame = this.known.get(depth) ?? (await this.frames(depth, 1))[0];
    if (!frame) throw new UserError('The thread has no Java frame there.');
    return frame;
  }

  /** Up to `count` frames from depth `start`, or all of them. */
  async frames(start = 0, count = Infinity): Promise<Frame[]> {
    const top = this.known.get(0);
    if (top && start === 0 && count === 1) return [top];
    const end = count > PAGE * 4 ? Math.min(start + count, await this.frameCount()) : start + count;
    // The agent walks the stack from its top for each request, so many pages would take quadratic time.
    if (end - start > PAGE * 4) {
      const all = await this.read((above) => this.readFrames(start + (above ?? 0), end - start));
      return all.map(({ location }, index) => this.frameFor(start + index, location));
    }
    const first = Math.floor(start / PAGE);
    const numbers = Array.from({ length: Math.max(0, Math.ceil(end / PAGE) - first) }, (_, index) => first + index);
    const raw = (
      await Promise.all(numbers.map((number) => this.pages.get(number, () => this.readPage(number))))
    ).flat();
    return raw
      .slice(start - first * PAGE, end - first * PAGE)
      .map(({ location }, index) => this.frameFor(start + index, location));
  }

  /** The same, but fewer where reading them all would hold up the JVM for long. */
  async affordableFrames(start = 0, count = Infinity): Promise<Frame[]> {
    const { threads } = this.vm;
    const isCheap = count <= PAGE || !threads.readsFramesSlowly;
    return this.frames(start, isCheap ? count : Math.min(count, threads.affordableFrames(await this.frameCount())));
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
      if (!guess.wasRight) this.frameId(0).catch(ignore);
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
    this.exclusiveTasks++;
    return this.lock
      .write(() => {
        this.checkHeld();
        return task();
      })
      .finally(() => {
        if (--this.exclusiveTasks === 0) for (const action of this.waitingForIdle.splice(0)) action();
      });
  }

  /** Marks the time in which the thread runs code for the debugger. Only within `exclusively`. */
  async calling<T>(send: () => Promise<T>): Promise<T> {
    // Asked now, because frames can be found underneath a call only by counting from the bottom.
    this.frameCount = this.depthBeforeCalls ??= lazy(() => this.vm.agent.send(ThreadReference.FrameCount, this.id));
    this.frameCount().catch(ignore);
    const call = (this.call = new Deferred());
    this.vm.heap.changes++;
    try {
      return await this.vm.exitGuard.during(send);
    } finally {
      this.vm.heap.changes++;
      this.frameIds.clear();
      this.isTopIdKnown = false;
      this.vm.frameIds.resumed(this.id);
      this.call = undefined;
      call.resolve();
    }
  }

  private depthBeforeCalls: (() => Promise<number>) | undefined;

  whenIdle(action: () => void): void {
    if (this.exclusiveTasks === 0) action();
    else this.waitingForIdle.push(action);
  }

  /** After a redefinition, the JVM no longer says which method a frame in replaced code runs. */
  forgetCode(): void {
    for (const [depth, frame] of this.known) if (!frame.method.isObsolete) this.beforeRedefinition.set(depth, frame);
    this.forgetFrames();
  }

  /** The frame at this depth as it was before its code was replaced, if it had been looked at. */
  formerFrame(depth: number): Frame | undefined {
    return this.beforeRedefinition.get(depth);
  }

  /** After frames were popped, all that is known about the stack is wrong. */
  forgetStack(): void {
    this.beforeRedefinition.clear();
    this.forgetFrames();
  }

  private forgetFrames(): void {
    this.pages.clear();
    this.frameIds.clear();
    this.known.clear();
    this.depthBeforeCalls = undefined;
    this.frameCount = lazy(() => this.readFrameCount());
  }

  checkHeld(): void {
    if (this.isReleased) throw new Cancelled('The thread has resumed.');
  }

  private frameFor(depth: number, location: Location): Frame {
    let frame = this.known.get(depth);
    if (!frame) this.known.set(depth, (frame = new Frame(this, depth, location)));
    return frame;
  }

  private readFrameCount(): Promise<number> {
    return this.read(async (above) => (await this.vm.threads.frameCount(this.id)) - (above ?? 0));
  }

  private readPage(number: number): Promise<readonly RawFrame[]> {
    return this.read(async (above) => {
      const start = number * PAGE + (above ?? 0);
      // The agent refuses a range that runs past the stack's end, and asking for the depth first costs a round trip.
      const pastEnd = (error: unknown): undefined => {
        if (!isJdwpError(error, 'INVALID_INDEX', 'INVALID_LENGTH', 'NO_MORE_FRAMES', 'ILLEGAL_ARGUMENT')) throw error;
      };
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

  /** `task` is told how many frames of a call in progress lie above ours, or undefined if there is no call. */
  private async read<T>(task: (above: number | undefined) => Promise<T>): Promise<T> {
    this.checkHeld();
    let isTaken = false;
    const turn = new Deferred();
    const inTurn = this.lock.read(async () => {
      if (isTaken) return undefined as T;
      isTaken = true;
      turn.resolve();
      this.checkHeld();
      return task(undefined);
    });
    while (this.exclusiveTasks > 0 && !(await settlesWithin(turn.promise, PATIENCE_MS))) {
      if (!this.call || isTaken) continue;
      isTaken = true;
      return this.vm.suspensions.whileStill(this.id, async () => {
        const [now, before] = await Promise.all([
          this.vm.agent.send(ThreadReference.FrameCount, this.id),
          this.frameCount(),
        ]);
        return task(now - before);
      });
    }
    return inTurn;
  }
}
