// A snapshot in words.
import { isJdkClass, withoutPackage } from '../../java/descriptors';
import type { PrintedFrame } from '../frameText';
import type { LockGraph } from './lockGraph';
import type { Lock, SnapshotThread } from './snapshot';

const SHOWN_WAITERS = 5;
const WAIT_VERBS = { monitor: 'waits to lock', notification: 'waits to be notified on', parked: 'is parked on' };

const OWN_THREADS: Readonly<Record<string, RegExp>> = {
  system:
    /^(Reference Handler|Finalizer|Signal Dispatcher|Attach Listener|(Notification|Service|Monitor Deflation|StringDedup) ?Thread|Sweeper thread|(C[12]|JVMCI\S*) CompilerThread\d+|JFR (Recorder Thread|Periodic Tasks|Recording Scheduler)|JDWP .*|Surrogate Locker Thread.*)$/,
  InnocuousThreadGroup: /^(Common-Cleaner|Cleaner-\d+|VirtualThread-unblocker|(Master|Read-|Write-)Poller)$/,
};

export function lockText({ className, address }: Lock): string {
  const [, of] = className.split(' for ');
  return `${of ? `${withoutPackage(of)}.class` : withoutPackage(className)}@${address.replace(/^0x0*(?=.)/, '0x')}`;
}

/** With the threads that queue for it. */
export function heldLockText(lock: Lock, locks: LockGraph): string {
  const waiters = locks.waitersFor(lock);
  const names = waiters.slice(0, SHOWN_WAITERS).map(({ name }) => `"${name}"`);
  const rest = waiters.length > SHOWN_WAITERS ? ` and ${waiters.length - SHOWN_WAITERS} more` : '';
  return lockText(lock) + (names.length > 0 ? `, wanted by ${names.join(', ')}${rest}` : '');
}

/** With the thread that holds it. Undefined if the thread waits for no object. */
export function awaitedLockText(thread: SnapshotThread, locks: LockGraph): string | undefined {
  const blocker = locks.blockerOf(thread);
  return thread.wait && lockText(thread.wait.lock) + (blocker ? `, held by "${blocker.name}"` : '');
}

/** One word, as the threads of a live JVM have. */
export function stateOf(thread: SnapshotThread, locks: LockGraph): string {
  if (locks.isDeadlocked(thread)) return 'deadlocked';
  if (thread.state.includes('sleeping')) return 'sleeping';
  const [word = ''] = thread.state.toLowerCase().replace('timed_', '').split(' ');
  return word === 'runnable' ? 'running' : word || 'unknown';
}

/** The group of one of the JVM's own threads. A thread dump names none, so it is known by the thread's name. */
export function groupOf({ name, frames }: SnapshotThread): string | undefined {
  if (frames.some(({ className }) => !isJdkClass(className))) return undefined;
  return Object.keys(OWN_THREADS).find((group) => OWN_THREADS[group]?.test(name));
}

/** As in a stack trace, so that it becomes a link. A core does not name files, and most are Java's. */
export function frameText({ className, method, fileName, line, isNative }: PrintedFrame): string {
  const file = fileName ?? `${withoutPackage(className).split('$')[0]}.java`;
  const place = line ? `${file}:${line}` : isNative ? 'Native Method' : (fileName ?? 'Unknown Source');
  return `at ${className}.${method}(${place})`;
}

export function waitText(thread: SnapshotThread, locks: LockGraph): string {
  return thread.wait ? `${WAIT_VERBS[thread.wait.kind]} ${awaitedLockText(thread, locks)}` : '';
}

/** One sentence for each deadlock. */
export function deadlockHeadlines({ deadlocks }: LockGraph): string[] {
  return deadlocks.slice(0, SHOWN_WAITERS).map((cycle) => {
    const names = new Intl.ListFormat('en').format(cycle.map(({ name }) => `"${name}"`));
    return `Deadlock: ${names} ${cycle.length === 1 ? 'waits for itself' : 'wait for each other'}.`;
  });
}

export function deadlocksText(locks: LockGraph): string {
  const member = (thread: SnapshotThread): string[] => {
    const frame = thread.frames.find(({ className }) => !isJdkClass(className)) ?? thread.frames[0];
    return [`  "${thread.name}" ${waitText(thread, locks)}`, ...(frame ? [`    ${frameText(frame)}`] : [])];
  };
  const reports = locks.deadlocks.flatMap((cycle) => [
    cycle.length === 1 ? 'Deadlock of a thread with itself:' : `Deadlock of ${cycle.length} threads:`,
    ...cycle.flatMap(member),
  ]);
  return reports.join('\n') || 'No deadlocks.';
}

export function stackText(thread: SnapshotThread, locks: LockGraph): string {
  const held = (lock: Lock): string => `    - holds ${heldLockText(lock, locks)}`;
  return [
    `"${thread.name}" ${waitText(thread, locks) || stateOf(thread, locks)}`,
    ...thread.synchronizers.map(held),
    ...thread.frames.flatMap((frame) => [`  ${frameText(frame)}`, ...frame.monitors.map(held)]),
  ].join('\n');
}
