import { LockGraph } from '../../diagnostics/snapshot/lockGraph';
import type { Snapshot, SnapshotThread } from '../../diagnostics/snapshot/snapshot';
import { isJdkClass } from '../../java/descriptors';
import { Cancelled, UserError } from '../../util/errors';

export interface FramePlace {
  readonly thread: SnapshotThread;
  readonly depth: number;
}

/** A snapshot with DAP's numbers. A thread keeps its number from the previous one, and no other number is used again. */
export class SnapshotView {
  readonly locks: LockGraph;
  /** The application's come first. */
  readonly threads: readonly SnapshotThread[];
  private readonly numbers = new Map<string, number>();
  private readonly byNumber = new Map<number, SnapshotThread>();
  private readonly frames = new Map<number, FramePlace>();
  private readonly last: { thread: number; frame: number };

  constructor(
    readonly snapshot: Snapshot,
    previous: SnapshotView | undefined,
  ) {
    this.locks = new LockGraph(snapshot);
    this.last = previous?.last ?? { thread: 0, frame: 0 };
    const rank = ({ name, frames }: SnapshotThread): number =>
      name === 'main' ? 0 : frames.some(({ className }) => !isJdkClass(className)) ? 1 : frames.length > 0 ? 2 : 3;
    this.threads = snapshot.threads.toSorted((a, b) => rank(a) - rank(b));
    for (const thread of this.threads) {
      const number = previous?.numbers.get(thread.key) ?? ++this.last.thread;
      this.numbers.set(thread.key, number);
      this.byNumber.set(number, thread);
    }
  }

  numberOf({ key }: SnapshotThread): number {
    return this.numbers.get(key) ?? 0;
  }

  thread(number: number): SnapshotThread {
    const thread = this.byNumber.get(number);
    if (!thread) throw new UserError(`There is no thread ${number} in this snapshot.`);
    return thread;
  }

  addFrame(place: FramePlace): number {
    this.frames.set(++this.last.frame, place);
    return this.last.frame;
  }

  frame(id: number): FramePlace {
    const place = this.frames.get(id);
    if (!place) throw new Cancelled('That frame is not in the current snapshot.');
    return place;
  }
}
