import type { Debuggee } from '../../debug/debuggee';
import { killThread } from '../../debug/threads/threadControl';
import type { ThreadSummary } from '../../debug/threads/threadList';
import { escapeUnprintable } from '../../java/literals';
import { isVmGone } from '../../jdwp/errors';
import type { Thread } from '../results';
import type { Session, SessionCall } from '../session';

/** The group is left out where it is the usual one. */
function labelOf({ name, state, group, isVirtual }: ThreadSummary, isStopped: boolean): string {
  const notes = [isStopped && state === 'running' ? '' : state, isVirtual ? 'virtual' : group === 'main' ? '' : group]
    .filter(Boolean)
    .join(', ');
  return [name || '(unnamed)', notes && `[${notes}]`].filter(Boolean).join(' ');
}

/** Most waiting threads are idle, so only a pause is reason to look for those that are parked on a lock. */
async function withLocks(
  { vm, stops }: Debuggee,
  threads: readonly ThreadSummary[],
): Promise<readonly ThreadSummary[]> {
  const isPaused = stops.all.some(({ cause }) => cause?.reason === 'pause');
  const suspects = threads.filter(({ state }) => state === 'blocked' || (isPaused && state === 'waiting'));
  if (suspects.length === 0) return threads;
  const notes = await (await import('../../diagnostics/locks/waitNotes')).waitNotes(vm, suspects);
  return threads.map((thread) => ({ ...thread, state: notes.get(thread.id) ?? thread.state }));
}

export async function listThreads({ run, snapshot, threads }: Session): Promise<Thread[]> {
  const debuggee = run?.debuggee;
  if (!debuggee) return snapshot?.view.list() ?? [];
  try {
    const { visit } = debuggee.history;
    const past = visit?.shown;
    if (visit && past) {
      const own = { id: past.stop.thread.id, name: escapeUnprintable(past.threadName) };
      const all = await visit.threads(() => debuggee.threads.list());
      return (all.some(({ id }) => id === own.id) ? all : [own, ...all]).map(({ id, name }) => ({
        number: threads.numberOf(id),
        name,
        label: `${name || '(unnamed)'} [in the past]`,
      }));
    }
    return (await withLocks(debuggee, await debuggee.threads.list())).map((thread) => ({
      number: threads.numberOf(thread.id),
      name: thread.name,
      label: labelOf(thread, debuggee.stops.isStopped(thread.id)),
    }));
  } catch (error) {
    if (isVmGone(error)) return [];
    throw error;
  }
}

/** Whether the thread is at a stop of its own, in the time that is shown. One that only stands still with all others is not. */
export function hasStopped({ run, snapshot, threads }: Session, thread: number): boolean {
  if (!run?.debuggee) return snapshot !== undefined;
  const { stops, history } = run.debuggee;
  const past = history.visit?.shown?.stop;
  return (past ? [past] : stops.all).some((stop) => stop.cause && stop.thread.id === threads.find(thread));
}

export async function dumpThreads(session: Session): Promise<string> {
  if (session.snapshot) return session.snapshot.view.snapshot.text;
  return (await import('../../diagnostics/locks/threadDump')).threadDump(session.debuggee);
}

export function interruptThread({ debuggee, threads }: Session, thread: number): Promise<void> {
  debuggee.history.requirePresent('A thread cannot be interrupted');
  return debuggee.vm.threads.interrupt(threads.idOf(thread));
}

export async function endThreads({ session, signal }: SessionCall, numbers: readonly number[]): Promise<void> {
  await Promise.all(numbers.map((number) => killThread(session.debuggee, session.threads.idOf(number), signal)));
}
