// Calls that can be given up.
import { isJdwpError } from '../../jdwp/errors';
import type { Value } from '../../jdwp/values';
import { abortable, Deferred, Queue } from '../../util/async';
import type { HeldThread } from '../threads/frame';
import type { Vm } from '../vm';
import { checkedCall, type Call } from './calls';
import { mayUpsetQueue } from './callSample';
import { CallWatch } from './watchCall';

/** A call waits for the one before it to end, or to be left running. */
const turns = new WeakMap<HeldThread, Queue>();

/**
 * Calls a method on `origin`, or on a spare thread if that cannot run calls. When `signal` fires, this rejects at once
 * with its reason. A call that `isExplicit`, as one that the user has typed, is then ended in the background. What
 * becomes of any other is up to `CallWatch`.
 */
export async function invoke(
  vm: Vm,
  origin: HeldThread,
  unchecked: Call,
  signal: AbortSignal,
  isExplicit = false,
): Promise<Value> {
  const call = await checkedCall(vm.types, unchecked);
  const outcome = new Deferred<Value>();

  const runOn = (thread: HeldThread): Promise<void> => {
    const left = new Deferred();
    const over = new Deferred();
    const running = thread.exclusively(async () => {
      signal.throwIfAborted();
      const givenUp = new AbortController();
      const giveUp = (): void => givenUp.abort(signal.reason);
      signal.addEventListener('abort', giveUp);
      givenUp.signal.addEventListener('abort', () => outcome.reject(givenUp.signal.reason));
      const record = { thread, origin, isExplicit, givenUp, over: over.promise };
      vm.calls.add(record);
      const watch = new CallWatch(vm, record, () => {
        thread.isInLeftCall = true;
        left.resolve();
      });
      try {
        outcome.resolve(await watch.run(call, signal));
      } finally {
        signal.removeEventListener('abort', giveUp);
        thread.isInLeftCall = false;
        over.resolve();
      }
    });
    return Promise.race([running, left.promise]);
  };
  const onSpare = (): Promise<void> => (origin.callsOnSpare++, vm.spare.borrow(runOn));
  // If a debugger was cut off in the middle of a call, the agent takes that thread to be still in it for good.
  const unlessStuck = (error: Error): Promise<void> =>
    isJdwpError(error, 'ALREADY_INVOKING') ? onSpare() : Promise.reject(error);

  if (!turns.has(origin)) turns.set(origin, new Queue());
  const turn = async (): Promise<void> => {
    signal.throwIfAborted();
    const isFit = origin.isAtEvent && !origin.isInLeftCall && !(await mayUpsetQueue(vm, origin, call));
    await (isFit ? runOn(origin).catch(unlessStuck) : onSpare());
  };
  turns.get(origin)?.run(turn).catch(outcome.reject);
  return abortable(outcome.promise, signal);
}
