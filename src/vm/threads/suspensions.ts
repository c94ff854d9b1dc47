import { ThreadReference } from '../../jdwp/commands/threads';
import { VirtualMachine } from '../../jdwp/commands/virtualMachine';
import { SuspendPolicy } from '../../jdwp/constants';
import { ifGone, ifVmGone } from '../../jdwp/errors';
import { NULL_ID, type ThreadId } from '../../jdwp/ids';
import { Deferred } from '../../util/async';
import type { Mirrors } from '../mirrors';
import type { HeldThread } from './frame';
import { StackedThread } from './stackedThread';
import type { WhileStill } from './suspendedThread';

/** One reason for a thread to stay suspended. The thread runs when its last hold is released. */
export interface Hold {
  readonly thread: HeldThread;
  /** The event came from code that the debugger called. */
  readonly isInsideCall: boolean;
  /** `beforeRun` is sent in the same write as the resume, after any call in progress has ended. */
  release(beforeRun?: () => void): void;
}

/**
 * The one owner of suspend counts. It keeps every thread's count at 0 or 1, because a call on a thread with a higher
 * count hangs. While the whole VM is frozen, a thread that is held or let run on its own is exempt from the freeze.
 */
export class Suspensions {
  private readonly held = new Map<ThreadId, { thread: HeldThread; holds: number; freed?: Deferred }>();
  private exempt: Set<ThreadId> | undefined;
  /** During `whileNoneRunsOn`: the threads that are spared its count, and the one that may run on. */
  private barrier: { readonly spared: Set<ThreadId>; readonly runner: ThreadId | undefined } | undefined;
  private reporters: Set<ThreadId> | undefined;

  constructor(private readonly vm: Mirrors) {}

  get isFrozen(): boolean {
    return this.exempt !== undefined;
  }

  get heldThreads(): HeldThread[] {
    return [...this.held.values()].map(({ thread }) => thread);
  }

  isHeld(id: ThreadId): boolean {
    return this.held.has(id);
  }

  /** Resolves when the thread's present holds have ended. */
  whenFree(id: ThreadId): Promise<void> {
    const entry = this.held.get(id);
    return entry ? (entry.freed ??= new Deferred()).promise : Promise.resolve();
  }

  isCalling(id: ThreadId): boolean {
    return this.held.get(id)?.thread.isCalling ?? false;
  }

  /** Whether the thread stands still only because the whole VM does. */
  isFrozenThread(id: ThreadId): boolean {
    return this.exempt !== undefined && !this.exempt.has(id);
  }

  /** Collects the threads that events come from, until `end`. */
  noteReporters(): { threads: ReadonlySet<ThreadId>; end(): void } {
    return { threads: (this.reporters = new Set()), end: () => (this.reporters = undefined) };
  }

  /** Takes over what an event set suspended. Must be called as the set arrives, before anything else is sent. */
  claim(policy: number, id: ThreadId | undefined): Hold | undefined {
    const hasThread = id !== undefined && id !== NULL_ID;
    if (hasThread) this.reporters?.add(id);
    if (policy === SuspendPolicy.all) {
      if (hasThread) this.suspend(id);
      if (this.exempt) this.send(VirtualMachine.Resume);
      else this.adoptFreeze();
    }
    if (policy === SuspendPolicy.none || !hasThread) return undefined;

    const existing = this.held.get(id)?.thread;
    if (existing?.isCalling) return { thread: existing, isInsideCall: true, release: () => this.resume(id) };
    if (existing) this.resume(id);
    this.exemptFromFreeze(id);
    const hold = this.hold(id);
    hold.thread.isAtEvent = true;
    return hold;
  }

  /** Holds a thread wherever it is. */
  async pause(id: ThreadId): Promise<Hold> {
    if (this.held.has(id)) return this.hold(id);
    const suspended = this.vm.agent.send(ThreadReference.Suspend, id);
    this.exemptFromFreeze(id);
    const hold = this.hold(id);
    await suspended.catch((error: unknown) => {
      hold.release();
      throw error;
    });
    return hold;
  }

