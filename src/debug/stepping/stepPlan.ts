import type { Location } from '../../jdwp/ids';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import type { CoroutineTrail } from './following/coroutineTrail';

/** What stays the same all through a step, and what it needs of the rest of the debugger. */
export interface StepPlan {
  readonly byInstruction: boolean;
  /** The first handler of an exception that is already on its way. */
  readonly handler?: Location;
  readonly suspendAll: boolean;
  readonly reason: 'step' | 'restart';
  /** Takes the place of entering the target. The step then goes on over the line. */
  readonly onTarget?: (frame: Frame) => Promise<void>;
  /** Where the program's own code goes on, if a probe's call starts there. */
  pastProbes(location: Location): Promise<Location>;
  /** Called before it is certain that the step ends where the thread is held. */
  onLikelyEnd(thread: HeldThread): void;
  onEnd(): void;
  /** It has ended with no stop, since no code of the user's is left on the stack. */
  onRunFree(): void;
  /** Undefined if the program has none. */
  coroutines(): Promise<CoroutineTrail | undefined>;
}
