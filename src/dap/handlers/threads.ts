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

export const threadHandlers = {
  async threads(_: object, { adapter }) {
    const debuggee = adapter.run?.debuggee;
    const threads =
      (await debuggee?.threads
        .list()
        .catch((error: unknown) => (isVmGone(error) ? [] : Promise.reject(error as Error)))) ?? [];
    return {
      threads: threads.map((thread) => ({
        id: adapter.threads.numberOf(thread.id),
        name: labelOf(thread, debuggee?.stops.isStopped(thread.id) ?? false),
      })),
    };
  },
} satisfies Handlers;
