import { StackFrame, ThreadReference } from '../../jdwp/commands/threads';
import { ConnectionClosed } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { lazy, settlesWithin } from '../../util/async';
import { ignore, required } from '../../util/errors';
import { RequestGroup } from '../events/eventRequests';
import type { TypeMirror } from '../types/typeMirror';
import type { Vm } from '../vm';

const SHUTDOWN = { name: 'java.lang.Shutdown', signature: 'Ljava/lang/Shutdown;' };
const PREPARED = [{ kind: 'classMatch', pattern: SHUTDOWN.name }] as const;
const LAST_CALLS_MS = 250;
/** It does not stay for good, since a link that has gone silent would then keep the program from exiting. */
const LINGER_MS = 1000;

/**
 * The agent holds up an exit for as long as a call of the debugger's runs, and for good if the call ends just then.
 * So while there are calls, the exit is met at its last step, after the shutdown hooks.
 */
export class ExitGuard {
  private readonly calls = new Set<Promise<unknown>>();
  private shutdown: TypeMirror | undefined;
  private requests: RequestGroup | undefined;
  private lingering: NodeJS.Timeout | undefined;
  private isExiting = false;

  constructor(private readonly vm: Vm) {}

  during<T>(send: () => Promise<T>): Promise<T> {
    if (this.isExiting) return Promise.reject(new ConnectionClosed('The JVM is exiting.'));
    if (!this.requests) this.arm((this.requests = new RequestGroup(this.vm.requests)));
    const result = send();
    const call: Promise<unknown> = result.catch(ignore).then(() => {
      this.calls.delete(call);
      this.lingering?.refresh();
    });
    this.calls.add(call);
    this.findShutdown().catch(ignore);
    return result;
  }

  private arm(requests: RequestGroup): void {
    this.lingering = setTimeout(() => {
      if (this.calls.size > 0) return;
      requests.clear();
      this.requests = this.lingering = undefined;
    }, LINGER_MS).unref();
    const armed = this.shutdown
      ? this.breakIn(this.shutdown)
      : requests.add({
          kind: 'classPrepare',
          modifiers: PREPARED,
          duringCalls: true,
          handle: (event) => this.breakIn(this.vm.types.mirror(event)).catch(ignore),
        });
    armed.catch(ignore);
  }

  /** The class is loaded by the first shutdown hook, or by the exit. */
  private readonly findShutdown = lazy(async (): Promise<void> => {
    const { requests, types } = this.vm;
    requests.add({
      kind: 'classPrepare',
      modifiers: PREPARED,
      duringCalls: true,
      observe: (event) => void (this.shutdown = types.mirror(event)),
    });
    const [loaded] = await types.named(SHUTDOWN.signature);
    if (loaded) await this.breakIn((this.shutdown = loaded));
  });

  private async breakIn(shutdown: TypeMirror): Promise<void> {
    const { id } = await shutdown.findMethod('halt', '(I)V');
    await this.requests?.add({
      kind: 'breakpoint',
      modifiers: [{ kind: 'locationOnly', location: shutdown.method(id).location(0) }],
      duringCalls: true,
      handle: ({ thread }) => this.letExit(thread),
    });
  }

  private async letExit(thread: ThreadId): Promise<void> {
    this.isExiting = true;
    if (await settlesWithin(Promise.all(this.calls), LAST_CALLS_MS)) return;
    const { agent } = this.vm;
    const [top] = await agent.send(ThreadReference.Frames, { thread, start: 0, count: 1 });
    const frame = required(top, 'frame').id;
    const [exitCode] = await agent.send(StackFrame.GetValues, { thread, frame, slots: [{ slot: 0, tag: 'I' }] });
    await this.vm.halt(Number(exitCode?.value));
  }
}
