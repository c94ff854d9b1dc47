import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { announcesSnapshot } from '../dap/protocol/capabilities';
import type { BodyOf } from '../dap/protocol/customRequests';
import { Deferred, Queue } from '../util/async';
import { UserError } from '../util/errors';
import { expecting } from '../util/failures';
import { withProgram, type Config } from './arguments';
import { Breakpoints } from './breakpoints';
import { Connection } from './connection';
import { ExceptionBreakpoints } from './exceptionBreakpoints';
import { headingOf, type Time } from './headings';
import type { Screen } from './screen';
import { Sources } from './sources';

/** A frame's row in the stack, and its number, which does not count the labels of hops. */
const TOP = { row: 0, number: 1 };

/** As in jdb, a stop suspends every thread, and a step enters all code but the JDK's. */
const SETTINGS = { suspend: 'all', stepFilters: { skipClasses: ['$JDK'], skipStaticInitializers: false } };

/** The adapter answered a request with an error. It has itself reported any that it did not expect. */
export const ifRefused = expecting(UserError);

interface KnownThread {
  readonly id: number;
  readonly name: string;
}

/** The terminal's view of the program: whether it runs, and the thread and frame that commands apply to. */
export class Debugger {
  readonly connection = new Connection();
  readonly exceptions = new ExceptionBreakpoints(this.connection);
  readonly sources: Sources;
  readonly breakpoints: Breakpoints;
  private readonly reports = new Queue();
  /** The first is the current one. */
  private stopped: KnownThread[] = [];
  /** Chosen while it ran. It becomes the current one when all are suspended. */
  private awaited: KnownThread | undefined;
  private halted = new Deferred();
  private stepping: number | undefined;
  private isWaiting = false;
  private hasEnded = false;
  private time: Time = 'present';
  isConnected = false;
  isStarted = false;
  chosen = TOP;
  onStop: () => void = () => undefined;

  constructor(
    readonly request: 'launch' | 'attach',
    private config: Config,
    readonly screen: Screen,
  ) {
    const { connection } = this;
    this.sources = new Sources(connection, (config.sourcePaths as string[] | undefined) ?? []);
    this.breakpoints = new Breakpoints(connection, this.sources, (text) => screen.print(text));
    connection.on('output', ({ category, output }: Dap.OutputEvent['body']) => {
      if (category === 'stdout' || category === 'stderr') screen.relay(output, process[category]);
      else if (output) screen.print(output.replace(/\r?\n$/, ''), category === 'important' ? 'error' : undefined);
    });
    connection.on('stopped', (event: Dap.StoppedEvent['body']) => this.inTurn(() => this.report(event)));
    connection.on('continued', ({ threadId, allThreadsContinued }: Dap.ContinuedEvent['body']) =>
      this.inTurn(() => this.keepStopped(({ id }) => !allThreadsContinued && id !== threadId)),
    );
    connection.on('past', ({ isPast }: BodyOf<'past'>) =>
      this.inTurn(() => void (this.time = isPast ? 'past' : 'returning')),
    );
    connection.on('exited', ({ exitCode }: Dap.ExitedEvent['body']) =>
      screen.print(`The application exited${exitCode === 0 ? '' : ` with code ${exitCode}`}`),
    );
    connection.on('terminated', () => {
      if (request === 'attach') screen.print('The application has been disconnected');
      this.hasEnded = true;
      this.halted.resolve();
    });
  }

  get prompt(): string {
    const time = this.time === 'past' ? '(past) ' : '';
    return this.stopped[0] ? `${time}${this.stopped[0].name}[${this.chosen.number}] ` : '> ';
  }

  get isRunning(): boolean {
    return this.isStarted && !this.hasEnded && (this.stopped.length === 0 || this.isWaiting);
  }

