// Ends a call that blocks or spins, without the application noticing.
import { isInvoke, type Instruction } from '../../java/classfile/bytecode';
import { STRING } from '../../java/descriptors';
import { boolean } from '../../java/primitives';
import { ObjectReference } from '../../jdwp/commands/objects';
import { StackFrame, ThreadReference } from '../../jdwp/commands/threads';
import { ifGone } from '../../jdwp/errors';
import type { Modifier } from '../../jdwp/events';
import type { Location } from '../../jdwp/ids';
import { asObject, reference, type Reference } from '../../jdwp/values';
import { Deferred, lazy, settlesWithin } from '../../util/async';
import { required } from '../../util/errors';
import { eachBytecode, RequestGroup } from '../events/eventRequests';
import { PinSet } from '../heap/pins';
import type { HeldThread } from '../threads/frame';
import { codeOf } from '../types/methodMirror';
import type { Vm } from '../vm';
import { sendCall, type Call } from './calls';
import { CallSample } from './callSample';
import type { InterruptLedger } from './interruptLedger';
import { waitOf } from './lockWaits';
import { throwIn } from './throwIn';

const MOVE_MS = 1000;
const STAMPED_WAIT = /\.StampedLock\.acquire(Read|Write)$/;

/**
 * A wait is interrupted first, as `Future.cancel` would. Then an Error is thrown, which also marks the thread as
 * interrupted. The agent postpones that for a thread at an event and would deliver it to the program, so it is thrown
 * only while the thread stands still in the call.
 */
export class CallEnder {
  private readonly pins = new PinSet(this.vm.pins);
  private readonly requests = new RequestGroup(this.vm.requests);
  /** The agent takes the thread to be still at its stop, and keeps its interrupt back, until an event in the call. */
  private hasHadEvent = false;
  private isThrowPending = false;
  private mayAct = (sample: CallSample): boolean => sample.mayBeEnded;

  constructor(
    private readonly vm: Vm,
    private readonly thread: HeldThread,
    private readonly ledger: InterruptLedger,
    private readonly ended: Promise<unknown>,
  ) {}

  /** The call may survive this, or be where it cannot be ended yet. With `onlyInLock`, it is spared once it has its lock. */
  async attempt(sample: CallSample, onlyInLock: boolean): Promise<void> {
    this.mayAct = (now) => now.mayBeEnded && (!onlyInLock || (now.isInLock && now.hasSameCallers(sample)));
    if (this.isThrowPending || !this.mayAct(sample)) return;
    await this.ledger.open();
    if (sample.isInterruptible && this.ledger.sent === 0) return this.interrupt();
    await this.error();
    // One that sleeps again has been through the event of our interrupt.
    const isAsleep = sample.wait === 'sleep' || sample.wait === 'notify';
    if (!this.hasHadEvent && !isAsleep) return this.causeEvent(sample);
    const unsafe = await this.throwInPlace();
    if (unsafe) await this.throwAtEvent(unsafe);
  }

  /** After the call has ended. */
  close(): void {
    this.requests.clear();
    this.pins.release();
  }

  private interrupt(): Promise<void> {
    return this.whileStill(async (sample) => (sample.isInterruptible ? this.ledger.interrupt() : undefined));
  }

  /** A second event proves that the agent is done with the first. */
  private async causeEvent(sample: CallSample): Promise<void> {
    const requests = this.requests.subgroup();
    const moved = new Deferred();
    await this.onMove(requests, sample, 2, () => moved.resolve());
    if (sample.wait === 'park') await this.unpark();
    await this.within(moved.promise.then(() => (this.hasHadEvent = true)));
    requests.clear();
  }

  /** The mark is taken back in the same write, so a debugger that dies leaves none. Gives the place if it will not do. */
  private throwInPlace(): Promise<CallSample | undefined> {
    const { vm, ledger } = this;
    const { id } = this.thread;
    return this.whileStill(async (sample) => {
      const [error, field, isVirtual, top, count, wait] = await Promise.all([
        this.error(),
        ledger.field(),
        vm.threads.isVirtual(id),
        sample.topInstruction(),
        vm.agent.send(ThreadReference.SuspendCount, id),
        waitOf(vm, id),
      ]);
      // It is at an event, or waits for a monitor.
      if (count > 1 || wait?.kind === 'enter') return undefined;
      if (wait?.kind === 'park') await ledger.readMarkPutAside(sample, wait.lock);
      const wasMarked = await ledger.readMark();
      // At a call, it may be between `lock()` and its `try`.
      if (!sample.isSafeToThrow || !(sample.wait ?? (top && !isInvoke(top)))) return sample;
      // The agent aborts the JVM if it finds an exception in a thread that was on its way to an event.
      const isBusy = !sample.wait && !isEmptyLoop(top);
      if (isBusy && (vm.agent.has('queuedThreadStop') || (await sample.mayBeCausingEvent()))) return sample;
      const requests = this.requests.subgroup();
      this.isThrowPending = true;
      await this.onMove(requests, sample, 1, () => {
        this.isThrowPending = false;
        requests.clear();
      });
      const thrown = throwIn(vm, id, error);
      // A sleep or a wait needs the mark to wake, and uses it up. The JVM neither marks nor wakes a virtual thread.
      if (isVirtual) await Promise.all([thrown, sample.wait && this.unpark()]);
      else if (!field || wasMarked || sample.wait === 'sleep' || sample.wait === 'notify') ledger.isMarked = true;
      else {
        const [, [mark]] = await Promise.all([
          thrown,
          vm.agent.send(ObjectReference.GetValues, { object: id, fields: [field.id] }),
          vm.agent.send(ObjectReference.SetValues, {
            object: id,
            values: [{ field: field.id, value: boolean(false) }],
          }),
        ]);
        // The agent has postponed it after all.
        ledger.isMarked ||= mark?.value !== true;
      }
      await thrown;
      return undefined;
    });
  }

