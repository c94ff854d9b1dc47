import { ifCannotRun, ifGone } from '../../jdwp/errors';
import { isLibraryUri } from '../../sources/library/address';
import { lazy } from '../../util/async';
import type { Frame } from '../../vm/threads/frame';
import { callerRowsOf, levelFramesOf } from '../../vm/threads/levelFrames';
import { PAGE } from '../../vm/threads/suspendedThread';
import type { Debuggee } from '../debuggee';
import { unwoundFrames } from '../exceptions/exceptionDetails';
import { UnwoundFrame } from '../exceptions/unwoundFrame';
import { positionOf } from '../frames';
import { depthAt, glueDepths } from '../glueFrames';
import { hopsOf } from '../hops/hops';
import type { Stop } from '../threads/stop';
import { Inspector } from '../values/inspector';
import { framesOfHops } from './hopFrames';

export interface StackPage {
  readonly frames: readonly Frame[];
  /** With the top frame alone, it may leave out what only a later page reads. */
  readonly total: number;
}

/** Further down, a frame is one row whatever is inlined in it, since a stack that has overflowed is slow to fetch. */
const MAX_SPLIT = 500;

const stacks = new WeakMap<Stop, ShownStack>();

/** A stop's rows in the Call Stack: the frames that an exception has left, the thread's own, and those of its hops. */
export class ShownStack {
  private hopRows: number | undefined;
  /** Only then are frames read that no page has asked for, to count the inlined calls in them. */
  private hasKotlin = false;

  private constructor(
    private readonly debuggee: Debuggee,
    private readonly stop: Stop,
  ) {}

  static of(debuggee: Debuggee, stop: Stop): ShownStack {
    const stack = stacks.get(stop) ?? new ShownStack(debuggee, stop);
    stacks.set(stop, stack);
    return stack;
  }

  async page(start: number, count: number): Promise<StackPage> {
    const end = start + count;
    const unwound = this.stop.cause?.exception?.metAt ? await this.unwound() : [];
    // What is live at a thread's end is only the JVM's call of the handler.
    const hasEnded = this.stop.cause?.exception?.metAt === 'thread end' && unwound.length > 0;
    const live = hasEnded
      ? { frames: [], total: 0 }
      : await this.live(Math.max(0, start - unwound.length), Math.max(0, end - unwound.length));
    const frames = [...unwound.slice(start, end), ...live.frames];
    const own = unwound.length + live.total;
    // An editor shows the stop as soon as it has the top frame, and asks for the rest after that.
    if (end === 1 && own > 1) return { frames, total: own + (this.hopRows ?? 0) };
    const hops = await this.hops();
    // A stack that is too deep to read at once comes in shorter pages, which must leave no gap.
    const isShort = start + frames.length < own;
    const rest = isShort ? [] : hops.slice(Math.max(0, start - own), Math.max(0, end - own));
    return { frames: [...frames, ...rest], total: own + hops.length };
  }

  private async live(start: number, end: number): Promise<StackPage> {
    const { thread } = this.stop;
    const hidden = await glueDepths(thread);
    const read = async (from: number, to: number): Promise<Frame[]> => {
      const [first, last] = [depthAt(from, hidden), depthAt(to, hidden)];
      const frames = last > first ? await thread.affordableFrames(first, last - first) : [];
      return frames.filter((frame) => !hidden.includes(frame.depth));
    };
    const [above, frames, depth] = await Promise.all([
      start <= 4 * PAGE ? read(0, start) : [],
      read(start, end),
      thread.frameCount(),
    ]);
    const total = depth - hidden.length;
    this.hasKotlin ||= await hasKotlin([...above, ...frames.slice(0, MAX_SPLIT)]);
    if (!this.hasKotlin) return { frames, total };

    const split = await read(0, end === 1 ? 1 : MAX_SPLIT);
    const rowsOf = async (frame: Frame): Promise<readonly Frame[]> =>
      (await (frame.depth === 0 ? levelFramesOf : callerRowsOf)(frame).catch(ifGone)) ?? [frame];
    const [top = [], ...below] = await Promise.all(split.map(rowsOf));
    const rows = [...(await this.fromWhereStepped(top)), ...below.flat()];
    const added = rows.length - split.length;
    const rest = await read(Math.max(start, rows.length) - added, Math.min(end - added, total));
    return { frames: [...rows.slice(start, end), ...rest], total: total + added };
  }

  /** A step that returns into a library's inline function has, to the user, returned to the line that calls it. */
  private async fromWhereStepped(levels: readonly Frame[]): Promise<readonly Frame[]> {
    if (levels.length < 2 || this.stop.cause?.reason !== 'step') return levels;
    const { sources } = this.debuggee.context;
    const positions = levels.map(({ method, location }) => positionOf(method, location.index, sources, 'search', true));
    const first = (await Promise.all(positions)).findIndex(({ path }) => path && !isLibraryUri(path));
    return levels.slice(Math.max(0, first));
  }

  private readonly unwound = lazy(async (): Promise<Frame[]> => {
    const { debuggee, stop } = this;
    const recorded = (await unwoundFrames(new Inspector(debuggee, stop, stop.signal)).catch(ifCannotRun)) ?? [];
    return UnwoundFrame.allOf(stop, recorded);
  });

  private readonly hops = lazy(async (): Promise<Frame[]> => {
    const { thread } = this.stop;
    const frames = await framesOfHops(thread, await hopsOf(this.debuggee, this.stop));
    this.hopRows = frames.length;
    return frames;
  });
}

/** What describes the frames is asked for at the same time, so that this takes no round trip of its own. */
async function hasKotlin(frames: readonly Frame[]): Promise<boolean> {
  const methods = [...new Set(frames.map(({ method }) => method))];
  const verdicts = methods.map(async (method) => {
    const { owner } = method;
    return (await Promise.all([owner.isKotlin(), owner.name(), method.info(), method.lines()]).catch(ifGone))?.[0];
  });
  return (await Promise.all(verdicts)).includes(true);
}
