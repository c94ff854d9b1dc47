// The agent's onthrow= and onuncaught= start the session with the exception that woke the agent.
import { ThreadStatus } from '../../jdwp/constants';
import { orMissing } from '../../jdwp/errors';
import type { EventOf } from '../../jdwp/events';
import type { ThreadId } from '../../jdwp/ids';
import type { Verdict } from '../../vm/events/eventRequests';
import type { HeldThread } from '../../vm/threads/frame';
import type { Vm } from '../../vm/vm';
import type { DebugContext } from '../context';
import type { Stops } from '../threads/stops';
import type { ExceptionStops } from './exceptionStops';

export async function stopAtOnThrow(
  { vm, stops, exceptions, context }: { vm: Vm; stops: Stops; exceptions: ExceptionStops; context: DebugContext },
  event: EventOf<'exception'>,
  thread: HeldThread | undefined,
): Promise<Verdict> {
  if (thread) {
    // A call there would let the thread run off.
    thread.isAtEvent = false;
    return exceptions.stopAt(event, event.catchLocation.type === 0n ? 'unhandled' : 'always');
  }
  // Older agents leave the event blank, but have suspended all threads.
  const thrower = await likelyThrower(vm);
  if (thrower === undefined) return undefined;
  context.listener.message('The JVM has stopped at an exception. Its agent does not say which, or on which thread.');
  stops.begin(await vm.suspensions.pause(thrower), { reason: 'pause', suspendAll: true });
}

/** Best is a thread at a `throw`, and next one in Java code. */
async function likelyThrower(vm: Vm): Promise<ThreadId | undefined> {
  const rank = async (id: ThreadId): Promise<number> => {
    const [status, [top]] = await Promise.all([vm.threads.status(id), vm.threads.stack(id)]);
    if (!top || status !== ThreadStatus.running) return 0;
    const instruction = (await vm.types.methodAt(top).instructions()).find(({ index }) => index === top.index);
    return instruction?.name === 'athrow' ? 3 : instruction ? 2 : 1;
  };
  const ids = await vm.threads.all();
  const ranks = await Promise.all(ids.map((id) => rank(id).catch(orMissing(0))));
  return ids[ranks.indexOf(Math.max(...ranks))];
}
