import { isReturn } from '../../java/classfile/bytecode';
import { StackFrame, ThreadReference } from '../../jdwp/commands/threads';
import { ConnectionClosed, ifGone } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { ended, lazy, settlesWithin } from '../../util/async';
import { required } from '../../util/errors';
import { RequestGroup, type EventRequests } from '../events/eventRequests';
import type { Mirrors } from '../mirrors';
import { codeOf } from '../types/methodMirror';
import type { TypeMirror } from '../types/typeMirror';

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
  private armed: RequestGroup | undefined;
  private lingering: NodeJS.Timeout | undefined;
  private isExiting = false;

  constructor(
    private readonly vm: Mirrors,
    private readonly requests: EventRequests,
    private readonly halt: (exitCode: number) => Promise<void>,
    private readonly endCalls: () => Promise<void>,
  ) {}

  during<T>(send: () => Promise<T>): Promise<T> {
    if (this.isExiting) return Promise.reject(new ConnectionClosed('The JVM is exiting.'));
    if (!this.armed) this.arm((this.armed = new RequestGroup(this.requests)));
    const result = send();
    const call: Promise<unknown> = ended(result).then(() => {
      this.calls.delete(call);
      this.lingering?.refresh();
    });
    this.calls.add(call);
    this.findShutdown().catch(ifGone);
    return result;
  }

  private arm(requests: RequestGroup): void {
    this.lingering = setTimeout(() => {
      if (this.calls.size > 0) return;
      requests.clear();
      this.armed = this.lingering = undefined;
    }, LINGER_MS).unref();
    const armed = this.shutdown
      ? this.breakIn(this.shutdown)
      : requests.add({
          kind: 'classPrepare',
          modifiers: PREPARED,
          duringCalls: true,
          handle: (event) => this.breakIn(this.vm.types.mirror(event)).catch(ifGone),
        });
    armed.catch(ifGone);
  }

  /** The class is loaded by the first shutdown hook, or by the exit. */
  private readonly findShutdown = lazy(async (): Promise<void> => {
    const { types } = this.vm;
    const watching = this.requests.add({
      kind: 'classPrepare',
      modifiers: PREPARED,
      duringCalls: true,
      observe: (event) => void (this.shutdown = types.mirror(event)),
    });
    const [[loaded]] = await Promise.all([types.named(SHUTDOWN.signature), watching.ready]);
    if (loaded) await this.breakIn((this.shutdown = loaded));
  });

  private async breakIn(shutdown: TypeMirror): Promise<void> {
    const [halt, last] = await Promise.all([
      shutdown.findMethod('halt', '(I)V'),
      shutdown.findMethod('shutdown', '()V'),
    ]);
    const returns = (await codeOf(last).instructions()).filter(isReturn);
    const { armed } = this;
    if (!armed) return;
    const request = this.requests.addOnEntry(halt, { duringCalls: true, handle: ({ thread }) => this.letExit(thread) });
    armed.adopt(request);
    const atEnd = returns.map(({ index }) =>
      armed.add({
        kind: 'breakpoint',
        modifiers: [{ kind: 'locationOnly', location: codeOf(last).location(index) }],
        duringCalls: true,
        handle: (_, thread) => (thread.isCalling ? undefined : this.letEnd()),
      }),
    );
    await Promise.all([request.ready, ...atEnd]);
  }

  /** The program's last thread has ended. Only the launcher knows the exit code, so the JVM must end by itself. */
  private async letEnd(): Promise<void> {
    await this.endCalls();
    this.isExiting = true;
    await Promise.all(this.calls);
  }

  private async letExit(thread: ThreadId): Promise<void> {
    this.isExiting = true;
    if (await settlesWithin(Promise.all(this.calls), LAST_CALLS_MS)) return;
    const { agent } = this.vm;
    const [top] = await agent.send(ThreadReference.Frames, { thread, start: 0, count: 1 });
    const frame = required(top, 'frame').id;
    const [exitCode] = await agent.send(StackFrame.GetValues, { thread, frame, slots: [{ slot: 0, tag: 'I' }] });
    await this.halt(Number(exitCode?.value));
  }
}