  /** Lets the thread go on to a place where it can throw: out of the JDK's code, or to a lock's next try. */
  private async throwAtEvent(from: CallSample): Promise<void> {
    const { vm, thread } = this;
    const requests = this.requests.subgroup();
    const done = new Deferred();
    let handling: Promise<void> | undefined;
    const throwIf = (isSafe: (sample: CallSample) => boolean) => (): Promise<void> =>
      (handling = CallSample.of(vm, thread).then(async (sample) => {
        if (requests.isCleared || !isSafe(sample)) return;
        requests.clear();
        this.ledger.isMarked = true;
        await throwIn(vm, thread.id, await this.error());
        done.resolve();
      }));
    const skipped = from.isInLock ? ['java.*', 'jdk.*', 'sun.*'] : ['java.util.concurrent.*'];
    const steps = [
      ...eachBytecode(thread.id),
      ...skipped.map((pattern) => ({ kind: 'classExclude', pattern }) as const),
    ];
    const tries = from.wait === 'park' && !from.isInCondition ? await this.triesOfLock() : [];
    const atTry = { kind: 'breakpoint', duringCalls: true, handle: throwIf(this.mayAct) } as const;
    const outside = {
      kind: 'step',
      duringCalls: true,
      handle: throwIf((at) => at.mayBeEnded && !at.isInLock),
    } as const;
    try {
      if (tries.length === 0) await requests.add({ ...outside, modifiers: steps });
      await Promise.all(tries.map((location) => requests.add({ ...atTry, modifiers: this.at(location) })));
      if (from.wait) await this.wake();
      await this.within(done.promise);
    } finally {
      requests.clear();
      await handling?.catch(ifGone);
    }
  }

  /** The queue of an AbstractQueuedSynchronizer is kept in order if these throw. */
  private async triesOfLock(): Promise<Location[]> {
    const lock = (await waitOf(this.vm, this.thread.id))?.lock;
    const lineage = lock ? await (await this.vm.types.of(lock)).lineage() : [];
    const methods = (await Promise.all(lineage.map((type) => type.methods()))).flat();
    return methods.filter(({ name }) => /^tryAcquire(Shared)?$/.test(name)).map((method) => codeOf(method).location(0));
  }

  /** A StampedLock has no such tries. Its wait is told by its first argument to leave the queue on an interrupt. */
  private wake(): Promise<void> {
    const { agent } = this.vm;
    const thread = this.thread.id;
    return this.whileStill(async (sample) => {
      const start = sample.frames.findIndex(({ place }) => STAMPED_WAIT.test(place));
      if (!sample.isInterruptible) {
        if (start < 0 || sample.wait !== 'park') return this.unpark();
        const [frame] = await agent.send(ThreadReference.Frames, { thread, start, count: 1 });
        const slots = [{ slot: 1, value: boolean(true) }];
        await agent.send(StackFrame.SetValues, { thread, frame: required(frame, 'frame').id, slots });
      }
      await this.ledger.interrupt();
    });
  }

  /** The JVM reports no step from an instruction to itself, and a breakpoint there only once. */
  private async onMove(requests: RequestGroup, sample: CallSample, count: number, observe: () => void): Promise<void> {
    const [top, location] = [await sample.topInstruction(), sample.frames[0]?.location];
    const staysPut = location && isEmptyLoop(top);
    const where = staysPut ? this.at(location) : eachBytecode(this.thread.id);
    const modifiers = [...where, { kind: 'count', count: staysPut ? 1 : count } as const];
    await requests.add({ kind: staysPut ? 'breakpoint' : 'step', modifiers, duringCalls: true, observe });
  }

  private at(location: Location): Modifier[] {
    return [
      { kind: 'locationOnly', location },
      { kind: 'threadOnly', thread: this.thread.id },
    ];
  }

  private whileStill<T>(act: (sample: CallSample) => Promise<T>): Promise<T | undefined> {
    return this.vm.suspensions.whileStill(this.thread.id, async () => {
      const sample = await CallSample.of(this.vm, this.thread);
      return this.thread.isCalling && this.mayAct(sample) ? act(sample) : undefined;
    });
  }

  private within(event: Promise<unknown>): Promise<boolean> {
    return settlesWithin(Promise.race([event, this.ended]), this.vm.agent.allowing(MOVE_MS, 10));
  }

  /** Code that parks must expect to wake for no reason. */
  private async unpark(): Promise<void> {
    const type = await this.vm.types.core('Ljava/util/concurrent/locks/LockSupport;');
    const method = await type.findMethod('unpark', '(Ljava/lang/Thread;)V');
    await this.onSpare({ method, args: [reference(this.thread.id, 't')] });
  }

  private readonly error = lazy(async (): Promise<Reference> => {
    const method = await this.vm.types.coreMethod('Error', '<init>', `(${STRING})V`);
    const args = [await this.pins.newString('Cancelled by the debugger')];
    return required(asObject(await this.pins.keepNew(() => this.onSpare({ method, args }))), 'error');
  });

  private onSpare(call: Call): ReturnType<typeof sendCall> {
    return this.vm.spare.borrow((spare) => spare.exclusively(() => sendCall(this.vm, spare, call)));
  }
}

function isEmptyLoop(instruction: Instruction | undefined): boolean {
  return instruction?.name === 'goto' && instruction.targets.includes(instruction.index);
}
