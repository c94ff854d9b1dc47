import { isObject } from '../config/option';
import { readSettings, type Settings } from '../config/settings';
import { BreakpointStore } from '../debug/breakpoints/breakpointStore';
import type { DataPlace } from '../debug/breakpoints/breakpoint';
import type { Debuggee } from '../debug/debuggee';
import type { ExceptionFilters } from '../debug/exceptions/exceptionFilters';
import type { DebugListener } from '../debug/context';
import type { Stop } from '../debug/stop';
import type { Children, Row } from '../debug/values/rows';
import type { ThreadId } from '../jdwp/ids';
import { ignore, UserError } from '../util/errors';
import type { Frame } from '../vm/threads/frame';
import { Addresses } from './addresses';
import type { Client } from './client';
import { toDapBreakpoint } from './dapBreakpoint';
import { Handles } from './handles';
import type { Run } from './run';
import { ShownSources } from './shownSources';
import { ThreadNumbers } from './threadNumbers';
import { Trace } from './trace';

/** Something expandable, with the rows that the client has been shown of it, by name. */
export interface Parent {
  readonly children: Children;
  readonly frame: Frame;
  readonly shown: Map<string, Row>;
  readonly scope?: string;
}

/** The state of one debugging session, which the request handlers share. It outlives restarts. */
export class Adapter implements DebugListener {
  readonly breakpoints = new BreakpointStore((breakpoint) =>
    this.client.wire.event('breakpoint', { reason: 'changed', breakpoint: toDapBreakpoint(breakpoint, this.client) }),
  );
  readonly trace = new Trace();
  readonly threads = new ThreadNumbers();
  readonly frames = new Handles<Frame>('frame');
  readonly parents = new Handles<Parent>('variable');
  readonly addresses = new Addresses();
  /** The fields that the client has asked about for data breakpoints, by the id that it was given. */
  readonly dataPlaces = new Map<string, Omit<DataPlace, 'access'>>();
  exceptionFilters: ExceptionFilters = new Map([['uncaught', () => true]]);
  settings: Settings = readSettings({});
  isConfigured = false;
  run: Run | undefined;

  constructor(readonly client: Client) {}

  get debuggee(): Debuggee {
    if (!this.run?.debuggee) throw new UserError('No JVM is being debugged.');
    return this.run.debuggee;
  }

  stopOf(threadNumber: number | undefined): Promise<Stop> {
    return this.debuggee.stops.of(this.threads.idOf(threadNumber));
  }

  updateSettings(given: unknown): void {
    this.settings = readSettings({ ...this.settings, ...(isObject(given) ? given : {}) });
  }

  async disconnect(terminateDebuggee: boolean | undefined): Promise<void> {
    await this.run?.end(terminateDebuggee);
  }

  /** To refresh stacks, VS Code drops all threads and replays just one stop. */
  refreshStacks(): void {
    const stopped = this.run?.debuggee?.stops.all.filter(({ cause }) => cause) ?? [];
    this.client.invalidate([stopped.length === 1 ? 'stacks' : 'variables']);
  }

  /** The JVM has gone, and what was known by its ids with it. */
  forgetVm(): void {
    const threadIds = this.threads.reset();
    // An editor that shows a stop must leave it, though the session may go on.
    if (threadIds[0] && this.run?.request === 'attach')
      this.client.wire.event('continued', { threadId: threadIds[0], allThreadsContinued: true });
    for (const threadId of threadIds) this.client.announceThread(threadId, 'exited');
    this.dataPlaces.clear();
    this.addresses.clear();
  }

  stopped({ thread, cause }: Stop, allThreadsStopped: boolean): void {
    const { reason = 'pause', description, text, breakpointIds } = cause ?? {};
    this.client.announceStop({
      reason,
      // VS Code would otherwise label the thread "Paused on pause".
      description: description ?? (reason === 'pause' ? 'Paused' : undefined),
      text,
      hitBreakpointIds: breakpointIds && [...breakpointIds],
      threadId: this.threads.numberOf(thread.id),
      allThreadsStopped,
    });
    if (this.run?.debuggee) ShownSources.of(this).announceLoaded().catch(ignore);
  }

  continued(thread: ThreadId, allThreadsContinued: boolean): void {
    this.client.wire.event('continued', { threadId: this.threads.numberOf(thread), allThreadsContinued });
  }

  thread(thread: ThreadId, reason: 'started' | 'exited'): void {
    this.client.announceThread(this.threads.numberOf(thread), reason);
    if (reason === 'exited') this.threads.forget(thread);
  }

  message(text: string, origin?: { path: string; line: number }): void {
    this.client.output(`${text}\n`, 'console', origin);
  }
}
