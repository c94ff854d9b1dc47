import type { Settings, StepFilters } from '../config/settings';
import type { ThreadId } from '../jdwp/ids';
import type { SourceFinder } from '../sources/sourceFinder';
import type { Stop } from './threads/stop';

export interface Origin {
  readonly path: string;
  readonly line: number;
}

/** What happens in the debugged program, told to whoever shows it. */
export interface DebugListener {
  /** A stop in the background leaves the user with the thread that they are busy with. */
  stopped(stop: Stop, allThreads: boolean, isInBackground?: boolean): void;
  /** A thread runs again, though no request named it. */
  continued(thread: ThreadId, allThreads: boolean): void;
  stepRanFree(): void;
  thread(thread: ThreadId, reason: 'started' | 'exited'): void;
  message(text: string, origin?: Origin): void;
  /** What a breakpoint has to say. Its thread waits for the promise, so that the program's next line comes after it. */
  logged(text: string, origin?: Origin): Promise<void> | undefined;
  /** The user is taken to the past, or is back from it. */
  past(isPast: boolean): void;
  carriersHeld(threads: readonly ThreadId[], text: string): void;
}

/** What outlives one connection to a JVM. */
export interface DebugContext {
  readonly listener: DebugListener;
  readonly sources: SourceFinder;
  /** The process that the JVM is taken to be, where that is known. */
  readonly pid?: number | Promise<number | undefined>;
  /** These can change at any time. */
  settings(): Settings;
  stepFilters(): StepFilters;
}
