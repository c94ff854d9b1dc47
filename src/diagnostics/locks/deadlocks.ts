import type { Debuggee } from '../../debug/debuggee';
import { lockName } from '../../debug/lockNames';
import { escapeUnprintable } from '../../java/literals';
import { ThreadStatus } from '../../jdwp/constants';
import { orMissing } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { instancesOf } from '../../vm/heap/instances';
import { Monitors, type Wait } from '../../vm/threads/monitors';
import { sampleThreads, traitsOf, type ThreadSample } from '../../vm/threads/threadSamples';
import type { Vm } from '../../vm/vm';
import { findCycles } from './cycles';
import { ownPlace, placeAt, placesAt, traceLine } from './places';

const MAX_VIRTUAL_THREADS = 20_000;

/** Each thread waits for a lock of the next, and the last for one of the first. */
export type Deadlock = readonly (ThreadSample & { readonly wait: Wait })[];

export function cyclesAmong(waits: Iterable<readonly [ThreadId, Wait | undefined]>): ThreadId[][] {
  return findCycles(new Map([...waits].flatMap(([id, wait]) => (wait?.owner === undefined ? [] : [[id, wait.owner]]))));
}

export function deadlocksAmong(samples: readonly ThreadSample[]): Deadlock[] {
  const byId = new Map(samples.map((sample) => [sample.id, sample]));
  return cyclesAmong(samples.map(({ id, wait }) => [id, wait])).map(
    (cycle) => cycle.map((id) => byId.get(id)) as Deadlock,
  );
}

/**
 * A first look leaves the program running, so it may see waits that never held at the same moment. The suspects, which
 * are blocked anyway, are then suspended together and read again.
 */
export async function findDeadlocks({ vm, stops }: Debuggee, more: readonly ThreadId[] = []): Promise<Deadlock[]> {
  const monitors = new Monitors(vm);
  const waits = new Map<ThreadId, Wait | undefined>();
  const follow = async (id: ThreadId | undefined): Promise<void> => {
    if (id === undefined || waits.has(id)) return;
    waits.set(id, undefined);
    const status = await vm.threads.status(id).catch(orMissing(ThreadStatus.zombie));
    const wait = await monitors.waitOf(id, status).catch(orMissing(undefined));
    waits.set(id, wait);
    // The owner may be a virtual thread, which no list has.
    await follow(wait?.owner);
  };
  await Promise.all([...(await vm.threads.all()), ...stops.all.map(({ thread }) => thread.id), ...more].map(follow));

  const waiting = [...waits].filter(([, wait]) => wait?.kind === 'enter' || wait?.owner !== undefined);
  // The JVM does not name a virtual thread as a monitor's owner. That shows only in the thread's own sample.
  const isOwnerHidden = waiting.some(([, wait]) => wait?.owner === undefined);
  const suspects = isOwnerHidden ? waiting.map(([id]) => id) : cyclesAmong(waits).flat();
  return suspects.length === 0 ? [] : deadlocksAmong(await sampleThreads(vm, suspects));
}

/** The agent does not list virtual threads, so they are looked for on the heap if the program has ever made one. */
export async function virtualThreads(vm: Vm): Promise<ThreadId[]> {
  const [type] = vm.agent.can('canGetInstanceInfo') ? await vm.types.named('Ljava/lang/VirtualThread;') : [];
  if (!type || !(await type.isInitialized())) return [];
  return (await instancesOf(vm, type, MAX_VIRTUAL_THREADS)).map(({ value }) => value as ThreadId);
}

export function quoted({ name }: ThreadSample): string {
  return `"${escapeUnprintable(name)}"`;
}

/** As with `tryLock(time)`: the threads may get out of it by themselves. */
export async function hasTimedWait(vm: Vm, cycle: Deadlock): Promise<boolean> {
  const parked = cycle.filter(({ wait }) => wait.kind === 'park');
  return (await Promise.all(parked.map(({ id }) => traitsOf(vm, id)))).some(({ isTimed }) => isTimed);
}

export async function describeDeadlocks(vm: Vm, deadlocks: readonly Deadlock[]): Promise<string> {
  const describe = async (cycle: Deadlock): Promise<string> => {
    const members = cycle.map(async (sample, at) => {
      const owner = cycle[(at + 1) % cycle.length] ?? sample;
      const taken = owner.held.find(({ monitor }) => monitor.value === sample.wait.lock.value);
      const takenIn = taken && owner.stack[taken.depth];
      const [lock, place, holder] = await Promise.all([
        lockName(vm, sample.wait.lock),
        placesAt(vm, sample.stack).then(ownPlace),
        takenIn && placeAt(vm, takenIn),
      ]);
      const where = holder ? ` in ${holder.className}.${holder.methodName}` : '';
      const line = `  ${quoted(sample)} waits for ${lock}, held by ${quoted(owner)}${where}`;
      return place ? `${line}\n      at ${traceLine(place)}` : line;
    });
    const heading = cycle.length > 1 ? `${cycle.length} threads wait for each other` : 'a thread waits for itself';
    const [lines, isTimed] = await Promise.all([Promise.all(members), hasTimedWait(vm, cycle)]);
    return [`Deadlock: ${heading}${isTimed ? ', until a wait with a time limit gives up' : ''}.`, ...lines].join('\n');
  };
  return (await Promise.all(deadlocks.map(describe))).join('\n');
}
