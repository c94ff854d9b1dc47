import { ifGone } from '../../jdwp/errors';
import { awaitedLater, settlesWithin } from '../../util/async';
import type { Debuggee } from '../debuggee';

const RELEASE_EVERY_MS = 50;
/** The first starts the second, which runs jcmd's commands and waits for the flight recorder's threads. */
const TOOL_THREAD =
  /^(Signal Dispatcher|Attach Listener|Permissionless thread|JFR (Recorder Thread|Periodic Tasks|Recording Scheduler))$/;

/** While all threads are suspended, lets the JVM's own threads that serve jcmd run. The program's stay suspended. */
export async function releaseToolThreads(debuggee: Debuggee): Promise<void> {
  const { vm, threads, stops, context } = debuggee;
  if (!vm.suspensions.isFrozen) return;
  const tools = (await threads.list()).filter(({ name, group }) => group === 'system' && TOOL_THREAD.test(name));
  // One that stopped for a reason of its own, such as a breakpoint, stays.
  const stopped = new Set(stops.all.filter(({ cause }) => cause).map(({ thread }) => thread.id));
  for (const { id } of tools) {
    if (stopped.has(id) || !stops.isStopped(id)) continue;
    stops.letRun(id);
    context.listener.continued(id, false);
  }
}

/** The same for as long as `work` takes, since those threads start one another. */
export async function withToolThreads<T>(debuggee: Debuggee, work: () => Promise<T>): Promise<T> {
  const result = awaitedLater(work());
  do await releaseToolThreads(debuggee).catch(ifGone);
  while (!(await settlesWithin(result, RELEASE_EVERY_MS)));
  return result;
}
