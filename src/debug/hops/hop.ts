import type { Location } from '../../jdwp/ids';
import type { Value } from '../../jdwp/values';

/** Calls that led to a thread's work, and are not on its stack. */
export interface Hop {
  /** How the work got from these frames to those above, such as "Scheduled on thread main". */
  readonly label: string;
  /** The innermost first. */
  readonly frames: readonly HopFrame[];
  /** The thread that scheduled the work. */
  readonly threadName?: string;
  /** The frames are not known, and the label says why. */
  readonly isGap?: boolean;
}

/** A place as a stack trace records it. */
export interface RecordedPlace {
  /** As `Class.getName()` gives it. */
  readonly className: string;
  readonly methodName: string;
  readonly fileName: string | undefined;
  /** As the class file has it, so past the file's end in code that Kotlin has inlined. Not positive if unknown. */
  readonly line: number;
  /** The instruction, if that is known. Otherwise it is looked up by the names and the line. */
  readonly location?: Location;
}

export interface HopFrame extends RecordedPlace {
  /** Called at most once, when the user looks at the frame. A frame without it says that it has no variables. */
  readonly variables?: () => Promise<readonly SavedVariable[]>;
}

export interface SavedVariable {
  /** As the method's variable table has it. `this` is the frame's object. */
  readonly name: string;
  readonly value: Value;
  /** In the method's table. It tells apart two variables of one name. */
  readonly slot?: number;
  /** The type of the place that keeps the value. Expressions see the type that the method's table has for the name. */
  readonly signature?: string;
  /** Changes what the frame will find when it goes on. The value has been checked against the variable's type. */
  readonly store?: (value: Value) => Promise<void>;
}
