// Calls that can be given up: a call that blocks or spins is ended without the application noticing.
import { ifCannotRun, isJdwpError } from '../../jdwp/errors';
import type { Value } from '../../jdwp/values';
import { abortable, ended, settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import type { HeldThread } from '../threads/frame';
import type { Vm } from '../vm';
import { checkedCall, sendCall, type Call } from './calls';
import { endCall, UNWIND_MS } from './endCall';

/** Threads whose call was given up, but has not ended yet. */
const abandoned = new WeakMap<HeldThread, Promise<unknown>>();

/**
 * Calls a method on `thread`, or on a spare thread if `thread` was paused by hand. When `signal` fires, this rejects at
 * once with its reason, and the call is ended in the background.
 */
export async function invoke(vm: Vm, thread: HeldThread, unchecked: Call, signal: AbortSignal): Promise<Value> {
  const call = await checkedCall(vm.types, unchecked);
  const previous = abandoned.get(thread);
  if (previous && !(await settlesWithin(previous, 8 * UNWIND_MS))) {
    throw new UserError(
      'The thread is still blocked in an earlier call. If another stopped thread holds a lock that it needs, resume that thread.',
    );
  }
  const run = (on: HeldThread): Promise<Value> => on.exclusively(() => runUntilAborted(vm, on, call, signal));
  const onSpare = (): Promise<Value> => vm.spare.borrow(run);
  // If a debugger was cut off in the middle of a call, the agent takes that thread to be still in it for good.
  const unlessStuck = (error: Error): Promise<Value> =>
    isJdwpError(error, 'ALREADY_INVOKING') ? onSpare() : Promise.reject(error);
  return abortable(thread.isAtEvent ? run(thread).catch(unlessStuck) : onSpare(), signal);
}

async function runUntilAborted(vm: Vm, thread: HeldThread, call: Call, signal: AbortSignal): Promise<Value> {
  signal.throwIfAborted();
  const result = sendCall(vm, thread, call);
  try {
    return await abortable(result, signal);
  } finally {
    if (thread.isCalling) {
      // If it cannot be ended, it is waited for.
      const ending = endCall(vm, thread, ended(result))
        .catch(ifCannotRun)
        .then(() => ended(result));
      abandoned.set(thread, ending);
      await ending;
      abandoned.delete(thread);
    }
  }
}
