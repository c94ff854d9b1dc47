import { asObject, type Reference } from '../../jdwp/values';
import type { Verdict } from '../../vm/events/eventRequests';
import type { HeldThread } from '../../vm/threads/heldThread';
import type { Vm } from '../../vm/vm';

/** Calls `handle` for each exception that has ended a thread. Its frames are gone by then, but throws cost nothing. */
export async function watchThreadEnds(
  vm: Vm,
  handle: (exception: Reference, thread: HeldThread) => Promise<Verdict>,
): Promise<void> {
  const type = await vm.types.core('Ljava/lang/Thread;');
  const { id } = await type.findMethod('dispatchUncaughtException', '(Ljava/lang/Throwable;)V');
  await vm.requests.add({
    kind: 'breakpoint',
    modifiers: [{ kind: 'locationOnly', location: type.method(id).location(0) }],
    async handle(_, thread) {
      const frame = await thread.frame(0);
      const [argument] = await frame.variables();
      const exception = argument && asObject(await frame.get(argument));
      return exception && handle(exception, thread);
    },
  }).ready;
}
