import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Breakpoint } from '../debug/breakpoints/breakpoint';
import type { Diagnostic } from '../project/buildFailed';
import type { Abilities, Client, Crash, SourcePlace, Stopped, WrittenProfile } from '../session/client';
import type { TestResult } from '../target/tests/testResult';
import type { Notice } from '../util/async';
import { withoutLinks } from '../util/inertText';
import type { References } from './handles/references';
import { withdrawnBy } from './protocol/capabilities';
import type { BodyOf } from './protocol/customRequests';
import type { Dialect } from './protocol/dialect';

/** Its `clientID`. No capability tells that a client selects each thread that it hears of. */
const HELIX = 'hx';

export interface Wire {
  event(name: string, body?: object): void;
  /** Counts `text` as sent. If the client is behind, the promise tells when it can take more. */
  room(text: string): Promise<void> | undefined;
  request(command: string, args: object): Promise<unknown>;
}

/** Tells an editor what happens in a session, in DAP's events. */
export class DapClient implements Client {
  private notices = 0;
  private hasStopped = false;
  private canStepBack = false;

  constructor(
    readonly wire: Wire,
    private readonly dialect: Dialect,
    private readonly references: References,
  ) {}

  get hasTerminal(): boolean {
    return this.dialect.traits.supportsRunInTerminalRequest === true;
  }

  async runInTerminal(request: object, isExternal: boolean): Promise<void> {
    await this.wire.request('runInTerminal', {
      ...request,
      kind: isExternal ? 'external' : 'integrated',
      title: 'JVM Debug',
    });
  }

  say(text: string, at?: SourcePlace): void {
    this.output(`${text}\n`, 'console', at);
  }

  warn(text: string, at?: SourcePlace): void {
    // Editors show this category as a notification, where Markdown makes links.
    this.output(`${withoutLinks(text)}\n`, 'important', at);
  }

  buildOutput(text: string): void {
    this.output(text, 'console');
  }

  programOutput(text: string, stream: 'stdout' | 'stderr'): Promise<void> | undefined {
    this.output(text, stream);
    return this.wire.room(text);
  }

  progress(title: string, requestId?: number): Notice {
    const progressId = `${requestId ?? 0}/${++this.notices}`;
    const send = (name: string, body?: object): void => {
      if (this.dialect.traits.supportsProgressReporting) this.wire.event(name, { progressId, ...body });
    };
    send('progressStart', { title: withoutLinks(title), requestId, cancellable: requestId !== undefined });
    return Object.assign(() => send('progressEnd'), {
      update: (message: string) => send('progressUpdate', { message: withoutLinks(message) }),
    });
  }

  compileErrors(errors: readonly Diagnostic[]): void {
    for (const { file, line, column, text } of errors) this.output(text, 'stderr', { path: file, line, column });
    this.wire.event('compileErrors', { errors } satisfies BodyOf<'compileErrors'>);
  }

  testResult(result: TestResult): void {
    this.wire.event('testResult', result satisfies BodyOf<'testResult'>);
  }

  process(name: string, systemProcessId: number | undefined, startMethod = 'launch'): void {
    this.wire.event('process', { name, systemProcessId, isLocalProcess: true, startMethod });
  }

  connected(can: Abilities): void {
    const withdrawn = withdrawnBy(can).map((name) => [name, false] as const);
    if (withdrawn.length > 0) this.wire.event('capabilities', { capabilities: Object.fromEntries(withdrawn) });
  }

  recording(isOn: boolean): void {
    if (isOn !== this.canStepBack) this.wire.event('capabilities', { capabilities: { supportsStepBack: isOn } });
    this.canStepBack = isOn;
  }

  past(isPast: boolean): void {
    this.wire.event('past', { isPast } satisfies BodyOf<'past'>);
  }

  stopped({ reason, description, text, breakpointIds, thread: threadId, allThreads, isInBackground }: Stopped): void {
    // At a session's first stop, only a thread event makes Helix select the thread.
    if (this.isHelix && !this.hasStopped) this.wire.event('thread', { reason: 'started', threadId });
    this.hasStopped = true;
    this.wire.event('stopped', {
      reason,
      // VS Code would otherwise label the thread "Paused on pause".
      description: description ?? (reason === 'pause' ? 'Paused' : undefined),
      text,
      hitBreakpointIds: breakpointIds && [...breakpointIds],
      threadId,
      allThreadsStopped: allThreads,
      preserveFocusHint: isInBackground || undefined,
    } satisfies Dap.StoppedEvent['body']);
  }

  continued(threadId: number, allThreadsContinued: boolean): void {
    this.wire.event('continued', { threadId, allThreadsContinued });
  }

  /** An editor shows the thread as running already. */
  stepRanFree(): void {}

  thread(threadId: number, reason: 'started' | 'exited'): void {
    // Helix would step that thread instead of the stopped one.
    if (!this.isHelix) this.wire.event('thread', { reason, threadId });
  }

  carriersHeld(threads: readonly number[], message: string): void {
    this.say(message);
    this.wire.event('carriersHeld', { threadIds: threads, message } satisfies BodyOf<'carriersHeld'>);
  }

  snapshot(deadlockedThreadIds: readonly number[], message: string): void {
    this.wire.event('snapshot', { deadlockedThreadIds, message } satisfies BodyOf<'snapshot'>);
  }

  profile(isRunning: boolean, written?: WrittenProfile): void {
    this.wire.event('profile', { isRunning, ...written } satisfies BodyOf<'profile'>);
  }

  breakpoint(changed: Breakpoint): void {
    this.wire.event('breakpoint', { reason: 'changed', breakpoint: this.dialect.breakpoint(changed) });
  }

  loadedSource(path: string): void {
    this.wire.event('loadedSource', { reason: 'new', source: this.dialect.source(path) });
  }

  outdated(what: 'variables' | 'stacks'): void {
    if (this.dialect.traits.supportsInvalidatedEvent) this.wire.event('invalidated', { areas: [what] });
  }

  vmGone(): void {
    this.references.forgetVm();
  }

  crashed(crash: Crash): void {
    this.wire.event('crashed', crash satisfies BodyOf<'crashed'>);
  }

  exited(exitCode: number): void {
    this.wire.event('exited', { exitCode });
  }

  terminated(): void {
    this.wire.event('terminated');
  }

  private get isHelix(): boolean {
    return this.dialect.traits.clientID === HELIX;
  }

  private output(output: string, category: 'console' | 'important' | 'stdout' | 'stderr', at?: SourcePlace): void {
    this.wire.event('output', { category, output, ...(at && this.dialect.place(at)) });
  }
}
