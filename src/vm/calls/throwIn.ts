import { ThreadReference } from '../../jdwp/commands/threads';
import { isGone } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { reference, type Reference } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import type { Vm } from '../vm';
import { sendCall, Thrown } from './calls';

/** Makes a thread throw as soon as it runs. The caller must have checked that the object is a Throwable. */
export async function throwIn(vm: Vm, thread: ThreadId, throwable: Reference): Promise<void> {
  if (vm.agent.has('queuedThreadStop') && vm.suspensions.isHeld(thread) && (await plant(vm, thread, throwable))) return;
  await vm.agent.send(ThreadReference.Stop, { thread, throwable: throwable.value });
}

/**
 * Before Java 14, HotSpot only queues a Stop, and the agent sends it as the thread resumes. The exception then strikes
 * at any later place, and aborts the JVM if that is inside the agent. So it is put in place while the thread is still.
 */
async function plant(vm: Vm, thread: ThreadId, throwable: Reference): Promise<boolean> {
  const type = await vm.types.core('Ljava/lang/Thread;');
  const [stop, getStackTrace] = await Promise.all([
    type.methodIfAny('stop0', '(Ljava/lang/Object;)V'),
    type.methodIfAny('getStackTrace', '()[Ljava/lang/StackTraceElement;'),
  ]);
  if (!stop || !getStackTrace) return false;
  const call = { receiver: reference(thread, 't'), nonVirtual: true };
  let isPlanted = false;
  await vm.spare
    .borrow((spare) =>
      spare.exclusively(async () => {
        await sendCall(vm, spare, { ...call, method: stop, args: [throwable] });
        isPlanted = true;
        // This waits for its turn in the same queue.
        await sendCall(vm, spare, { ...call, method: getStackTrace, args: [] });
      }),
    )
    .catch(expecting(isGone, UserError, Thrown));
  return isPlanted;
}
