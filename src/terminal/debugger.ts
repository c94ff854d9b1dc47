import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { Deferred, Queue } from '../util/async';
import { ignore, UserError } from '../util/errors';
import { SourceFile } from '../sources/sourceFile';
import { Breakpoints } from './breakpoints';
import { Connection } from './connection';

const HEADINGS: Record<string, string> = {
  step: 'Step completed',
  exception: 'Exception occurred',
  pause: 'Paused',
  entry: 'Stopped at entry',
};

/** The terminal's view of the program: whether it runs, and the thread and frame that commands apply to. */
export class Debugger {
  readonly connection = new Connection();
  readonly breakpoints: Breakpoints;
  private readonly reports = new Queue();
  /** Stopped threads by id. The first is the current one. */
  private stopped: { id: number; name: string }[] = [];
  private halted = new Deferred();
  private stepping: number | undefined;
  private isWaiting = false;
  private isStarted = false;
  hasEnded = false;
  depth = 0;

  constructor(
    readonly request: 'launch' | 'attach',
    private readonly config: Record<string, unknown>,
    readonly print: (text: string) => void,
    output: (event: Dap.OutputEvent['body']) => void,
  ) {
    this.breakpoints = new Breakpoints(
      this.connection,
      ['.', ...((config.sourcePaths as string[] | undefined) ?? [])],
      config.mainClass as string | undefined,
      print,
    );
    this.connection.on('output', output);
    this.connection.on(
      'stopped',
      (event: Dap.StoppedEvent['body']) => void this.reports.run(() => this.report(event)).catch(ignore),
    );
    this.connection.on('exited', ({ exitCode }: Dap.ExitedEvent['body']) =>
      print(`The application exited${exitCode === 0 ? '' : ` with code ${exitCode}`}`),
    );
    this.connection.on('terminated', () => {
      if (request === 'attach') print('The application has been disconnected');
      this.hasEnded = true;
      this.halted.resolve();
    });
  }

  get prompt(): string {
    return this.stopped[0] ? `${this.stopped[0].name}[${this.depth + 1}] ` : '> ';
  }

  get isRunning(): boolean {
    return this.isStarted && !this.hasEnded && (this.stopped.length === 0 || this.isWaiting);
  }

  get threadId(): number {
    if (!this.stopped[0])
      throw new UserError(
        this.isStarted ? 'No thread is stopped.' : 'No thread is stopped. Set a breakpoint, then type "run".',
      );
    return this.stopped[0].id;
  }

  /** A launched JVM waits for "run", and so does an attached one that was started with suspend=y. */
  async connect(): Promise<void> {
    await this.connection.request('initialize', { adapterID: 'jvm' });
    await this.connection.request(this.request, this.config);
  }

  /** Resolves when a thread is stopped or the program has ended. */
  async untilHalted(): Promise<void> {
    if (this.isRunning) await this.halted.promise;
    await this.reports.run(() => Promise.resolve());
  }

  async start(): Promise<void> {
    if (this.isStarted) throw new UserError('The program has already started. Use "cont".');
    this.isStarted = true;
    this.halted = new Deferred();
    await this.connection.request('configurationDone');
  }

  async resume(command: 'continue' | 'next' | 'stepIn' | 'stepOut'): Promise<void> {
    if (!this.isStarted && command === 'continue' && this.stopped.length === 0) return this.start();
    const { threadId } = this;
    if (!this.isStarted) await this.start();
    const previous = this.stopped;
    [this.stopped, this.depth, this.halted] = [command === 'continue' ? [] : previous.slice(1), 0, new Deferred()];
    [this.stepping, this.isWaiting] = [command === 'continue' ? undefined : threadId, true];
    await this.connection
      .request(command === 'continue' ? 'continueAll' : command, { threadId })
      .catch((error: unknown) => {
        [this.stopped, this.stepping, this.isWaiting] = [previous, undefined, false];
        throw error;
      });
  }

  select(threadId: number): void {
    const chosen = this.stopped.find(({ id }) => id === threadId);
    if (!chosen)
      throw new UserError(
        `That thread is not stopped. These are: ${this.stopped.map(({ id, name }) => `${id} (${name})`).join(', ') || 'none'}.`,
      );
    [this.stopped, this.depth] = [[chosen, ...this.stopped.filter((other) => other !== chosen)], 0];
  }

  async frames(): Promise<Dap.StackFrame[]> {
    return (await this.connection.request<Dap.StackTraceResponse>('stackTrace', { threadId: this.threadId }))
      .stackFrames;
  }

  async frame(): Promise<Dap.StackFrame> {
    const {
      stackFrames: [frame],
    } = await this.connection.request<Dap.StackTraceResponse>('stackTrace', {
      threadId: this.threadId,
      startFrame: this.depth,
      levels: 1,
    });
    if (!frame) throw new UserError('The thread has no frame there.');
    return frame;
  }

  private async report({ threadId = 0, reason, text }: Dap.StoppedEvent['body']): Promise<void> {
    try {
      const [
        { threads },
        {
          stackFrames: [top],
        },
      ] = await Promise.all([
        this.connection.request<Dap.ThreadsResponse>('threads'),
        this.connection.request<Dap.StackTraceResponse>('stackTrace', { threadId, levels: 1 }),
      ]);
      const name = threads.find(({ id }) => id === threadId)?.name.replace(/ \[[^[]*\]$/, '') ?? `${threadId}`;
      const others = this.stopped.filter(({ id }) => id !== threadId);
      this.stopped =
        threadId === this.stepping ? [{ id: threadId, name }, ...others] : [...others, { id: threadId, name }];
      if (threadId === this.stepping) this.stepping = undefined;
      // The step may never end while this thread is stopped, so the prompt comes back.
      this.isWaiting = false;
      this.print(
        `${HEADINGS[reason] ?? 'Breakpoint hit'}: ${text ? `${text}, ` : ''}"thread=${name}"${top ? `, ${top.name}, line=${top.line}` : ''}`,
      );
      const file = top?.source?.path ? await SourceFile.read(top.source.path).catch(ignore) : undefined;
      if (file && top) this.print(`${top.line}    ${file.lines[top.line - 1] ?? ''}`);
    } finally {
      this.halted.resolve();
    }
  }
}
