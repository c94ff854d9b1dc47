import type { ThreadId } from '../../jdwp/ids';
import { Cancelled } from '../../util/errors';
import type { HeldThread } from '../threads/frame';

/** How long a call that the user did not type gets to end by itself, once its thread is continued or debugging ends. */
export const [AFTER_CONTINUE_MS, BEFORE_LEAVING_MS] = [10_000, 2000];

/** What calls need to know of the user. */
export interface CallAudience {
  isStopped(thread: ThreadId): boolean;
  isAnyStopped(except?: ThreadId): boolean;
  message(text: string): void;
}

/** A call of the debugger's, from when it is sent until it has ended in the target. */
export interface RunningCall {
  readonly thread: HeldThread;
  /** The thread that it was meant for. It differs when a spare one stands in. */
  readonly origin: HeldThread;
  /** The user typed it, so that giving it up means to end it. */
  readonly isExplicit: boolean;
  /** Nobody waits for its result any more. */
  readonly givenUp: AbortController;
  /** It has ended, and its thread is as it was. */
  readonly over: Promise<void>;
  /** When it is ended by force, if the user has asked for that. */
  endsAt?: number;
}

/** The calls under way in one JVM, also those that were given up. */
export class RunningCalls {
  private readonly calls = new Set<RunningCall>();
  private observer: ((call: RunningCall) => void) | undefined;
  audience: CallAudience = { isStopped: () => false, isAnyStopped: () => false, message: () => undefined };

  add(call: RunningCall): void {
    this.calls.add(call);
    this.observer?.(call);
    void call.over.then(() => this.calls.delete(call));
  }

  /** It is told of each call before that is sent, and at once of those that run now. */
  observe(observer: (call: RunningCall) => void): void {
    this.observer = observer;
    this.calls.forEach((call) => observer(call));
  }

  /** The user wants the thread to run on. */
  continued(thread: HeldThread): void {
    for (const call of this.calls)
      if (call.origin === thread) endWithin(call, AFTER_CONTINUE_MS, new Cancelled('The thread has resumed.'));
  }

  /** Resolves when those that run now are over. */
  async endAll(reason: Error): Promise<void> {
    for (const call of this.calls) endWithin(call, BEFORE_LEAVING_MS, reason);
    await Promise.all([...this.calls].map(({ over }) => over));
  }
}

function endWithin(call: RunningCall, ms: number, reason: Error): void {
  call.endsAt = Math.min(call.endsAt ?? Infinity, performance.now() + ms);
  call.givenUp.abort(reason);
}
