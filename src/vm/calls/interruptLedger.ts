import { StackFrame, ThreadReference } from '../../jdwp/commands/threads';
import { ThreadStatus } from '../../jdwp/constants';
import { ifGone, ifGoneOr } from '../../jdwp/errors';
import type { Modifier } from '../../jdwp/events';
import { ANY_TYPE, type ObjectId, type ThreadId } from '../../jdwp/ids';
import { reference, VOID, type Reference, type Value } from '../../jdwp/values';
import { lazy } from '../../util/async';
import { required } from '../../util/errors';
import { RequestGroup } from '../events/eventRequests';
import type { HeldThread } from '../threads/frame';
import { codeOf } from '../types/methodMirror';
import type { FieldInfo, MethodInfo } from '../types/typeMirror';
import type { Vm } from '../vm';
import { sendCall, Thrown } from './calls';
import type { CallSample } from './callSample';

const JOIN_WAIT = 'java.util.concurrent.CompletableFuture$Signaller';
const QUEUED_WAIT = /\.AbstractQueuedSynchronizer\.(acquireQueued|doAcquireShared)$/;
/** The slot of their local variable `interrupted`. */
const QUEUED_WAIT_MARK = 4;

/** Whether the program has interrupted the thread, before or during an evaluation. */
const interruptedIn = new WeakMap<object, boolean>();

async function isInterruption({ types }: Vm, exception: Reference): Promise<boolean> {
  return (await (await types.of(exception)).signature()) === 'Ljava/lang/InterruptedException;';
}

/**
 * Tells our interrupts from the program's while a call is being ended, so that the thread is left with exactly the
 * program's. Ours go only to waits that use them up, so that mostly nothing is left to undo if the debugger dies.
 */
export class InterruptLedger {
  private readonly self = reference(this.thread.id, 't');
  private readonly requests = new RequestGroup(this.vm.requests);
  private readonly exceptions = new Set<ObjectId>();
  /** How many interrupts we have sent. */
  sent = 0;
  private isOwed = false;
  private isOpen = false;
  private evaluation: object | undefined;
  /** The thread may be marked as interrupted by our doing. */
  isMarked = false;

  constructor(
    private readonly vm: Vm,
    private readonly thread: HeldThread,
  ) {}

  /**
   * The agent hides the mark while it reports an event, so it may never be seen in a call that keeps running into
   * breakpoints. It is therefore read before the first call of an `evaluation`, which costs a call.
   */
  async openBeforeCall(evaluation: object): Promise<void> {
    const { vm, thread } = this;
    this.evaluation = evaluation;
    await this.listen();
    const ask = async (): Promise<boolean> => {
      const call = {
        method: await this.method('isInterrupted', '()Z'),
        receiver: this.self,
        args: [],
        nonVirtual: true,
      };
      return (await this.withEvent(() => sendCall(vm, thread, call))).value === true;
    };
    const wasInterrupted = interruptedIn.get(evaluation) ?? (await ask());
    this.isOwed ||= wasInterrupted;
  }

  /** Gives the modifiers for the calls of `interrupt` on this thread. */
  private readonly listen = lazy(async (): Promise<Modifier[]> => {
    const { id } = this.thread;
    const location = codeOf(await this.method('interrupt', '()V')).location(0);
    const modifiers: Modifier[] = [
      { kind: 'locationOnly', location },
      { kind: 'instanceOnly', object: id },
    ];
    const observe = ({ thread }: { thread: ThreadId }): void =>
      void (this.isOwed ||= thread === id ? this.sent === 0 : !this.vm.threads.own.has(thread));
    // The agent works in order, so what follows need not wait for this.
    this.requests.add({ kind: 'breakpoint', modifiers, duringCalls: true, observe }).catch(ifGoneOr('NOT_IMPLEMENTED'));
    return modifiers;
  });

  /** Must come before anything that can mark the thread. */
  readonly open = lazy(async (): Promise<void> => {
    const { vm, requests } = this;
    const { id } = this.thread;
    const onThread = { kind: 'threadOnly', thread: id } as const;
    const interrupts = await this.listen();
    this.isOpen = true;
    await Promise.all([
      requests.add({
        kind: 'breakpoint',
        modifiers: [...interrupts, onThread],
        duringCalls: true,
        // Code that catches an interrupt often sets it again for its caller. With ours, that would be the program.
        handle: async () => {
          if (this.sent > 0) await vm.agent.send(ThreadReference.ForceEarlyReturn, { thread: id, value: VOID });
        },
      }),
      requests.add({
        kind: 'exception',
        modifiers: [{ kind: 'exceptionOnly', type: ANY_TYPE, caught: true, uncaught: true }, onThread],
        duringCalls: true,
        // The class cannot be asked for by name, since it may not be loaded yet.
        handle: async ({ exception }) =>
          void ((await isInterruption(vm, exception)) && this.exceptions.add(exception.value)),
      }),
    ]);
  });

