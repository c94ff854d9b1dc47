import { ifGone } from '../../jdwp/errors';
import { Cancelled } from '../../util/errors';
import type { StopCause, StopValue } from '../../vm/events/stopCause';
import { PinSet, type Pins } from '../../vm/heap/pins';
import type { HeldThread } from '../../vm/threads/frame';
import type { Hold } from '../../vm/threads/suspensions';

/** One suspended thread as the user sees it. All that belongs to it ends when the thread resumes. */
export class Stop {
  private readonly ending = new AbortController();
  readonly thread: HeldThread;
  readonly pins: PinSet;
  /** Fires when the stop ends, and so cancels evaluations. */
  readonly signal = this.ending.signal;

  /** `cause` is undefined for a thread that stands still only because another stopped them all. */
  constructor(
    private readonly hold: Hold,
    public cause: StopCause | undefined,
    pins: Pins,
  ) {
    this.thread = hold.thread;
    this.pins = new PinSet(pins);
  }

  /** For a thread that stands for none of the JVM's, and so has no hold to release. */
  static unheld(thread: HeldThread, cause: StopCause | undefined, pins: Pins): Stop {
    return new Stop({ thread, isInsideCall: false, release: (beforeRun) => beforeRun?.() }, cause, pins);
  }

  async values(): Promise<readonly StopValue[]> {
    const exception = this.cause?.exception?.object;
    const others = (await this.cause?.values?.catch(ifGone)) ?? [];
    return exception ? [{ label: 'Exception', name: '$exception', value: exception }, ...others] : others;
  }

  /** `beforeRun` is sent in the same write as the resume. */
  end(beforeRun?: () => void): void {
    this.ending.abort(new Cancelled('The thread has resumed.'));
    this.hold.release(() => {
      this.pins.release();
      beforeRun?.();
    });
  }
}
