// Calls that can be given up: a call that blocks or spins is ended without the application noticing.
import { STRING } from '../java/descriptors';
import { isJdwpError } from '../jdwp/errors';
import { asObject, reference, type Reference, type Value } from '../jdwp/values';
import { abortable, Deferred, settlesWithin } from '../util/async';
import { ignore, required, UserError } from '../util/errors';
import { checkedCall, sendCall, type Call } from './calls';
import { eachBytecode } from './eventRequests';
import type { HeldThread } from './heldThread';
import { PinSet } from './pins';
import { placeForThrow } from './safeToThrow';

const THREAD = 'Ljava/lang/Thread;';
/** Time for finally blocks to run before the call is told again to end. */
const UNWIND_MS = 250;

/** Threads whose call was given up, but has not ended yet. */
const abandoned = new WeakMap<HeldThread, Promise<unknown>>();

/**
 * Calls a method on `thread`, or on a spare thread if `thread` was paused by hand. When `signal` fires, this rejects at
 * once with its reason, and the call is ended in the background.
 */
export async function invoke(thread: HeldThread, unchecked: Call, signal: AbortSignal): Promise<Value> {
  const call = await checkedCall(thread.vm.types, unchecked);
  const previous = abandoned.get(thread);
  if (previous && !(await settlesWithin(previous, 8 * UNWIND_MS))) {
    throw new UserError(
      'The thread is still blocked in an earlier call. If another stopped thread holds a lock that it needs, resume that thread.',
    );
  }
  const run = (on: HeldThread): Promise<Value> => on.exclusively(() => runUntilAborted(on, call, signal));
  const onSpare = (): Promise<Value> => thread.vm.spare.borrow(run);
  // If a debugger was cut off in the middle of a call, the agent takes that thread to be still in it for good.
  const unlessStuck = (error: Error): Promise<Value> =>
    isJdwpError(error, 'ALREADY_INVOKING') ? onSpare() : Promise.reject(error);
  return abortable(thread.isAtEvent ? run(thread).catch(unlessStuck) : onSpare(), signal);
}

async function runUntilAborted(thread: HeldThread, call: Call, signal: AbortSignal): Promise<Value> {
  signal.throwIfAborted();
  const result = sendCall(thread, call);
  try {
    return await abortable(result, signal);
  } finally {
    if (thread.isCalling) {
      const ending = end(thread, result.catch(ignore)).catch(() => result.catch(ignore));
      abandoned.set(thread, ending);
      await ending;
      abandoned.delete(thread);
    }
  }
}

/**
 * The agent postpones Stop and Interrupt for a thread at an event, and would deliver them to application code. So the
 * interrupt comes from another thread, and the exception is thrown only while an event proves that the call still runs.
 */
async function end(thread: HeldThread, ended: Promise<unknown>): Promise<void> {
  // Most calls are short, and one that is left to finish leaves nothing half done.
  if (await settlesWithin(ended, UNWIND_MS)) return;
  const { vm } = thread;
  const pins = new PinSet(vm.pins);
  const threadType = await vm.types.core(THREAD);
  const self = reference(thread.id, 't');
  const callThread = async (on: HeldThread, name: string, signature: string, receiver?: Reference): Promise<Value> =>
    sendCall(on, {
      method: await threadType.findMethod(name, signature),
      receiver,
      args: [],
      nonVirtual: receiver && !(await vm.threads.isVirtual(thread.id)),
    });
  const onSpare = <T>(work: (spare: HeldThread) => Promise<T>): Promise<T> =>
    vm.spare.borrow((spare) => spare.exclusively(() => work(spare)));

  try {
    const [wasInterrupted, error] = await onSpare(async (spare) => {
      const method = await (await vm.types.core('Ljava/lang/Error;')).findMethod('<init>', `(${STRING})V`);
      const args = [await pins.newString('Cancelled by the debugger')];
      const created = await pins.keepNew(() => sendCall(spare, { method, args }));
      return [
        (await callThread(spare, 'isInterrupted', '()Z', self)).value === true,
        required(asObject(created), 'error'),
      ] as const;
    });
    for (let round = 0; thread.isCalling; round++) {
      const thrown = new Deferred();
      let wasInLock = false;
      const request = vm.requests.add({
        kind: 'step',
        modifiers: eachBytecode(thread.id),
        duringCalls: true,
        async handle() {
          const place = await placeForThrow(thread).catch(() => 'outside locks');
          if (place === 'unsafe') return void (wasInLock = true);
          request.clear();
          // A call that has just come out of a lock may hold it, and is likely to end by itself.
          const isSpared = wasInLock && place === 'outside locks' && round === 0;
          if (thread.isCalling && !isSpared) await vm.threads.throwIn(thread.id, error).catch(ignore);
          thrown.resolve();
        },
      });
      await request.ready.catch(ignore);
      if (!(await settlesWithin(Promise.race([ended, thrown.promise]), UNWIND_MS / 10)) && !wasInLock) {
        await onSpare((spare) => callThread(spare, 'interrupt', '()V', self));
      }
      // It may have parked again, behind another waiter.
      await settlesWithin(Promise.race([ended, thrown.promise]), 4 * UNWIND_MS * (round + 1));
      request.clear();
      await settlesWithin(ended, UNWIND_MS);
    }
    // The agent may have taken the interrupt, or still hold the exception. It hands both back after its next event.
    const flush = vm.requests.add({
      kind: 'methodEntry',
      modifiers: [{ kind: 'threadOnly', thread: thread.id }],
      observe: ignore,
    });
    const clearInterrupt = (): Promise<Value> => callThread(thread, 'interrupted', '()Z');
    await clearInterrupt()
      .catch(clearInterrupt)
      .catch(clearInterrupt)
      .finally(() => flush.clear());
    if (wasInterrupted) await callThread(thread, 'interrupt', '()V', self);
  } finally {
    pins.release();
  }
}
