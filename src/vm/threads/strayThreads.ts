import { setTimeout as sleep } from 'node:timers/promises';
import { ThreadReference } from '../../jdwp/commands/threads';
import { orMissing } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { filterAsync } from '../../util/async';
import type { Vm } from '../vm';

/** The first look stays out of the way of the first stop. */
const [FIRST_LOOK_MS, LOOK_MS] = [2000, 1000];

/**
 * If a debugger's link breaks just as a thread reports an event, the agent can suspend that thread after it has
 * resumed all others, for good. This finds such threads after an attach, and resumes them.
 */
export async function resumeStrays(
  { agent, threads, suspensions }: Vm,
  onResumed: (thread: ThreadId) => void,
): Promise<void> {
  const isOurs = (id: ThreadId): boolean => suspensions.isFrozen || suspensions.isHeld(id);
  const isSuspended = (id: ThreadId): Promise<boolean> =>
    agent.send(ThreadReference.SuspendCount, id).then((count) => count > 0, orMissing(false));
  const wait = (ms = LOOK_MS): Promise<void> => sleep(ms, undefined, { ref: false });
  const reported = suspensions.noteReporters();
  try {
    await wait(FIRST_LOOK_MS);
    // An event is on its way for a moment after its thread was suspended, so a stray must be found twice.
    let [suspects, seen] = [await threads.all(), new Set<ThreadId>()];
    for (; suspects.length > 0; await wait()) {
      const wasFree = new Set(suspects.filter((id) => !isOurs(id)));
      suspects = (await filterAsync(suspects, isSuspended)).filter((id) => !reported.threads.has(id));
      const free = suspects.filter((id) => wasFree.has(id) && !isOurs(id));
      const strays = free.filter((id) => seen.has(id));
      await Promise.all(strays.map((id) => agent.send(ThreadReference.Resume, id).then(() => onResumed(id))));
      [suspects, seen] = [suspects.filter((id) => !strays.includes(id)), new Set(free)];
    }
  } finally {
    reported.end();
  }
}