  get threadId(): number {
    if (!this.stopped[0])
      throw new UserError(
        this.isStarted || this.request === 'attach'
          ? 'No thread is stopped. Set a breakpoint, or type "suspend".'
          : 'No thread is stopped. Set a breakpoint, then type "run".',
      );
    return this.stopped[0].id;
  }

  /** A launched JVM waits for "run", and so does an attached one that was started with suspend=y. */
  async open(): Promise<void> {
    await this.connection.request('initialize', { adapterID: 'jvm' });
    let isReadOnly = false;
    this.connection.once('capabilities', (event: Dap.CapabilitiesEvent['body']) => {
      isReadOnly = announcesSnapshot(event);
    });
    if (this.request === 'attach' || this.config.mainClass || this.config.jar) await this.connect();
    if (!isReadOnly) return;
    // A snapshot has no breakpoints to wait for, and is shown as a stop.
    await this.start();
    await this.untilHalted();
  }

  /** Readies a program that the command line did not name, in place of any that it did. */
  async load(words: readonly string[]): Promise<void> {
    if (this.request === 'attach') throw new UserError('This JVM runs its own program. Type "run" alone.');
    this.config = withProgram(this.config, words);
    await this.connect();
  }

  /** Resolves when a thread is stopped or the program has ended. */
  async untilHalted(): Promise<void> {
    await this.reported();
    if (this.isRunning) await this.halted.promise;
    await this.reported();
  }

  /** Resolves when the stops so far have been shown. */
  reported(): Promise<void> {
    return this.reports.run(() => Promise.resolve());
  }

  async start(): Promise<void> {
    if (!this.isConnected) throw new UserError('No program has been named. Type: run CLASS [ARGS]');
    if (this.isStarted) throw new UserError('The program has already started. Use "cont".');
    this.isStarted = true;
    this.halted = new Deferred();
    await this.connection.request('configurationDone');
  }

  async resume(command: 'continue' | 'next' | 'stepIn' | 'stepOut' | 'restartFrame', args = {}): Promise<void> {
    const isStep = command !== 'continue';
    if (!isStep && !this.isStarted && this.stopped.length === 0) return this.start();
    // Without a thread, Continue is for all of them.
    const threadId = isStep ? this.threadId : undefined;
    if (!this.isStarted) await this.start();
    const previous = this.stopped;
    [this.stopped, this.chosen, this.halted] = [isStep ? previous.slice(1) : [], TOP, new Deferred()];
    [this.stepping, this.isWaiting] = [threadId, true];
    await this.connection.request(command, { threadId, ...args }).catch((error: unknown) => {
      [this.stopped, this.stepping, this.isWaiting] = [previous, undefined, false];
      throw error;
    });
  }

  /** Takes a name, or a number as any version of jdb writes it. */
  async findThread(text: string): Promise<KnownThread> {
    const threads = await this.threads();
    const found =
      threads.find(({ id }) => id === Number(text.replace(/^t@/, ''))) ??
      threads.find(({ name }) => name === text.replace(/^"(.*)"$/, '$1'));
    if (!found) throw new UserError(`There is no thread ${text}. "threads" lists their numbers and names.`);
    return found;
  }

  /** Whether the thread is stopped, and so has become the current one. */
  async select(thread: KnownThread): Promise<boolean> {
    const isStopped = (await this.stack(thread.id, 0, 1).catch(ifRefused)) !== undefined;
    this.awaited = isStopped ? undefined : thread;
    if (isStopped) [this.stopped, this.chosen] = [[thread, ...this.stopped.filter(({ id }) => id !== thread.id)], TOP];
    return isStopped;
  }

  async stack(threadId: number, startFrame: number, levels?: number): Promise<Dap.StackFrame[]> {
    const args = { threadId, startFrame, levels };
    return (await this.connection.request<Dap.StackTraceResponse>('stackTrace', args)).stackFrames;
  }

  async frame(): Promise<Dap.StackFrame> {
    const [frame] = await this.stack(this.threadId, this.chosen.row, 1);
    if (!frame) throw new UserError('The thread has no frame there.');
    return frame;
  }

