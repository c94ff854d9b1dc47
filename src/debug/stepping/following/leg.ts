import type { Modifier } from '../../../jdwp/events';
import type { ThreadId } from '../../../jdwp/ids';
import type { RequestGroup, Verdict } from '../../../vm/events/eventRequests';
import type { Frame } from '../../../vm/threads/frame';
import type { MethodInfo } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import type { Course } from '../course';

/** What the user is told of a step that no thread is taking. */
export interface WaitNotes {
  readonly whenLong: string;
  readonly whenGivenUp?: string;
}

/** The part of a step that one thread takes, with what watches for the next thread. */
export interface Leg {
  readonly vm: Vm;
  /** They end with the leg. */
  readonly requests: RequestGroup;
  /** Breaks at the start of a method, on any thread unless `only` names one. */
  watch(method: MethodInfo, only: readonly Modifier[], hit: (frame: Frame) => Promise<Verdict> | Verdict): void;
  isTakenBy(thread: ThreadId): boolean;
  /** Lets the leg's thread run free. What is watched stays so. */
  wait(notes: WaitNotes): void;
  /** Ends this leg, and starts one on that thread. Undefined if another thread was quicker, or the step is over. */
  handTo(thread: ThreadId): Leg | undefined;
  /** For a thread that is held at an event. */
  stepFrom(frame: Frame, course: Course): Promise<void>;
  /** For a thread that is held at the start of a method: ends the step at its first line. */
  enter(frame: Frame): Promise<Verdict>;
}
