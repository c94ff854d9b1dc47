// Who keeps a call from getting a lock. No code runs to find out.
import { Access } from '../../java/descriptors';
import { ThreadReference } from '../../jdwp/commands/threads';
import { orMissing } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { UserError } from '../../util/errors';
import type { HeldThread } from '../threads/frame';
import { Monitors, type Wait } from '../threads/monitors';
import { PAST_STACK_END } from '../threads/suspendedThread';
import { isStatic } from '../types/typeMirror';
import type { Vm } from '../vm';
import type { Call } from './calls';
import { placeName } from './placeName';

export const PARK = /\.Unsafe\.park$/;
export const OBJECT_WAIT = /^java\.lang\.Object\.wait0?$/;

export interface Obstacle {
  /** With `busy`, the holder runs and will let go. With `deadlock`, it never will. */
  readonly kind: 'busy' | 'stopped' | 'deadlock';
  readonly holder: ThreadId;
  /** Nothing can take a thread out of the wait for a monitor. */
  readonly isMonitor: boolean;
}

/** The thread's status does not tell, since the agent says that one in a call is running. */
export function waitOf(vm: Vm, thread: ThreadId): Promise<Wait | undefined> {
  const monitors = new Monitors(vm);
  const read = async (): Promise<Wait | undefined> => {
    const [[top], contended, blocker] = await Promise.all([
      vm.agent.send(ThreadReference.Frames, { thread, start: 0, count: 1 }),
      monitors.contended(thread),
      monitors.parkBlocker(thread),
    ]);
    if (!top || !(contended ?? blocker)) return undefined;
    const place = await placeName(vm, top.location);
    if (PARK.test(place)) return monitors.withOwner(thread, 'park', blocker);
    return monitors.withOwner(thread, OBJECT_WAIT.test(place) ? 'notify' : 'enter', contended);
  };
  return vm.suspensions.whileStill(thread, read).catch(orMissing(undefined, ...PAST_STACK_END));
}

/** Follows the holders of locks, from the one that the thread waits for. Undefined if the JVM names no holder. */
export async function obstacleOf(vm: Vm, thread: ThreadId): Promise<Obstacle | undefined> {
  const { kind, owner } = (await waitOf(vm, thread)) ?? {};
  if (owner === undefined) return undefined;
  const isMonitor = kind === 'enter';
  const seen = new Set([thread]);
  for (let holder: ThreadId | undefined = owner; holder !== undefined; holder = (await waitOf(vm, holder))?.owner) {
    if (seen.has(holder)) return { kind: 'deadlock', holder: owner, isMonitor };
    if (vm.calls.audience.isStopped(holder) && !vm.suspensions.isCalling(holder))
      return { kind: 'stopped', holder, isMonitor };
    seen.add(holder);
  }
  return { kind: 'busy', holder: owner, isMonitor };
}

export async function obstacleError(vm: Vm, thread: ThreadId, { kind, holder }: Obstacle): Promise<UserError> {
  if (holder === thread)
    return new UserError('It needs a lock that this thread itself holds, in the operation that it stopped in.');
  const name = await vm.threads.name(holder);
  return new UserError(
    kind === 'stopped'
      ? `Timed out waiting for a lock that the stopped thread "${name}" holds. Resume that thread.`
      : `It needs a lock that the thread "${name}" holds, and would deadlock with it.`,
  );
}

/** A thread cannot be taken out of the wait for a monitor, so a synchronized method is looked at before it is called. */
export async function refuseIfLocked(vm: Vm, thread: HeldThread, call: Call): Promise<void> {
  const { audience } = vm.calls;
  const runner = thread.isAtEvent ? thread.id : undefined;
  if (!audience.isAnyStopped(runner)) return;
  const { receiver, method: named } = call;
  const isVirtual = receiver && !isStatic(named) && !call.nonVirtual && !(named.modifiers & Access.private);
  const method = (isVirtual && (await (await vm.types.of(receiver)).methodIfAny(named.name, named.signature))) || named;
  if (!(method.modifiers & Access.synchronized)) return;
  const monitor = isStatic(method) ? await method.owner.classObject() : receiver;
  const holder = monitor && (await new Monitors(vm).usage(monitor))?.owner;
  if (holder === undefined || holder === runner || !audience.isStopped(holder)) return;
  throw new UserError(
    `${method.name}() was not called, since it needs a lock that the stopped thread "${await vm.threads.name(holder)}" holds. Resume that thread.`,
  );
}
