import type { Handlers } from '../handler';

/** The first starts the second, which runs jcmd's commands and waits for the flight recorder's threads. */
const TOOL_THREAD =
  /^(Signal Dispatcher|Attach Listener|Permissionless thread|JFR (Recorder Thread|Periodic Tasks|Recording Scheduler))$/;

export const toolboxHandlers = {
  /** While all threads are suspended, lets the JVM's own threads that serve jcmd run. The program's stay suspended. */
  async releaseToolThreads(_: object, { adapter }) {
    const { vm, threads, stops } = adapter.debuggee;
    if (!vm.suspensions.isFrozen) return;
    const tools = (await threads.list()).filter(({ name, group }) => group === 'system' && TOOL_THREAD.test(name));
    // One that stopped for a reason of its own, such as a breakpoint, stays.
    const stopped = new Set(stops.all.filter(({ cause }) => cause).map(({ thread }) => thread.id));
    for (const { id } of tools) {
      if (stopped.has(id) || !stops.isStopped(id)) continue;
      stops.resume(id);
      adapter.continued(id, false);
    }
  },
} satisfies Handlers;
