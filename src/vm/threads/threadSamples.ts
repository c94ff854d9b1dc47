import { StackFrame, ThreadReference } from '../../jdwp/commands/threads';
import { ThreadStatus } from '../../jdwp/constants';
import { orMissing } from '../../jdwp/errors';
import type { Location, ThreadId } from '../../jdwp/ids';
import { asObject, reference, type Reference, type Value } from '../../jdwp/values';
import type { Vm } from '../vm';
import { monitorEnterBefore } from './blockedPlace';
import { Monitors, type HeldMonitor, type Wait } from './monitors';
import { PAST_STACK_END } from './suspendedThread';

/** JVMTI's bit for a wait with a time limit, as `Thread.threadStatus` has it. */
const WITH_TIMEOUT = 0x20;

/** A thread at one moment. */
export interface ThreadSample {
  readonly id: ThreadId;
  readonly name: string;
  /** One of ThreadStatus. */
  readonly status: number;
  readonly stack: readonly Location[];
  readonly held: readonly HeldMonitor[];
  readonly wait: Wait | undefined;
}

type Reading = readonly [
  name: string,
  status: number,
  stack: readonly Location[],
  held: readonly HeldMonitor[],
  contended: Reference | undefined,
  parkBlocker: Reference | undefined,
];

export interface ThreadTraits {
  readonly javaId: string | undefined;
  readonly priority: string | undefined;
  readonly isDaemon: boolean;
  readonly isTimed: boolean;
}

/** Samples threads at the same moment, whether they run or not. Those that have ended are left out. */
export async function sampleThreads(vm: Vm, ids: readonly ThreadId[]): Promise<ThreadSample[]> {
  const monitors = new Monitors(vm);
  // What is cached now is not waited for while the threads stand still.
  await (await vm.types.core('Ljava/lang/Thread;')).fields();
  const read = (id: ThreadId): Promise<Reading | undefined> =>
    Promise.all([
      vm.threads.name(id),
      vm.threads.status(id),
      vm.threads.stack(id),
      monitors.heldBy(id),
      monitors.contended(id),
      monitors.parkBlocker(id),
    ]).catch(orMissing(undefined));
  // Each thread is suspended before any is read, and all of it goes out in one write.
  const gate = Promise.resolve();
  const raw = await Promise.all(ids.map((id) => vm.suspensions.whileStill(id, () => gate.then(() => read(id)))));

  const samples = ids.map(async (id, at): Promise<ThreadSample[]> => {
    if (!raw[at]) return [];
    const [name, status, stack, held, contended, blocker] = raw[at];
    let wait: Wait | undefined;
    if (status === ThreadStatus.monitor) wait = await monitors.withOwner(id, 'enter', contended);
    else if (status === ThreadStatus.wait && blocker) wait = await monitors.withOwner(id, 'park', blocker);
    else if (status === ThreadStatus.wait)
      wait = await monitors.withOwner(id, 'notify', contended ?? (await awaitedObject(vm, id, stack)));
    const enter = stack[0] && status === ThreadStatus.monitor && (await monitorEnterBefore(vm, stack[0]));
    if (status === ThreadStatus.zombie) return [];
    const hidden = vm.threads.probeFramesIn(stack);
    const shown = held.map(({ monitor, depth }) => ({
      monitor,
      depth: depth < 0 ? depth : Math.max(0, depth - hidden),
    }));
    return [{ id, name, status, stack: (enter ? stack.with(0, enter) : stack).slice(hidden), held: shown, wait }];
  });
  return withKnownOwners((await Promise.all(samples)).flat());
}

/** What the samples show is of one moment, and also names virtual threads. */
function withKnownOwners(samples: readonly ThreadSample[]): ThreadSample[] {
  const holders = new Map(samples.flatMap(({ id, held }) => held.map(({ monitor }) => [monitor.value, id] as const)));
  return samples.map((sample) => {
    const { id, wait } = sample;
    const owner = wait?.kind === 'enter' ? holders.get(wait.lock.value) : undefined;
    return wait && owner !== undefined && owner !== id ? { ...sample, wait: { ...wait, owner } } : sample;
  });
}

/** From Java 23 on, the monitor of an `Object.wait()` is known only as the `this` of that call. */
async function awaitedObject(vm: Vm, thread: ThreadId, stack: readonly Location[]): Promise<Reference | undefined> {
  const call = stack[1];
  if (!call || call.type !== (await vm.types.core('Ljava/lang/Object;')).id) return undefined;
  const read = async (): Promise<Reference | undefined> => {
    const [frame] = await vm.agent.send(ThreadReference.Frames, { thread, start: 1, count: 1 });
    if (frame?.location.method !== call.method) return undefined;
    return asObject(await vm.agent.send(StackFrame.ThisObject, { thread, frame: frame.id }));
  };
  return vm.suspensions.whileStill(thread, read).catch(orMissing(undefined, 'OPAQUE_FRAME', ...PAST_STACK_END));
}

/** What only the fields of `Thread` tell. From Java 19 on, most are in a holder, which a virtual thread lacks. */
export async function traitsOf(vm: Vm, id: ThreadId): Promise<ThreadTraits> {
  const wanted = /^(tid|holder|priority|daemon|threadStatus)$/;
  const found = new Map<string, Value | undefined>();
  const read = async (object: Reference, type: ReturnType<Vm['types']['of']>): Promise<void> => {
    const fields = (await (await type).fields()).filter(({ name }) => wanted.test(name));
    const values = await vm.heap.fields(object, fields).catch(orMissing([]));
    fields.forEach(({ name }, at) => found.set(name, values[at]));
  };
  await read(reference(id, 't'), vm.types.core('Ljava/lang/Thread;'));
  const holder = asObject(found.get('holder'));
  if (holder) await read(holder, vm.types.of(holder));
  return {
    javaId: found.get('tid')?.value?.toString(),
    priority: found.get('priority')?.value?.toString(),
    isDaemon: found.get('daemon')?.value === true,
    isTimed: (Number(found.get('threadStatus')?.value ?? 0) & WITH_TIMEOUT) !== 0,
  };
}
