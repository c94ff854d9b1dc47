// Who holds and who waits for which lock. All of it is read from fields and from the agent: no code runs.
import { ObjectReference } from '../../jdwp/commands/objects';
import { ThreadReference } from '../../jdwp/commands/threads';
import { ThreadStatus } from '../../jdwp/constants';
import { orMissing } from '../../jdwp/errors';
import { NULL_ID, type ThreadId } from '../../jdwp/ids';
import { asObject, type Reference } from '../../jdwp/values';
import { PromiseCache } from '../../util/async';
import type { Vm } from '../vm';

const OWNABLE = 'Ljava/util/concurrent/locks/AbstractOwnableSynchronizer;';
const READ_WRITE = 'Ljava/util/concurrent/locks/ReentrantReadWriteLock$Sync;';

export interface Wait {
  /** To enter a monitor, parked by `java.util.concurrent`, or in `Object.wait()`. */
  readonly kind: 'enter' | 'park' | 'notify';
  readonly lock: Reference;
  /** The thread that must let go of the lock first, if there is one and the JVM names it. */
  readonly owner?: ThreadId;
}

export interface HeldMonitor {
  readonly monitor: Reference;
  /** The frame that locked it, or -1 if that is not known. */
  readonly depth: number;
}

/** One look at the locks. Each lock's owner is asked for once, however many threads wait for it. */
export class Monitors {
  private readonly owners = new PromiseCache<string, ThreadId | undefined>();

  constructor(private readonly vm: Vm) {}

  /** `status` is the thread's ThreadStatus. Only a thread that is blocked anyway is suspended, for one round trip. */
  async waitOf(thread: ThreadId, status: number): Promise<Wait | undefined> {
    if (status === ThreadStatus.wait) return this.withOwner(thread, 'park', await this.parkBlocker(thread));
    if (status !== ThreadStatus.monitor) return undefined;
    const [now, monitor] = await this.vm.suspensions.whileStill(thread, () =>
      Promise.all([this.vm.threads.status(thread), this.contended(thread)]),
    );
    return now === status ? this.withOwner(thread, 'enter', monitor) : undefined;
  }

  async withOwner(waiter: ThreadId, kind: Wait['kind'], lock: Reference | undefined): Promise<Wait | undefined> {
    if (!lock || kind === 'notify') return lock && { kind, lock };
    const owner = await this.owners.get(`${kind} ${lock.value}`, () =>
      (kind === 'park' ? this.synchronizerOwner(lock) : this.usage(lock).then((it) => it?.owner)).catch(
        orMissing(undefined),
      ),
    );
    // Monitors are reentrant, so a thread that owns the one it waited for has just got it.
    return kind === 'enter' && owner === waiter ? undefined : { kind, lock, owner };
  }

  /** Undefined where the JVM cannot tell. It never names a virtual thread. */
  async usage(object: Reference): Promise<{ owner?: ThreadId; entryCount: number } | undefined> {
    if (!this.vm.agent.can('canGetMonitorInfo')) return undefined;
    const { owner, entryCount } = await this.vm.agent.send(ObjectReference.MonitorInfo, object.value);
    return { owner: owner === NULL_ID ? undefined : owner, entryCount };
  }

  /** The owner of a `java.util.concurrent` lock. Of the holders of a read lock, only the first is on record. */
  async synchronizerOwner(synchronizer: Reference): Promise<ThreadId | undefined> {
    const lineage = await (await this.vm.types.of(synchronizer)).lineage();
    const fieldsOf = async (signature: string, name: string): ReturnType<(typeof lineage)[0]['fields']> => {
      const signatures = await Promise.all(lineage.map((type) => type.signature()));
      return (await lineage[signatures.indexOf(signature)]?.fields())?.filter((field) => field.name === name) ?? [];
    };
    const fields = await Promise.all([fieldsOf(OWNABLE, 'exclusiveOwnerThread'), fieldsOf(READ_WRITE, 'firstReader')]);
    const holders = await this.vm.heap.fields(synchronizer, fields.flat());
    return holders.map(asObject).find(Boolean)?.value as ThreadId | undefined;
  }

  async parkBlocker(thread: ThreadId): Promise<Reference | undefined> {
    const type = await this.vm.types.core('Ljava/lang/Thread;');
    const fields = (await type.fields()).filter(({ name }) => name === 'parkBlocker').map(({ id }) => id);
    return asObject((await this.vm.agent.send(ObjectReference.GetValues, { object: thread, fields }))[0]);
  }

  /** The thread must be suspended. Before Java 23, this is also the monitor of an `Object.wait()`. */
  async contended(thread: ThreadId): Promise<Reference | undefined> {
    if (!this.vm.agent.can('canGetCurrentContendedMonitor')) return undefined;
    return asObject(await this.vm.agent.send(ThreadReference.CurrentContendedMonitor, thread));
  }

  /** The thread must be suspended. */
  async heldBy(thread: ThreadId): Promise<readonly HeldMonitor[]> {
    const { agent } = this.vm;
    if (agent.can('canGetMonitorFrameInfo')) return agent.send(ThreadReference.OwnedMonitorsStackDepthInfo, thread);
    if (!agent.can('canGetOwnedMonitorInfo')) return [];
    return (await agent.send(ThreadReference.OwnedMonitors, thread)).map((monitor) => ({ monitor, depth: -1 }));
  }
}