  /** Holds a thread for the debugger's own work. That does not exempt it from a freeze. */
  async whilePaused(id: ThreadId, work: (thread: HeldThread) => Promise<void>): Promise<void> {
    const wasExempt = this.exempt?.has(id);
    const hold = await this.pause(id);
    await work(hold.thread).finally(() => hold.release(() => wasExempt || this.rejoinFreeze(id)));
  }

  /** For a hold's `beforeRun`. If that hold is the last, the thread is no longer exempt from the freeze. */
  rejoinFreeze(id: ThreadId): void {
    if (this.held.get(id)?.holds === 1 && this.exempt?.delete(id)) this.suspend(id);
  }

  /** A further hold on a thread that is held already. */
  hold(id: ThreadId): Hold {
    const entry = this.held.get(id) ?? { thread: new StackedThread(this.vm, id, this.whileStill), holds: 0 };
    this.held.set(id, entry);
    this.spareFromBarrier(id);
    entry.holds++;
    let released = false;
    const release = (beforeRun?: () => void): void => {
      if (released) return;
      released = true;
      entry.thread.whenIdle(() => {
        beforeRun?.();
        if (--entry.holds > 0) return;
        entry.thread.isReleased = true;
        this.held.delete(id);
        this.vm.frameIds.resumed(id);
        // Behind a barrier, the thread's own count takes the place of the one that it was spared.
        if (id === this.barrier?.runner || !this.barrier?.spared.delete(id)) this.resume(id);
        entry.freed?.resolve();
      });
    };
    return { thread: entry.thread, isInsideCall: false, release };
  }

  /** Suspends every thread that is not held. */
  freeze(): void {
    if (!this.exempt) {
      this.send(VirtualMachine.Suspend);
      this.adoptFreeze();
    }
    for (const id of this.exempt ?? []) {
      if (this.held.has(id)) continue;
      this.suspend(id);
      this.exempt?.delete(id);
    }
  }

  /** Ends the freeze. Held threads stay held. */
  thaw(): void {
    if (!this.exempt) return;
    // Resuming the VM lowers every count, so exempt threads first get back the one that they were spared.
    for (const id of this.exempt) this.suspend(id);
    this.send(VirtualMachine.Resume);
    this.exempt = undefined;
  }

  exemptFromFreeze(id: ThreadId): void {
    if (!this.exempt || this.exempt.has(id)) return;
    this.exempt.add(id);
    this.resume(id);
  }

  /** Runs `read` while a thread stands still, also one that is in a call. */
  readonly whileStill: WhileStill = async (id, read) => {
    this.suspend(id);
    try {
      return await read();
    } finally {
      this.resume(id);
    }
  };

  /** Runs a task of a round trip or two, which must run no code in the target, while every thread stands still. */
  async whileAllStill<T>(task: () => Promise<T>): Promise<T> {
    this.send(VirtualMachine.Suspend);
    try {
      return await task();
    } finally {
      this.send(VirtualMachine.Resume);
    }
  }

  /**
   * Runs a task while no thread but `runner` runs the program. Held threads can still run the debugger's calls, and one
   * that is released waits for the task's end. Only one at a time.
   */
  whileNoneRunsOn<T>(task: () => Promise<T>, runner?: ThreadId): Promise<T> {
    return this.whileAllStill(async () => {
      const { spared } = (this.barrier = { spared: new Set<ThreadId>(), runner });
      for (const id of this.held.keys()) this.spareFromBarrier(id);
      try {
        return await task();
      } finally {
        for (const id of spared) this.suspend(id);
        this.barrier = undefined;
      }
    });
  }

  private spareFromBarrier(id: ThreadId): void {
    if (!this.barrier || this.barrier.spared.has(id)) return;
    this.barrier.spared.add(id);
    this.resume(id);
  }

  private adoptFreeze(): void {
    this.exempt = new Set();
    for (const id of this.held.keys()) this.exemptFromFreeze(id);
  }

  private suspend(id: ThreadId): void {
    this.vm.agent.send(ThreadReference.Suspend, id).catch(ifGone);
  }

  private resume(id: ThreadId): void {
    this.vm.agent.send(ThreadReference.Resume, id).catch(ifGone);
  }

  private send(command: typeof VirtualMachine.Resume): void {
    this.vm.agent.send(command, undefined).catch(ifVmGone);
  }
}
