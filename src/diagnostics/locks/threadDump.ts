// A thread dump in the layout of HotSpot's `Thread.print -l`, read over JDWP. Object ids stand in for addresses.
import type { Debuggee } from '../../debug/debuggee';
import { lockClass } from '../../debug/lockNames';
import { escapeUnprintable } from '../../java/literals';
import { ThreadStatus } from '../../jdwp/constants';
import type { Reference } from '../../jdwp/values';
import type { Wait } from '../../vm/threads/monitors';
import { sampleThreads, traitsOf, type ThreadSample } from '../../vm/threads/threadSamples';
import type { Vm } from '../../vm/vm';
import { deadlocksAmong, quoted, type Deadlock } from './deadlocks';
import { placesAt, traceLine } from './places';

const VERBS: Record<Wait['kind'], string> = {
  enter: 'waiting to lock',
  park: 'parking to wait for ',
  notify: 'waiting on',
};

export async function threadDump({ vm, stops }: Debuggee): Promise<string> {
  const ids = new Set([...(await vm.threads.all()), ...stops.all.map(({ thread }) => thread.id)]);
  const samples = await sampleThreads(vm, [...ids]);
  const deadlocks = deadlocksAmong(samples);
  const { vmName, vmVersion } = vm.agent.version;
  // Swedish dates are written as HotSpot writes them.
  const heading = `${new Date().toLocaleString('sv')}\nFull thread dump ${escapeUnprintable(`${vmName} (${vmVersion})`)}:`;
  const sections = await Promise.all([
    ...samples.map((sample) => threadSection(vm, sample, samples)),
    ...deadlocks.map((cycle) => deadlockSection(vm, cycle)),
  ]);
  const total = deadlocks.length > 0 ? [`Found ${deadlocks.length} deadlock${deadlocks.length > 1 ? 's' : ''}.`] : [];
  return `${[heading, ...sections, ...total].join('\n\n')}\n`;
}

function address(id: bigint): string {
  return `0x${id.toString(16).padStart(16, '0')}`;
}

async function lockText(vm: Vm, lock: Reference): Promise<string> {
  return `<${address(lock.value)}> (a ${await lockClass(vm, lock)})`;
}

function stateOf({ status, wait }: ThreadSample, isTimed: boolean): [activity: string, state: string] {
  if (status === ThreadStatus.monitor) return ['waiting for monitor entry', 'BLOCKED (on object monitor)'];
  if (status === ThreadStatus.sleeping) return ['waiting on condition', 'TIMED_WAITING (sleeping)'];
  if (status !== ThreadStatus.wait) return ['runnable', 'RUNNABLE'];
  const state = isTimed ? 'TIMED_WAITING' : 'WAITING';
  return wait?.kind === 'notify'
    ? ['in Object.wait()', `${state} (on object monitor)`]
    : ['waiting on condition', `${state} (parking)`];
}

async function threadSection(vm: Vm, sample: ThreadSample, all: readonly ThreadSample[]): Promise<string> {
  // HotSpot finds every owned lock by walking the heap. Those that a thread waits for are known without that.
  const owned = new Map(
    all.flatMap(({ wait }) =>
      wait?.kind === 'park' && wait.owner === sample.id ? [[wait.lock.value, wait.lock]] : [],
    ),
  );
  const [{ javaId, isDaemon, priority, isTimed }, stack, locks] = await Promise.all([
    traitsOf(vm, sample.id),
    stackLines(vm, sample),
    Promise.all([...owned.values()].map(async (lock) => `\t- ${await lockText(vm, lock)}`)),
  ]);
  const [activity, state] = stateOf(sample, isTimed);
  const traits = [javaId && `#${javaId}`, isDaemon && 'daemon', priority && `prio=${priority}`];
  return [
    [quoted(sample), ...traits.filter(Boolean), `tid=${address(sample.id)}`, activity].join(' '),
    `   java.lang.Thread.State: ${state}`,
    ...stack,
    ...(locks.length > 0 ? ['', '   Locked ownable synchronizers:', ...locks] : []),
  ].join('\n');
}

async function stackLines(vm: Vm, { stack, held, wait }: ThreadSample): Promise<string[]> {
  const notes = [
    ...(wait ? [{ depth: 0, verb: VERBS[wait.kind], lock: wait.lock }] : []),
    ...held.map(({ monitor, depth }) => ({
      depth: depth < 0 ? stack.length - 1 : depth,
      verb: 'locked',
      lock: monitor,
    })),
  ];
  const [places, texts] = await Promise.all([
    placesAt(vm, stack),
    Promise.all(notes.map(async ({ verb, lock }) => `\t- ${verb} ${await lockText(vm, lock)}`)),
  ]);
  return places.flatMap((place, depth) => [
    `\tat ${traceLine(place)}`,
    ...texts.filter((_, at) => notes[at]?.depth === depth),
  ]);
}

async function deadlockSection(vm: Vm, cycle: Deadlock): Promise<string> {
  const waits = cycle.map(async (sample, at) => {
    const { kind, lock } = sample.wait;
    const [id, className] = [address(lock.value), await lockClass(vm, lock)];
    const what =
      kind === 'enter'
        ? `waiting to lock monitor ${id} (object ${id}, a ${className})`
        : `waiting for ownable synchronizer ${id}, (a ${className})`;
    return `${quoted(sample)}:\n  ${what},\n  which is held by ${quoted(cycle[(at + 1) % cycle.length] ?? sample)}\n`;
  });
  const stacks = cycle.map(async (sample) => [`${quoted(sample)}:`, ...(await stackLines(vm, sample))].join('\n'));
  const [waitTexts, stackTexts] = await Promise.all([Promise.all(waits), Promise.all(stacks)]);
  return [
    'Found one Java-level deadlock:',
    '='.repeat(29),
    ...waitTexts,
    'Java stack information for the threads listed above:',
    '='.repeat(51),
    ...stackTexts,
  ].join('\n');
}
