import { findCycles } from '../locks/cycles';
import type { Lock, Snapshot, SnapshotThread } from './snapshot';

/** Who holds the locks of a snapshot, and who waits for whom. */
export class LockGraph {
  /** In each, a thread waits for the next, and the last for the first. */
  readonly deadlocks: readonly (readonly SnapshotThread[])[];
  private readonly deadlocked: ReadonlySet<SnapshotThread>;
  /** An object's monitor is a different lock from the one that the object implements. */
  private readonly monitorOwners = new Map<string, SnapshotThread>();
  private readonly synchronizerOwners = new Map<string, SnapshotThread>();
  private readonly waiters = new Map<string, SnapshotThread[]>();

  constructor({ threads }: Snapshot) {
    for (const thread of threads) {
      // In compiled code the JVM may not know what `Object.wait` was called on, and so which monitor was given up.
      const mayHaveLetGo = !thread.wait && thread.frames[0]?.className === 'java.lang.Object';
      for (const { address } of thread.frames.flatMap(({ monitors }) => monitors))
        if (!mayHaveLetGo || !this.monitorOwners.has(address)) this.monitorOwners.set(address, thread);
      for (const { address } of thread.synchronizers) this.synchronizerOwners.set(address, thread);
    }
    const waitsFor = new Map<SnapshotThread, SnapshotThread>();
    for (const thread of threads) {
      const blocker = this.blockerOf(thread);
      if (!blocker || !thread.wait) continue;
      waitsFor.set(thread, blocker);
      const { address } = thread.wait.lock;
      if (!this.waiters.get(address)?.push(thread)) this.waiters.set(address, [thread]);
    }
    this.deadlocks = findCycles(waitsFor);
    this.deadlocked = new Set(this.deadlocks.flat());
  }

  /** The thread that holds the lock which this one is trying to take. */
  blockerOf({ wait }: SnapshotThread): SnapshotThread | undefined {
    if (!wait || wait.kind === 'notification') return undefined;
    return (wait.kind === 'monitor' ? this.monitorOwners : this.synchronizerOwners).get(wait.lock.address);
  }

  waitersFor({ address }: Lock): readonly SnapshotThread[] {
    return this.waiters.get(address) ?? [];
  }

  isDeadlocked(thread: SnapshotThread): boolean {
    return this.deadlocked.has(thread);
  }
}