  /** No frame has the id 0. Leaving it out would mean the thread that stopped last. */
  async frameIdIfStopped(): Promise<number> {
    return this.stopped.length > 0 ? ((await this.frame().catch(ifRefused))?.id ?? 0) : 0;
  }

  /** Undefined for a read-only target. */
  async infoOf({ id }: Dap.StackFrame): Promise<BodyOf<'frameInfo'> | undefined> {
    return (await this.connection.request('frameInfo', { frameId: id }).catch(ifRefused)) as
      BodyOf<'frameInfo'> | undefined;
  }

  private async connect(): Promise<void> {
    const config = { ...this.config, settings: SETTINGS };
    this.sources.mainFile = this.config.mainClass as string | undefined;
    await (this.isConnected
      ? this.connection.request('restart', { arguments: config })
      : this.connection.request(this.request, config));
    this.isConnected = true;
    // Piped lines are all commands, which leaves the program no input.
    if (!process.stdin.isTTY) this.connection.request('writeInput').catch(ifRefused);
    // Threads are numbered as they are first listed, and scripts take the main thread to be 1.
    await this.threads().catch(ifRefused);
  }

  private async threads(): Promise<KnownThread[]> {
    const { threads } = await this.connection.request<Dap.ThreadsResponse>('threads');
    return threads.map(({ id, name }) => ({ id, name: name.replace(/ \[((blocked|deadlocked) on .*|[^[]*)\]$/, '') }));
  }

  private inTurn(task: () => Promise<void> | void): void {
    this.reports.run(async () => task()).catch(ifRefused);
  }

  private keepStopped(isKept: (thread: KnownThread) => boolean): void {
    const kept = this.stopped.filter(isKept);
    if (kept[0] !== this.stopped[0]) this.chosen = TOP;
    if (kept.length === 0 && this.stopped.length > 0) this.halted = new Deferred();
    this.stopped = kept;
  }

  private async report(event: Dap.StoppedEvent['body']): Promise<void> {
    const { reason, allThreadsStopped } = event;
    const threadId = (reason === 'pause' && allThreadsStopped ? this.awaited?.id : undefined) ?? event.threadId ?? 0;
    this.awaited = undefined;
    try {
      const [top] = await this.stack(threadId, 0, 1);
      const info = top && (await this.infoOf(top));
      const name = info?.threadName ?? (await this.threads()).find(({ id }) => id === threadId)?.name ?? `${threadId}`;
      const lines = top && (await this.sources.linesOf(top, info, 'stop'));
      const time = event.preserveFocusHint ? 'present' : this.time;
      if (time === 'returning') this.time = 'present';
      const others = time === 'present' ? this.stopped.filter(({ id }) => id !== threadId) : [];
      // A step may end on another thread, as in a coroutine.
      const endsStep = threadId === this.stepping || (reason === 'step' && !event.preserveFocusHint);
      const isCurrent = endsStep || time !== 'present' || threadId === this.stopped[0]?.id;
      this.stopped = isCurrent ? [{ id: threadId, name }, ...others] : [...others, { id: threadId, name }];
      if (isCurrent) [this.stepping, this.chosen] = [undefined, TOP];
      // The step may never end while this thread is stopped, so the prompt comes back.
      this.isWaiting = false;
      const line = info?.line ?? top?.line;
      const place = info
        ? `${info.className}.${info.methodName}(), line=${info.line ?? -1} bci=${info.bci}`
        : top && `${top.name}, line=${line}`;
      const details = [event.text, `"thread=${name}"`, place].filter(Boolean).join(', ');
      this.screen.print(`${headingOf(event, time)}: ${details}`, 'heading');
      if (line && lines) this.screen.print(`${line}    ${lines[line - 1] ?? ''}`, 'current');
      this.onStop();
    } finally {
      this.halted.resolve();
    }
  }
}
