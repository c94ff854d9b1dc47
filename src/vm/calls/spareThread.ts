import { STRING } from '../../java/descriptors';
import { ThreadReference } from '../../jdwp/commands/threads';
import type { ThreadId } from '../../jdwp/ids';
import { asObject, NULL, type Reference, type Value } from '../../jdwp/values';
import { Deferred, Queue, settlesWithin } from '../../util/async';
import { required } from '../../util/errors';
import type { HeldThread } from '../threads/frame';
import { codeOf } from '../types/methodMirror';
import { sendCall } from './calls';
import { refusedAsReadOnly } from '../agent';
import { ARRIVAL_MS, noSpareThread, onIdleThread, type CallingVm } from './idleThread';

const NAME = 'jvm-debug calls';
/** How long a borrower waits for a busy thread before another is started. */
const TURN_MS = 500;
const LOOK_MS = 20;

type Lending = (work: (lender: HeldThread) => Promise<HeldThread>) => Promise<HeldThread>;

/**
 * Lends a daemon thread of the debugger's own for calls. It has nothing to run, and is held at the start of
 * `Thread.run`. So it needs no class of ours, and ends by itself when the debugger has gone, however that happened.
 */
export class SpareThread {
  private readonly idle: HeldThread[] = [];
  private readonly takers = new Queue();
  private returned = new Deferred();

  constructor(private readonly vm: CallingVm) {}

  async borrow<T>(work: (thread: HeldThread) => Promise<T>): Promise<T> {
    if (this.vm.agent.isReadOnly) throw refusedAsReadOnly('call methods');
    const thread = await this.takers.run(() => this.take());
    try {
      return await work(thread);
    } finally {
      // A call that was given up may still be running on it.
      thread.whenIdle(() => {
        this.idle.push(thread);
        this.returned.resolve();
      });
    }
  }

  /** A JDK thread that is in a call when the debugger leaves can never lend itself again. */
  whenNoneStarts(): Promise<void> {
    return this.takers.run(() => Promise.resolve());
  }

  /** Starts one more thread, which runs `task` as soon as the debugger has gone. */
  async leaveBehind(task: Reference, name: string): Promise<void> {
    await this.start(name, task, (work) => this.borrow(work));
  }

  private async take(): Promise<HeldThread> {
    if (this.idle.length === 0 && this.vm.threads.own.size > 0)
      await settlesWithin((this.returned = new Deferred()).promise, this.vm.agent.allowing(TURN_MS, 10));
    return this.idle.pop() ?? this.start(NAME, NULL, (work) => onIdleThread(this.vm, work));
  }

  private async start(name: string, task: Value, onLender: Lending): Promise<HeldThread> {
    const { vm } = this;
    const [create, start, run] = await Promise.all([
      vm.types.coreMethod('Thread', '<init>', `(Ljava/lang/Runnable;${STRING})V`),
      vm.types.coreMethod('Thread', 'start', '()V'),
      vm.types.coreMethod('Thread', 'run', '()V'),
    ]);
    return vm.pins.during(async (pins) => {
      const args = [task, await pins.newString(name)];
      return onLender((lender) =>
        lender.exclusively(async () => {
          // It takes after the lender, which makes it a daemon in a group of the JDK's.
          const created = await pins.keepNew(() => sendCall(vm, lender, { method: create, args }));
          const receiver = required(asObject(created), 'thread');
          const id = receiver.value as ThreadId;
          vm.threads.own.add(id);
          const held = new Deferred<HeldThread>();
          const request = vm.requests.add({
            kind: 'breakpoint',
            modifiers: [
              { kind: 'locationOnly', location: codeOf(run).location(0) },
              { kind: 'threadOnly', thread: id },
            ],
            duringCalls: true,
            handle: () => held.resolve(vm.suspensions.hold(id).thread),
          });
          try {
            await Promise.all([request.ready, sendCall(vm, lender, { method: start, receiver, args: [] })]);
            return await this.arrival(id, held.promise);
          } finally {
            request.clear();
          }
        }),
      );
    });
  }

  /** A thread that starts during a freeze is suspended without an event, and can be resumed only after that. */
  private async arrival(id: ThreadId, held: Promise<HeldThread>): Promise<HeldThread> {
    const { agent, suspensions } = this.vm;
    const deadline = performance.now() + agent.allowing(ARRIVAL_MS, 10);
    while (!(await settlesWithin(held, LOOK_MS))) {
      if (performance.now() > deadline) throw noSpareThread();
      if (suspensions.isFrozenThread(id) && (await agent.send(ThreadReference.SuspendCount, id)) > 0)
        suspensions.exemptFromFreeze(id);
    }
    return held;
  }
}
