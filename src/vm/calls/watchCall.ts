// Decides what becomes of a call that takes long. One that the user did not ask to end is left to end by itself.
import { ifGoneOr, isGone, isJdwpError } from '../../jdwp/errors';
import type { Reference, Value } from '../../jdwp/values';
import { ended, settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import type { Vm } from '../vm';
import { sendCall, Thrown, type Call } from './calls';
import { CallSample } from './callSample';
import { CallEnder } from './endCall';
import { InterruptLedger } from './interruptLedger';
import { obstacleError, obstacleOf, type Obstacle } from './lockWaits';
import { AFTER_CONTINUE_MS, type RunningCall } from './runningCalls';

const LOOK_MS = 100;
/** The time that a call gets to finish, or to run its finally blocks, before it is told to end, or told again. */
const UNWIND_MS = 250;
/** After so many tries, further calls no longer wait for the thread. */
const PATIENT_TRIES = 4;

/** Ending a call takes a spare thread and some memory. Without them, it is tried again at the next look. */
const ifNotNow = expecting(isGone, UserError, Thrown, (error) => isJdwpError(error, 'OUT_OF_MEMORY', 'OPAQUE_FRAME'));

export class CallWatch {
  private ender: CallEnder | undefined;
  private interrupts: InterruptLedger | undefined;
  private obstacle: Obstacle | undefined;
  private waitingSince: number | undefined;
  private lastMessage: string | undefined;
  private tries = 0;

  /** `onLeft` is called when the call has been given up, and is not about to end. */
  constructor(
    private readonly vm: Vm,
    private readonly call: RunningCall,
    private readonly onLeft: () => void,
  ) {}

  /** Settles when the call has ended, and its thread is as it was. The calls of one evaluation share its `signal`. */
  async run(checked: Call, signal: AbortSignal): Promise<Value> {
    const { vm, call } = this;
    const isProgramThread = !vm.threads.own.has(call.thread.id);
    let thrown: Reference | undefined;
    try {
      if (call.isExplicit && isProgramThread) await this.ledger.openBeforeCall(signal);
      signal.throwIfAborted();
      const result = sendCall(vm, call.thread, checked);
      await this.watch(ended(result));
      return await result;
    } catch (error) {
      if (error instanceof Thrown && isProgramThread) thrown = error.exception;
      throw error;
    } finally {
      this.ender?.close();
      if (thrown ?? this.interrupts) await this.ledger.close(thrown).catch(ifGoneOr('ALREADY_INVOKING'));
    }
  }

  /** Most calls need none. */
  private get ledger(): InterruptLedger {
    return (this.interrupts ??= new InterruptLedger(this.vm, this.call.thread));
  }

  private async watch(over: Promise<void>): Promise<void> {
    for (;;) {
      const wasGivenUp = this.call.givenUp.signal.aborted;
      if (await settlesWithin(over, wasGivenUp ? UNWIND_MS : LOOK_MS)) return;
      await this.look(wasGivenUp, over).catch(ifNotNow);
    }
  }

  private async look(wasGivenUp: boolean, over: Promise<void>): Promise<void> {
    const { vm, call } = this;
    if (call.isExplicit && !wasGivenUp) return;
    const [before, now] = [this.obstacle, await obstacleOf(vm, call.thread.id)];
    this.obstacle = now;
    // The threads are looked at one after the other, so only what is seen twice counts.
    const lasting =
      now?.kind !== 'busy' && now?.kind === before?.kind && now?.holder === before?.holder ? now : undefined;
    if (lasting && !wasGivenUp) call.givenUp.abort(await obstacleError(vm, call.thread.id, lasting));
    if (!wasGivenUp && !lasting) return;

    const sample = await CallSample.of(vm, call.thread);
    // A call that holds one lock while it waits for the next has often no `finally` yet, as in LinkedBlockingQueue.
    const mayEnd = !now || (!now.isMonitor && (lasting?.kind === 'deadlock' || !(await sample.mayHaveBegun())));
    const isToEnd = mayEnd && (lasting !== undefined || (await this.isDue(sample)));
    if (!isToEnd || ++this.tries > PATIENT_TRIES) await this.leave();
    if (isToEnd)
      await (this.ender ??= new CallEnder(vm, call.thread, this.ledger, over)).attempt(sample, now !== undefined);
  }

  private async isDue(sample: CallSample): Promise<boolean> {
    const now = performance.now();
    // With no thread stopped, what it waits for may well be its own thread's to do.
    const isWaiting = sample.waitsWithoutLimit && !this.obstacle && !this.vm.calls.audience.isAnyStopped();
    this.waitingSince = isWaiting ? (this.waitingSince ?? now) : undefined;
    if (now >= (this.waitingSince ?? Infinity) + AFTER_CONTINUE_MS) this.call.endsAt = now;
    return this.call.isExplicit || now >= (this.call.endsAt ?? Infinity) || sample.neverReturns();
  }

  /** A thread that should be running and is not must not be a riddle. */
  private async leave(): Promise<void> {
    const { vm, call, obstacle } = this;
    this.onLeft();
    if (
      call.thread !== call.origin ||
      vm.threads.own.has(call.thread.id) ||
      vm.calls.audience.isStopped(call.thread.id)
    )
      return;
    const [name, holder] = await Promise.all(
      [call.thread.id, obstacle?.holder].map(async (id) => id && vm.threads.name(id)),
    );
    const outlook = obstacle
      ? `It waits for a lock that "${holder}" holds.`
      : this.tries > 0
        ? 'It cannot be ended where it is.'
        : call.endsAt === undefined
          ? 'To end it by force, pause the thread and continue it.'
          : `It is ended by force if that takes more than ${AFTER_CONTINUE_MS / 1000} s.`;
    const message = `The thread "${name}" goes on when a call that was given up has ended. ${outlook}`;
    if (message !== this.lastMessage && call.thread.isCalling) vm.calls.audience.message((this.lastMessage = message));
  }
}
