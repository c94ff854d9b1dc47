import type { Location, ThreadId } from '../../jdwp/ids';
import { PromiseCache } from '../../util/async';
import { UserError } from '../../util/errors';
import type { Mirrors } from '../mirrors';
import { Frame, type HeldThread } from './frame';
import { PAGE, SuspendedThread, type WhileStill } from './suspendedThread';

/** Makes the frames of a suspended thread, and keeps them. */
export class StackedThread extends SuspendedThread implements HeldThread {
  private readonly pages = new PromiseCache<number, readonly { location: Location }[]>();
  private readonly known = new Map<number, Frame>();
  private readonly beforeRedefinition = new Map<number, Frame>();

  /** The very frame of an event, also where others see only those beneath it, as in a call or a probe. */
  static frameOfEvent(vm: Mirrors, thread: ThreadId, location: Location, whileStill: WhileStill): Frame {
    return Object.assign(new StackedThread(vm, thread, whileStill), { isAtEvent: true }).foundAt(location);
  }

  foundAt(location: Location): Frame {
    return this.frameFor(0, location);
  }

  async frame(depth: number): Promise<Frame> {
    const frame = this.known.get(depth) ?? (await this.frames(depth, 1))[0];
    if (!frame) throw new UserError('The thread has no Java frame there.');
    return frame;
  }

  async frames(start = 0, count = Infinity): Promise<Frame[]> {
    const top = this.known.get(0);
    if (top && start === 0 && count === 1) return [top];
    const end = count > PAGE * 4 ? Math.min(start + count, await this.frameCount()) : start + count;
    // The agent walks the stack from its top for each request, so many pages would take quadratic time.
    if (end - start > PAGE * 4) {
      return this.framesFor(start, await this.readRange(start, end - start));
    }
    const first = Math.floor(start / PAGE);
    const numbers = Array.from({ length: Math.max(0, Math.ceil(end / PAGE) - first) }, (_, index) => first + index);
    const pages = await Promise.all(numbers.map((number) => this.pages.get(number, () => this.readPage(number))));
    return this.framesFor(start, pages.flat().slice(start - first * PAGE, end - first * PAGE));
  }

  async affordableFrames(start = 0, count = Infinity): Promise<Frame[]> {
    const { threads } = this.vm;
    const isCheap = count <= PAGE || !this.vm.agent.has('slowFrames');
    return this.frames(start, isCheap ? count : Math.min(count, threads.affordableFrames(await this.frameCount())));
  }

  forgetCode(): void {
    for (const [depth, frame] of this.known) if (!frame.method.isObsolete) this.beforeRedefinition.set(depth, frame);
    this.pages.clear();
    this.known.clear();
  }

  formerFrame(depth: number): Frame | undefined {
    return this.beforeRedefinition.get(depth);
  }

  override forgetStack(): void {
    super.forgetStack();
    this.forgetCode();
    this.beforeRedefinition.clear();
  }

  /** A thread that has been paused in the recording's code is shown at the program's next instruction. */
  private async framesFor(start: number, raw: readonly { location: Location }[]): Promise<Frame[]> {
    const top = start === 0 && !this.isAtEvent && this.vm.types.hasRecordedCode ? raw[0]?.location : undefined;
    const recorded = top && (await this.vm.types.methodAt(top).recorded());
    if (recorded) this.frameFor(0, { ...top, index: recorded.shownAt(top.index) });
    return raw.map(({ location }, index) => this.frameFor(start + index, location));
  }

  private frameFor(depth: number, location: Location): Frame {
    let frame = this.known.get(depth);
    if (!frame) this.known.set(depth, (frame = new Frame(this, depth, location)));
    return frame;
  }
}
