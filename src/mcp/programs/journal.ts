import { EventEmitter } from 'node:events';
import type { Diagnostic } from '../../project/buildFailed';
import type { Client, Crash, Stopped } from '../../session/client';
import type { TestResult } from '../../target/tests/testResult';
import type { Notice } from '../../util/async';
import { UserError } from '../../util/errors';
import { OutputLog } from './outputLog';

const MOST_KEPT = 10;

export interface NotedStop extends Stopped {
  isSeen: boolean;
}

/** Keeps what a session tells its client until a tool's answer can pass it on. Emits `change`, and `output` and `progress` with their text. */
export class Journal extends EventEmitter implements Client {
  readonly hasTerminal = false;
  readonly output = new OutputLog();
  /** The last of each thread, oldest first. The thread may have been resumed since. */
  readonly stops = new Map<number, NotedStop>();
  readonly warnings: string[] = [];
  readonly tests = { passed: 0, failed: 0, skipped: 0 };
  readonly failedTests: TestResult[] = [];
  errors: readonly Diagnostic[] = [];
  /** The work that is under way, such as a build. */
  doing: string | undefined;
  pid: number | undefined;
  crash: Crash | undefined;
  exitCode: number | undefined;
  freeSteps = 0;
  isOver = false;

  /** The user has restarted the program, whose tests count anew. */
  restarted(): void {
    Object.assign(this.tests, { passed: 0, failed: 0, skipped: 0 });
    this.failedTests.length = 0;
    this.crash = undefined;
  }

  runInTerminal(): Promise<void> {
    return Promise.reject(new UserError('There is no terminal here. Leave out "console".'));
  }

  say(text: string): void {
    this.output.add('log', `${text}\n`);
    this.emit('output', text);
  }

  warn(text: string): void {
    if (this.warnings.push(text) > MOST_KEPT) this.warnings.shift();
  }

  buildOutput(text: string): void {
    this.output.add('build', text);
  }

  programOutput(text: string, stream: 'stdout' | 'stderr'): undefined {
    this.output.add(stream === 'stdout' ? 'out' : 'err', text);
    this.emit('output', text);
  }

  progress(title: string): Notice {
    const show = (text: string): void => void this.emit('progress', (this.doing = text));
    show(title);
    return Object.assign(() => void (this.doing?.startsWith(title) && (this.doing = undefined)), {
      update: (message: string) => show(`${title}: ${message}`),
    });
  }

  compileErrors(errors: readonly Diagnostic[]): void {
    this.errors = errors;
  }

  testResult(result: TestResult): void {
    this.tests[result.status]++;
    if (result.status === 'failed' && this.failedTests.length < MOST_KEPT) this.failedTests.push(result);
  }

  process(_name: string, pid: number | undefined): void {
    this.pid = pid;
  }

  stopped(stop: Stopped): void {
    this.stops.delete(stop.thread);
    this.stops.set(stop.thread, { ...stop, isSeen: false });
    this.emit('change');
  }

  stepRanFree(): void {
    this.freeSteps++;
    this.emit('change');
  }

  thread(thread: number, reason: 'started' | 'exited'): void {
    if (reason === 'exited') this.stops.delete(thread);
  }

  carriersHeld(_threads: readonly number[], text: string): void {
    this.warn(text);
  }

  /** Its stop takes the place of the last snapshot's. */
  snapshot(): void {
    for (const thread of [...this.stops.keys()].slice(0, -1)) this.stops.delete(thread);
  }

  vmGone(): void {
    this.stops.clear();
  }

  crashed(crash: Crash): void {
    this.crash = crash;
  }

  exited(exitCode: number): void {
    this.exitCode = exitCode;
  }

  terminated(): void {
    this.isOver = true;
    this.emit('change');
  }

  // An answer reads these from the session when it needs them.
  connected(): void {}
  recording(): void {}
  past(): void {}
  continued(): void {}
  profile(): void {}
  breakpoint(): void {}
  loadedSource(): void {}
  outdated(): void {}
}
