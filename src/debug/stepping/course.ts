import type { StepDepth } from '../../jdwp/constants';
import type { Reference } from '../../jdwp/values';
import type { ReturnedValue } from './returnedValues';

export type StepKind = keyof typeof StepDepth;

/** Stands for code that has no line. */
export const NO_LINE = 0;

/** What a step does in the frame in which it starts. */
export interface Course {
  readonly kind: StepKind;
  /** Undefined when the step ends as soon as the thread is in the frame's own code. */
  readonly line: number | undefined;
  /** More lines that do not end the step. */
  readonly passed?: ReadonlySet<number>;
  /** The offset of the call to step into. */
  readonly target?: number;
  /** For a coroutine that is being resumed, whose frame does not tell these yet. */
  readonly resumed?: { readonly continuation: Reference; readonly result?: ReturnedValue };
}