  /** From Java 14 on, the mark is a field. */
  readonly field = lazy(async (): Promise<FieldInfo | undefined> => {
    const fields = await (await this.vm.types.core('Ljava/lang/Thread;')).fields();
    return fields.find(({ name, signature }) => name === 'interrupted' && signature === 'Z');
  });

  /** The thread must stand still in a wait that takes the interrupt. */
  async interrupt(): Promise<void> {
    const { threads } = this.vm;
    if (await this.readMark()) return;
    // The agent postpones the interrupt of a thread that it takes to be at an event, and says that such a one runs.
    const isPostponed = (await threads.status(this.thread.id)) === ThreadStatus.running;
    this.sent++;
    await (isPostponed ? this.callOnSpare('interrupt', '()V') : threads.interrupt(this.thread.id));
  }

  /** The thread must stand still, and not at an event: the agent takes the mark away for as long as that lasts. */
  async readMark(): Promise<boolean> {
    const field = await this.field();
    const mark = await (field ? this.vm.heap.field(this.self, field) : this.callOnSpare('isInterrupted', '()Z'));
    this.isOwed ||= mark.value === true && !this.mayBeOurs;
    return mark.value === true;
  }

  /** These waits put an interrupt aside, and set it again only if they return. The thread must stand still. */
  async readMarkPutAside({ frames }: CallSample, blocker: Reference): Promise<void> {
    const { agent, types, heap } = this.vm;
    const thread = this.thread.id;
    const start = frames.findIndex(({ place }) => QUEUED_WAIT.test(place));
    if (start >= 0 && agent.has('lockWaitsDropInterrupts')) {
      const [frame] = await agent.send(ThreadReference.Frames, { thread, start, count: 1 });
      const slots = [{ slot: QUEUED_WAIT_MARK, tag: 'Z' }];
      const [mark] = await agent.send(StackFrame.GetValues, { thread, frame: required(frame, 'frame').id, slots });
      this.isOwed ||= mark?.value === true;
    } else if ((await (await types.of(blocker)).name()) === JOIN_WAIT) {
      const [mark, onJava8] = await Promise.all(
        ['interrupted', 'interruptControl'].map((name) => heap.namedField(blocker, name)),
      );
      this.isOwed ||= mark?.value === true || onJava8?.value === -1;
    }
  }

  /** After the call has ended, perhaps by throwing. */
  async close(thrown: Reference | undefined): Promise<void> {
    try {
      if (thrown && (await isInterruption(this.vm, thrown))) this.exceptions.add(thrown.value);
      if (this.evaluation) interruptedIn.set(this.evaluation, this.isOwed);
      if (this.mayBeOurs) await this.clearMark();
      // An exception more than we have caused has used up an interrupt of the program's.
      if ((this.isOpen && this.isOwed) || this.exceptions.size > this.sent)
        await this.vm.threads.interrupt(this.thread.id);
    } finally {
      this.requests.clear();
    }
  }

  private get mayBeOurs(): boolean {
    return this.isMarked || this.sent > this.exceptions.size;
  }

  /** The agent may still hold our exception. */
  private async clearMark(): Promise<void> {
    const method = await this.vm.types.coreMethod('Thread', 'interrupted', '()Z');
    const clear = (): Promise<Value> => this.withEvent(() => sendCall(this.vm, this.thread, { method, args: [] }));
    const again = (error: Error): Promise<Value> => (error instanceof Thrown ? clear() : Promise.reject(error));
    await clear().catch(again).catch(again);
  }

  /** What the agent keeps back for a thread at an event, it hands over after the next one. */
  private withEvent(call: () => Promise<Value>): Promise<Value> {
    const modifiers = [{ kind: 'threadOnly', thread: this.thread.id }] as const;
    const request = this.vm.requests.add({ kind: 'methodEntry', modifiers, observe: () => undefined });
    request.ready.catch(ifGone);
    return call().finally(() => request.clear());
  }

  /** Not an override in a class of the program's. */
  private async method(name: string, signature: string): Promise<MethodInfo> {
    const isVirtual = await this.vm.threads.isVirtual(this.thread.id);
    return this.vm.types.coreMethod(isVirtual ? 'VirtualThread' : 'Thread', name, signature);
  }

  private async callOnSpare(name: string, signature: string): Promise<Value> {
    const call = { method: await this.method(name, signature), receiver: this.self, args: [], nonVirtual: true };
    return this.vm.spare.borrow((spare) => spare.exclusively(() => sendCall(this.vm, spare, call)));
  }
}
