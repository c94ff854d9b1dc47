// Only a thread at an event can run a call. To start the first thread of our own, one of the JDK's is led to an event.
import { setTimeout as sleep } from 'node:timers/promises';
import { ThreadStatus } from '../../jdwp/constants';
import { ifGone, isJdwpError } from '../../jdwp/errors';
import type { Modifier } from '../../jdwp/events';
import type { ThreadId } from '../../jdwp/ids';
import { Deferred, settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import { RequestGroup, type EventRequests } from '../events/eventRequests';
import type { Pins } from '../heap/pins';
import type { Mirrors } from '../mirrors';
import type { HeldThread } from '../threads/frame';
import type { Hold, Suspensions } from '../threads/suspensions';
import { sendCall } from './calls';
import type { ExitGuard } from './exitGuard';
import { placeName } from './placeName';

export interface CallingVm extends Mirrors {
  readonly requests: EventRequests;
  readonly suspensions: Suspensions;
  readonly pins: Pins;
  readonly exitGuard: ExitGuard;
}

/** Housekeeping daemons that wait in a loop and shrug off an interrupt. The last does so only on Java 8. */
const LENDERS = [
  { name: 'Finalizer', type: 'Ljava/lang/ref/Finalizer$FinalizerThread;' },
  { name: 'Common-Cleaner', type: 'Ljdk/internal/misc/InnocuousThread;' },
  { name: 'Reference Handler', type: 'Ljava/lang/ref/Reference$ReferenceHandler;', blocksCollections: true },
];
/** All that is on their stacks while they wait for work. Mockito redefines Object, and its frames then have no names. */
const IDLE_PLACE =
  /^(java\.lang\.(Object\..*|Thread\.run\w*|ref\.(\w*ReferenceQueue\.\w+|Reference\.tryHandlePending|[\w$]+\.run))|jdk\.internal\.(misc\.Unsafe\.park|[\w.]+\.run)|java\.util\.concurrent\.locks\..*)$/;
const [LOOKS, LOOK_MS] = [20, 100];
export const ARRIVAL_MS = 2000;

/** Runs `work` on a thread of the JDK that is seen to wait for work, so that no code of the program can notice. */
export async function onIdleThread<T>(vm: CallingVm, work: (thread: HeldThread) => Promise<T>): Promise<T> {
  const lenders = new Set(await findLenders(vm));
  for (let look = 0; look < LOOKS && lenders.size > 0; look++) {
    for (const lender of lenders) {
      const wasFrozen = vm.suspensions.isFrozenThread(lender.id);
      const hold = await wakeIfIdle(vm, lender.id);
      if (!hold) continue;
      try {
        await clearInterrupt(vm, hold.thread);
        return await work(hold.thread);
      } catch (error) {
        // An earlier debugger was cut off in a call on it. The first call was refused, so no code runs twice.
        if (!isJdwpError(error, 'ALREADY_INVOKING')) throw error;
        lenders.delete(lender);
      } finally {
        hold.release(() => wasFrozen && !lender.blocksCollections && vm.suspensions.rejoinFreeze(lender.id));
      }
    }
    await sleep(LOOK_MS);
  }
  throw noSpareThread();
}

export function noSpareThread(): UserError {
  return new UserError(
    'This thread cannot call methods where it is, and the debugger could not start one of its own. Step once, or stop at a breakpoint.',
  );
}

/** The thread is looked at and woken while it stands still, and its next call holds it before it can take any work. */
async function wakeIfIdle(vm: CallingVm, id: ThreadId): Promise<Hold | undefined> {
  const { threads, suspensions } = vm;
  if (suspensions.isHeld(id)) return undefined;
  const awake = new Deferred<Hold>();
  const requests = new RequestGroup(vm.requests);
  try {
    const isIdle = await suspensions.whileStill(id, async () => {
      const [status, stack] = await Promise.all([threads.status(id), threads.stack(id)]);
      const places = await Promise.all(stack.map((location) => placeName(vm, location)));
      if (status !== ThreadStatus.wait || !places.every((place) => IDLE_PLACE.test(place))) return false;
      const handle = (): void => awake.resolve(suspensions.hold(id));
      await requests.add({ ...nextCall(id), duringCalls: true, handle });
      suspensions.exemptFromFreeze(id);
      await threads.interrupt(id);
      return true;
    });
    return isIdle && (await settlesWithin(awake.promise, vm.agent.allowing(ARRIVAL_MS, 4)))
      ? await awake.promise
      : undefined;
  } finally {
    requests.clear();
  }
}

/**
 * A wait that ended for another reason at the same time leaves the interrupt set. The agent keeps that back until the
 * thread's next event, so one is made before the mark is cleared.
 */
async function clearInterrupt(vm: CallingVm, thread: HeldThread): Promise<void> {
  const method = await vm.types.coreMethod('Thread', 'interrupted', '()Z');
  const observe = (): void => undefined;
  const entry = vm.requests.add({ ...nextCall(thread.id), duringCalls: true, observe });
  const call = thread.exclusively(() => sendCall(vm, thread, { method, args: [] }));
  await Promise.all([entry.ready, call]).finally(() => entry.clear());
}

/** Not a step: while any thread makes one, another that passes the same breakpoint twice in a row can miss it. */
function nextCall(thread: ThreadId): { kind: 'methodEntry'; modifiers: Modifier[] } {
  return {
    kind: 'methodEntry',
    modifiers: [
      { kind: 'threadOnly', thread },
      { kind: 'count', count: 1 },
    ],
  };
}

async function findLenders({ threads, types }: Mirrors): Promise<{ id: ThreadId; blocksCollections?: boolean }[]> {
  const all = await threads.all();
  const names = await Promise.all(all.map((id) => threads.name(id).catch(ifGone)));
  const found = LENDERS.map(async (lender) => {
    const id = all[names.indexOf(lender.name)];
    if (id === undefined) return [];
    return (await (await types.of({ tag: 't', value: id })).signature()) === lender.type ? [{ ...lender, id }] : [];
  });
  return (await Promise.all(found)).flat();
}
