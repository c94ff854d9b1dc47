// The two ways to ask about locks: from an object to its threads, and from a thread to its objects.
import { orMissing } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { asObject, type Reference } from '../../jdwp/values';
import { instancesOf } from '../../vm/heap/instances';
import { Monitors } from '../../vm/threads/monitors';
import { sampleThreads, type ThreadSample } from '../../vm/threads/threadSamples';
import type { Vm } from '../../vm/vm';

const LOCK_PACKAGE = 'java.util.concurrent.locks.';
const LOCK_SYNCHRONIZERS = /^Ljava\/util\/concurrent\/locks\/Reentrant\w*Lock\$(Nonfair|Fair)Sync;$/;
const MAX_LOCKS = 20_000;

interface LockUsers {
  readonly owner: ThreadId | undefined;
  /** How often the owner has entered the monitor. */
  readonly entryCount: number | undefined;
  readonly waiters: readonly ThreadSample[];
}

/** Covers the object's monitor and, if it is a lock of `java.util.concurrent`, that lock. */
export async function usersOf(vm: Vm, object: Reference, threads: readonly ThreadId[]): Promise<LockUsers> {
  const monitors = new Monitors(vm);
  const inner = async (): Promise<Reference> => {
    const lineage = await Promise.all((await (await vm.types.of(object)).lineage()).map((type) => type.name()));
    const isWrapper = lineage.some(
      (name) => name.startsWith(LOCK_PACKAGE) || name.endsWith('.Semaphore') || name.endsWith('.CountDownLatch'),
    );
    return (isWrapper && asObject(await vm.heap.namedField(object, 'sync'))) || object;
  };
  const [usage, synchronizer, samples] = await Promise.all([
    monitors.usage(object),
    inner(),
    sampleThreads(vm, threads),
  ]);
  const holder = samples.find(({ held }) => held.some(({ monitor }) => monitor.value === object.value))?.id;
  return {
    owner: holder ?? usage?.owner ?? (await monitors.synchronizerOwner(synchronizer)),
    entryCount: usage?.owner === undefined ? undefined : usage.entryCount,
    waiters: samples.filter(({ wait }) => [object.value, synchronizer.value].some((id) => id === wait?.lock.value)),
  };
}

/** A thread keeps no list of its `java.util.concurrent` locks, so they are looked for on the heap. */
export async function ownedSynchronizers(vm: Vm): Promise<{ lock: Reference; owner: ThreadId | undefined }[]> {
  if (!vm.agent.can('canGetInstanceInfo')) return [];
  const monitors = new Monitors(vm);
  const types = await vm.types.loaded((signature) => LOCK_SYNCHRONIZERS.test(signature));
  const locks = (await Promise.all(types.map((type) => instancesOf(vm, type, MAX_LOCKS)))).flat();
  return Promise.all(
    locks.map(async (lock) => ({ lock, owner: await monitors.synchronizerOwner(lock).catch(orMissing(undefined)) })),
  );
}
