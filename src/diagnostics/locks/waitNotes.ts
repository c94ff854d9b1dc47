import { lockName, threadName } from '../../debug/lockNames';
import { ThreadStatus } from '../../jdwp/constants';
import { orMissing } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { Monitors } from '../../vm/threads/monitors';
import type { Vm } from '../../vm/vm';
import { cyclesAmong } from './deadlocks';

/** Such as `blocked on Account@12 held by teller-2`, for those of the threads that wait for a lock. */
export async function waitNotes(
  vm: Vm,
  threads: readonly { readonly id: ThreadId; readonly state: string }[],
): Promise<Map<ThreadId, string>> {
  const monitors = new Monitors(vm);
  const waits = await Promise.all(
    threads.map(async ({ id, state }) => {
      const status = state === 'blocked' ? ThreadStatus.monitor : ThreadStatus.wait;
      return [id, await monitors.waitOf(id, status).catch(orMissing(undefined))] as const;
    }),
  );
  const deadlocked = new Set(cyclesAmong(waits).flat());
  const blocked = waits.flatMap(([id, wait]) =>
    wait?.kind === 'enter' || wait?.owner !== undefined ? [{ id, wait }] : [],
  );
  const notes = blocked.map(async ({ id, wait }): Promise<[ThreadId, string]> => {
    const [lock, owner] = await Promise.all([lockName(vm, wait.lock), wait.owner && threadName(vm, wait.owner)]);
    return [id, `${deadlocked.has(id) ? 'deadlocked' : 'blocked'} on ${lock}${owner ? ` held by ${owner}` : ''}`];
  });
  return new Map(await Promise.all(notes));
}
