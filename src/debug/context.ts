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
  stopped(stop: Stop, allThreads: boolean): void;
  /** A thread runs again, though no request named it. */
  continued(thread: ThreadId, allThreads: boolean): void;
  thread(thread: ThreadId, reason: 'started' | 'exited'): void;
  message(text: string, origin?: Origin): void;
}

/** What outlives one connection to a JVM. */
export interface DebugContext {
  readonly listener: DebugListener;
  readonly sources: SourceFinder;
  /** These can change at any time. */
  settings(): Settings;
  stepFilters(): StepFilters;
}
