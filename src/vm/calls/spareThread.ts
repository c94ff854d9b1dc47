import { ifGone, isJdwpError } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { Deferred, Queue, settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import { nextBytecode, type EventRequests } from '../events/eventRequests';
import type { Mirrors } from '../mirrors';
import type { HeldThread } from '../threads/frame';
import type { Suspensions } from '../threads/suspensions';
import { sendCall } from './calls';
import type { ExitGuard } from './exitGuard';

/** Housekeeping threads of the JDK that wait in a loop and shrug off an interrupt. */
const CANDIDATES = [
  { name: 'Finalizer', type: 'Ljava/lang/ref/Finalizer$FinalizerThread;' },
  { name: 'Common-Cleaner', type: 'Ljdk/internal/misc/InnocuousThread;' },
];
const WAKE_UP_MS = 2000;

/** Lends a thread of the JDK's own for calls, when the thread in question cannot make them. */
export class SpareThread {
  private readonly queues = CANDIDATES.map(() => ({ queue: new Queue(), users: 0 }));
  private ids: (ThreadId | undefined)[] | undefined;
  private hasLostOne = false;
  loans = 0;

  constructor(
    private readonly vm: Mirrors & { readonly exitGuard: ExitGuard },
    private readonly requests: EventRequests,
    private readonly suspensions: Suspensions,
  ) {}

  async borrow<T>(work: (thread: HeldThread) => Promise<T>): Promise<T> {
    const ids = (this.ids ??= await this.find());
    const known = this.queues.flatMap((lender, index) =>
      ids[index] === undefined ? [] : [{ lender, id: ids[index] }],
    );
    const usable = known.filter(({ lender, id }) => lender.users > 0 || !this.suspensions.isHeld(id));
    const { lender, id } = usable.find((each) => each.lender.users === 0) ?? usable[0] ?? known[0] ?? {};
    if (!lender || id === undefined) throw this.hasLostOne ? allInCalls() : unavailable();
    lender.users++;
    this.loans++;
    const lent = lender.queue.run(() => this.wake(id, work)).finally(() => lender.users--);
    return lent.catch((error: unknown) => {
      if (!isJdwpError(error, 'ALREADY_INVOKING')) throw error;
      // An earlier debugger was cut off in a call on it. The first call of `work` was refused, so no code runs twice.
      this.ids = this.ids?.map((each) => (each === id ? undefined : each));
      this.hasLostOne = true;
      return this.borrow(work);
    });
  }

  private async wake<T>(id: ThreadId, work: (thread: HeldThread) => Promise<T>): Promise<T> {
    // The exception that woke it the last time is an event too, and holds it for a moment.
    const { suspensions } = this;
    while (suspensions.isHeld(id))
      if (!(await settlesWithin(suspensions.whenFree(id), WAKE_UP_MS))) throw unavailable();
    const awake = new Deferred<HeldThread>();
    const done = new Deferred();
    const request = this.requests.add({
      kind: 'step',
      modifiers: nextBytecode(id),
      duringCalls: true,
      handle(_, thread) {
        awake.resolve(thread);
        return done.promise;
      },
    });
    suspensions.exemptFromFreeze(id);
    try {
      await Promise.all([request.ready, this.vm.threads.interrupt(id)]);
      if (!(await settlesWithin(awake.promise, WAKE_UP_MS))) throw unavailable();
      request.clear();
      const thread = await awake.promise;
      await this.clearInterrupt(thread);
      return await work(thread);
    } finally {
      request.clear();
      done.resolve();
      // Lets the router resume the thread before the borrower goes on.
      await new Promise(setImmediate);
    }
  }

  /**
   * A thread that was not yet waiting again still has its interrupt coming, which would end a call's wait or close its
   * channel. The agent keeps that back until the thread's next event, so a step makes one before the mark is cleared.
   */
  private async clearInterrupt(thread: HeldThread): Promise<void> {
    const method = await this.vm.types.coreMethod('Thread', 'interrupted', '()Z');
    const observe = (): void => undefined;
    const step = this.requests.add({ kind: 'step', modifiers: nextBytecode(thread.id), duringCalls: true, observe });
    const call = thread.exclusively(() => sendCall(this.vm, thread, { method, args: [] }));
    await Promise.all([step.ready, call]).finally(() => step.clear());
  }

  private async find(): Promise<(ThreadId | undefined)[]> {
    const { threads, types } = this.vm;
    const all = await threads.all();
    const names = await Promise.all(all.map((id) => threads.name(id).catch(ifGone)));
    return Promise.all(
      CANDIDATES.map(async ({ name, type }) => {
        const id = all[names.indexOf(name)];
        const found = id === undefined ? undefined : await types.of({ tag: 't', value: id });
        return (await found?.signature()) === type ? id : undefined;
      }),
    );
  }
}

function unavailable(): UserError {
  return new UserError('This thread was paused where it cannot call methods. Step once, or stop at a breakpoint.');
}

function allInCalls(): UserError {
  return new UserError(
    'No spare thread can run this, since an earlier debugger was cut off in calls on them. Stop at a breakpoint on another thread, or restart the JVM.',
  );
}
