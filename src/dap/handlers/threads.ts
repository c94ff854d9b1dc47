import type { Debuggee } from '../../debug/debuggee';
import type { ThreadSummary } from '../../debug/threadList';
import { isVmGone } from '../../jdwp/errors';
import type { Handlers } from '../handler';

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

export const threadHandlers = {
  async threads(_: object, { adapter }) {
    const debuggee = adapter.run?.debuggee;
    const threads =
      (await debuggee?.threads
        .list()
        .then((listed) => withLocks(debuggee, listed))
        .catch((error: unknown) => (isVmGone(error) ? [] : Promise.reject(error as Error)))) ?? [];
    return {
      threads: threads.map((thread) => ({
        id: adapter.threads.numberOf(thread.id),
        name: labelOf(thread, debuggee?.stops.isStopped(thread.id) ?? false),
      })),
    };
  },
} satisfies Handlers;
