import { hasStopped } from '../../session/operations/threads';
import { noProgram, type Session } from '../../session/session';
import { UserError } from '../../util/errors';
import type { Watched } from '../host';
import type { Journal, NotedStop } from './journal';

/** What was last shown of one frame's variables, and of their fields. */
export interface ShownFrame {
  readonly name: string;
  /** From the bottom of the stack. */
  readonly height: number;
  readonly values: ReadonlyMap<string, string>;
}

/** One session as the tools know it: what its reader has been shown, and so means by default. */
export class Program {
  readonly session: Session = this.watched.session;
  readonly journal: Journal = this.watched.journal;
  /** Until its JVM runs. */
  isStarting = false;
  /** Why it never ran. */
  failure: Error | undefined;
  private hasToldFailure = false;
  /** An answer has named a deadlock. */
  isKnownDeadlocked = false;
  /** The text that the last cut answer left out. */
  rest = '';
  /** By thread, through a run of steps. */
  readonly shownFrames = new Map<number, ShownFrame[]>();
  /** What has been said of each breakpoint, by its id. */
  readonly told = new Map<number, string>();
  private thread: number | undefined;

  constructor(
    readonly number: number,
    readonly watched: Watched,
  ) {}

  get isOver(): boolean {
    return this.journal.isOver || this.failure !== undefined;
  }

  /** It runs without debugging, or is between two JVMs. */
  get lacksJvm(): boolean {
    return !this.session.run?.debuggee && !this.session.snapshot;
  }

  /** Oldest first. */
  get stops(): NotedStop[] {
    return [...this.journal.stops.values()].filter(({ thread }) => hasStopped(this.session, thread));
  }

  /** The one that was last shown, unless the user has been taken to another since. */
  get currentStop(): NotedStop | undefined {
    const { stops } = this;
    const newer = stops.findLast(({ isSeen, isInBackground }) => !isSeen && !isInBackground);
    return newer ?? stops.find(({ thread }) => thread === this.thread) ?? stops[0];
  }

  /** Why it never ran is said once. Later, it would be taken for the fault of another call. */
  refusal(): Error {
    const { failure, hasToldFailure, number } = this;
    this.hasToldFailure = true;
    if (failure && !hasToldFailure) return failure;
    return new UserError(`Session ${number} ${failure ? 'did not start' : 'has ended'}.`, 'noProgram');
  }

  /** An answer shows where this thread has stopped, so `continue` may resume it. */
  see(thread: number): void {
    const stop = this.journal.stops.get(thread);
    if (stop) stop.isSeen = true;
    this.thread = thread;
  }

  /** The thread that a call is about. */
  threadFor(given: number | undefined): number {
    const thread = given ?? this.currentStop?.thread;
    if (thread === undefined) throw this.lacksJvm ? noProgram() : new UserError('No thread is stopped.', 'running');
    return thread;
  }
}
