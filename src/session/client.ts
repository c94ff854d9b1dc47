// What a session needs of whoever drives it. Lines and columns count from 1, and a source is a path or a library's address.
import type { Breakpoint } from '../debug/breakpoints/breakpoint';
import type { Capability } from '../jdwp/capabilities';
import type { Diagnostic } from '../project/buildFailed';
import type { RunInTerminal } from '../target/terminalProgram';
import type { TestResult } from '../target/tests/testResult';
import type { Notice } from '../util/async';
import type { StopCause } from '../vm/events/stopCause';

export interface SourcePlace {
  readonly path: string;
  readonly line: number;
  readonly column?: number;
}

export interface Stopped extends Pick<StopCause, 'reason' | 'description' | 'text' | 'breakpointIds'> {
  readonly thread: number;
  readonly allThreads: boolean;
  /** The user is busy with another thread, and is not to be taken away from it. */
  readonly isInBackground?: boolean;
}

export interface Crash {
  readonly processId: number;
  /** What happened and where, as plain text. */
  readonly summary: string;
  /** The hs_err log. */
  readonly logFile: string;
}

/** A JVM may be able to do only some of what a debugger offers. A snapshot can do nothing. */
export type Abilities = ((capability: Capability) => boolean) | 'readOnly';

export interface WrittenProfile {
  readonly file: string;
  /** Where the classes of its frames came from. */
  readonly classPath: readonly string[];
}

export interface Client {
  readonly hasTerminal: boolean;
  runInTerminal(request: Parameters<RunInTerminal>[0], isExternal: boolean): Promise<void>;
  /** One message of the debugger's. */
  say(text: string, at?: SourcePlace): void;
  /** The same, for what the user must not miss. */
  warn(text: string, at?: SourcePlace): void;
  buildOutput(text: string): void;
  /** The program is held back until the promise, if there is one, resolves. */
  programOutput(text: string, stream: 'stdout' | 'stderr'): Promise<void> | undefined;
  /** For a wait that belongs to no request. */
  progress(title: string): Notice;

  compileErrors(errors: readonly Diagnostic[]): void;
  testResult(result: TestResult): void;
  process(name: string, pid: number | undefined, how?: 'attach'): void;
  connected(can: Abilities): void;
  /** Whether there is a recording to step back through. */
  recording(isOn: boolean): void;
  /** The stops that follow are in the past, or in the present again. */
  past(isPast: boolean): void;
  stopped(stop: Stopped): void;
  /** A thread runs again, though no call named it. */
  continued(thread: number, allThreads: boolean): void;
  /** A step has left the user's code for good, so no stop will end it. */
  stepRanFree(): void;
  thread(thread: number, reason: 'started' | 'exited'): void;
  /** No virtual thread can run, since these stopped ones hold all the carriers. */
  carriersHeld(threads: readonly number[], text: string): void;
  /** Follows the stop that shows a snapshot. */
  snapshot(deadlocked: readonly number[], text: string): void;
  profile(isRunning: boolean, written?: WrittenProfile): void;
  breakpoint(changed: Breakpoint): void;
  loadedSource(path: string): void;
  /** What has been shown of these must be asked for again. */
  outdated(what: 'variables' | 'stacks'): void;
  /** Nothing that named a part of the JVM means anything in the next one. */
  vmGone(): void;
  crashed(crash: Crash): void;
  exited(exitCode: number): void;
  terminated(): void;
}

/** One call of a client's. */
export interface RequestContext {
  /** Fires when the client cancels the call. */
  readonly signal: AbortSignal;
  /** Runs `action` once the client has its answer, since the events that it causes must not come first. */
  readonly afterwards: (action: () => void) => void;
  /** Shows a notice from which the call can be cancelled. */
  readonly progress: (title: string) => Notice;
}
