import { groupOf, stateOf } from '../../diagnostics/snapshot/describe';
import { LockGraph } from '../../diagnostics/snapshot/lockGraph';
import type { Snapshot, SnapshotThread } from '../../diagnostics/snapshot/snapshot';
import { isJdkClass } from '../../java/descriptors';
import { UserError } from '../../util/errors';
import type { Thread } from '../results';

/** A snapshot with numbers for its threads. Each keeps its number from the previous snapshot, whose life it ends. */
export class SnapshotView {
  readonly locks: LockGraph;
  /** The application's come first. */
  readonly threads: readonly SnapshotThread[];
  private readonly numbers = new Map<string, number>();
  private readonly byNumber = new Map<number, SnapshotThread>();
  private readonly life = new AbortController();
  readonly lifetime = this.life.signal;
  private last: number;

  constructor(
    readonly snapshot: Snapshot,
    previous: SnapshotView | undefined,
  ) {
    this.locks = new LockGraph(snapshot);
    this.last = previous?.last ?? 0;
    previous?.life.abort();
    const rank = (thread: SnapshotThread): number => {
      const { name, frames } = thread;
      if (name === 'main') return 0;
      if (frames.some(({ className }) => !isJdkClass(className))) return 1;
      return frames.length > 0 && !groupOf(thread) ? 2 : 3;
    };
    this.threads = snapshot.threads.toSorted((a, b) => rank(a) - rank(b));
    for (const thread of this.threads) {
      const number = previous?.numbers.get(thread.key) ?? ++this.last;
      this.numbers.set(thread.key, number);
      this.byNumber.set(number, thread);
    }
  }

  list(): Thread[] {
    return this.threads.map((thread) => ({
      number: this.numberOf(thread),
      name: thread.name,
      label: `${thread.name || '(unnamed)'} [${[stateOf(thread, this.locks), groupOf(thread) ?? []].flat().join(', ')}]`,
    }));
  }

  numberOf({ key }: SnapshotThread): number {
    return this.numbers.get(key) ?? 0;
  }

  thread(number: number): SnapshotThread {
    const thread = this.byNumber.get(number);
    if (!thread) throw new UserError(`There is no thread ${number} in this snapshot.`);
    return thread;
  }
}
