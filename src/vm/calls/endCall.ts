// Ends a call that blocks or spins, without the application noticing.
import { STRING } from '../../java/descriptors';
import { ifGone, orMissing } from '../../jdwp/errors';
import { asObject, reference, type Reference, type Value } from '../../jdwp/values';
import { Deferred, settlesWithin } from '../../util/async';
import { required } from '../../util/errors';
import { eachBytecode, RequestGroup } from '../events/eventRequests';
import type { HeldThread } from '../threads/frame';
import type { Vm } from '../vm';
import { sendCall, Thrown } from './calls';
import { placeForThrow, sampleCall } from './safeToThrow';
import { throwIn } from './throwIn';

/** Time for finally blocks to run before the call is told again to end. */
export const UNWIND_MS = 250;

/**
 * The agent postpones Stop and Interrupt for a thread at an event, and would deliver them to application code. So the
 * interrupt comes from another thread, and the exception is thrown only while an event proves that the call still runs.
 */
export async function endCall(vm: Vm, thread: HeldThread, ended: Promise<unknown>): Promise<void> {
  // Most calls are short, and one that is left to finish leaves nothing half done.
  if (await settlesWithin(ended, UNWIND_MS)) return;
  const self = reference(thread.id, 't');
  const callThread = async (on: HeldThread, name: string, signature: string, receiver?: Reference): Promise<Value> =>
    sendCall(vm, on, {
      method: await vm.types.coreMethod('Thread', name, signature),
      receiver,
      args: [],
      nonVirtual: receiver && !(await vm.threads.isVirtual(thread.id)),
    });
  const onSpare = <T>(work: (spare: HeldThread) => Promise<T>): Promise<T> =>
    vm.spare.borrow((spare) => spare.exclusively(() => work(spare)));

  await vm.pins.during(async (pins) => {
    const [wasInterrupted, error] = await onSpare(async (spare) => {
      const method = await vm.types.coreMethod('Error', '<init>', `(${STRING})V`);
      const args = [await pins.newString('Cancelled by the debugger')];
      const created = await pins.keepNew(() => sendCall(vm, spare, { method, args }));
      const wasSet = (await callThread(spare, 'isInterrupted', '()Z', self)).value === true;
      return [wasSet, required(asObject(created), 'error')] as const;
    });
    const interrupt = (): Promise<Value> => onSpare((spare) => callThread(spare, 'interrupt', '()V', self));
    for (let round = 0; thread.isCalling; await settlesWithin(ended, UNWIND_MS)) {
      if (!(await sampleCall(vm, thread)).isInitializing) await throwOnce(vm, thread, error, ended, round++, interrupt);
    }
    // The agent may have taken the interrupt, or still hold the exception. It hands both back after its next event.
    const flush = vm.requests.add({
      kind: 'methodEntry',
      modifiers: [{ kind: 'threadOnly', thread: thread.id }],
      observe: () => undefined,
    });
    flush.ready.catch(ifGone);
    const clearInterrupt = (): Promise<Value> => callThread(thread, 'interrupted', '()Z');
    const again = (error: Error): Promise<Value> =>
      error instanceof Thrown ? clearInterrupt() : Promise.reject(error);
    await clearInterrupt()
      .catch(again)
      .catch(again)
      .finally(() => flush.clear());
    if (wasInterrupted) await callThread(thread, 'interrupt', '()V', self);
  });
}

/** Waits longer in each round for a place at which to throw. */
async function throwOnce(
  vm: Vm,
  thread: HeldThread,
  error: Reference,
  ended: Promise<unknown>,
  round: number,
  interrupt: () => Promise<unknown>,
): Promise<void> {
  const requests = new RequestGroup(vm.requests);
  const done = new Deferred();
  const isOver = (ms: number): Promise<boolean> => settlesWithin(Promise.race([ended, done.promise]), ms);
  let wasInLock = false;
  const handle = async (): Promise<void> => {
    const place = await placeForThrow(thread).catch(orMissing('outside locks'));
    if (place === 'unsafe') return void (wasInLock = true);
    if (requests.isCleared) return;
    requests.clear();
    // A call that has just come out of a lock may hold it, and is likely to end by itself.
    const isSpared =
      (wasInLock && place === 'outside locks' && round === 0) || (await sampleCall(vm, thread)).isInitializing;
    if (thread.isCalling && !isSpared) await throwIn(vm, thread.id, error).catch(ifGone);
    done.resolve();
  };
  try {
    await requests.add({ kind: 'step', modifiers: eachBytecode(thread.id), duringCalls: true, handle }).catch(ifGone);
    if (!(await isOver(UNWIND_MS / 10)) && !wasInLock) {
      const { isInitializing, emptyLoop } = await sampleCall(vm, thread);
      if (isInitializing) return;
      // The JVM reports no step from an instruction to itself.
      if (emptyLoop) {
        const modifiers = [
          { kind: 'locationOnly', location: emptyLoop },
          { kind: 'threadOnly', thread: thread.id },
        ] as const;
        await requests.add({ kind: 'breakpoint', modifiers, duringCalls: true, handle }).catch(ifGone);
      } else await interrupt();
    }
    // It may have parked again, behind another waiter.
    await isOver(4 * UNWIND_MS * (round + 1));
  } finally {
    requests.clear();
  }
}
