import { isObject } from '../config/option';
import { readSettings, type Settings } from '../config/settings';
import { BreakpointStore } from '../debug/breakpoints/breakpointStore';
import type { DebugListener } from '../debug/context';
import type { ExceptionFilters } from '../debug/exceptions/exceptionFilters';
import type { Client } from './client';
import { ThreadNumbers } from './threadNumbers';
import { Trace } from './trace';

/** What a session keeps through restarts, and shares with its runs. */
export class SessionState {
  readonly breakpoints = new BreakpointStore((breakpoint) => this.client.breakpoint(breakpoint));
  readonly trace = new Trace();
  readonly threads = new ThreadNumbers();
  exceptionFilters: ExceptionFilters = new Map([['uncaught', () => true]]);
  settings: Settings = readSettings({});
  /** The client has sent its breakpoints. */
  isConfigured = false;
  /** A profile that is being taken. The session's end waits for it, so that a program that exits first still gives one. */
  profiling: { finish(): void; readonly done: Promise<void> } | undefined;

  /** With `isReadOnly`, no code is called in the JVM, and no expression assigns. */
  constructor(
    readonly client: Client,
    readonly isReadOnly = false,
  ) {}

  updateSettings(given: unknown): void {
    this.settings = readSettings({ ...this.settings, ...(isObject(given) ? given : {}) });
  }

  async finishProfile(): Promise<void> {
    this.profiling?.finish();
    await this.profiling?.done;
  }

  /** The JVM has gone, and what was known by its ids with it. */
  forgetVm(request: 'launch' | 'attach'): void {
    const threads = this.threads.reset();
    // An editor that shows a stop must leave it, though the session may go on.
    if (threads[0] && request === 'attach') this.client.continued(threads[0], true);
    for (const thread of threads) this.client.thread(thread, 'exited');
    this.client.vmGone();
  }

  /** Tells the client what happens in a JVM, with the threads' numbers in place of their ids. */
  listener(afterStop: () => void, echo: (text: string) => Promise<void> | undefined): DebugListener {
    const { client, threads } = this;
    return {
      stopped({ thread: { id }, cause }, allThreads, isInBackground) {
        const { reason = 'pause', description, text, breakpointIds } = cause ?? {};
        const thread = threads.numberOf(id);
        client.stopped({ reason, description, text, breakpointIds, thread, allThreads, isInBackground });
        afterStop();
      },
      continued: (thread, allThreads) => client.continued(threads.numberOf(thread), allThreads),
      stepRanFree: () => client.stepRanFree(),
      thread(thread, reason) {
        client.thread(threads.numberOf(thread), reason);
        if (reason === 'exited') threads.forget(thread);
      },
      message: (text, origin) => client.say(text, origin),
      logged: (text, origin) => (client.say(text, origin), echo(text)),
      past: (isPast) => client.past(isPast),
      carriersHeld: (ids, text) =>
        client.carriersHeld(
          ids.map((id) => threads.numberOf(id)),
          text,
        ),
    };
  }
}
