// What a client is shown of a JVM, live or in a snapshot. Names and texts are already escaped.
import type { Position } from '../commands/host';
import type { Page, Row } from '../debug/values/rows';
import type { Completion } from '../eval/completions';
import type { MethodMirror } from '../vm/types/methodMirror';

export interface Thread {
  readonly number: number;
  readonly name: string;
  /** The name, with the thread's state. */
  readonly label: string;
}

/** It can be asked about until its thread resumes, or its snapshot is replaced. */
export interface Transient {
  readonly lifetime: AbortSignal;
  /** Undefined in a snapshot. */
  readonly position?: Position;
}

export interface FrameRef extends Transient {
  scopes(): Promise<Scope[]>;
}

export interface StackFrame {
  readonly frame: FrameRef;
  readonly name: string;
  readonly path: string | undefined;
  readonly line: number | undefined;
  /** Not a place for the user to look at first. */
  readonly isSubdued: boolean;
  /** It is no frame, but says how the work got from the frames below it to those above. */
  readonly isLabel?: boolean;
  /** False where it is known that it cannot. */
  readonly canRestart?: false;
  readonly instruction?: CodePlace;
}

export interface CodePlace {
  readonly method: MethodMirror;
  readonly index: number;
}

export interface Stack {
  readonly frames: readonly StackFrame[];
  readonly total: number;
}

export interface Scope {
  readonly name: string;
  readonly isLocals?: boolean;
  readonly children: Parent;
}

/** How values are to be read for one call. */
export interface Look {
  readonly signal: AbortSignal;
  readonly hex?: boolean;
}

/** Something that expands. */
export interface Parent extends Transient {
  readonly indexed?: number;
  readonly named?: number;
  variables(page: Page, look: Look): Promise<Variable[]>;
  /** What is behind the variable of this name, whether or not it has been shown. */
  row?(name: string, signal: AbortSignal): Promise<Row | undefined>;
}

export interface Evaluated {
  readonly text: string;
  readonly type?: string;
  readonly children?: Parent;
  /** How a command names the object, such as `@123`. */
  readonly id?: string;
  /** The value is the exception that the expression threw. */
  readonly hasThrown?: boolean;
}

export interface Variable extends Evaluated {
  readonly name: string;
  /** Code in the frame's language that gives the same value. */
  readonly expression?: string;
  readonly isWritable?: boolean;
  readonly isStatic?: boolean;
  /** It only groups or explains. */
  readonly isVirtual?: boolean;
  /** Its value is its one child, which runs code to get. */
  readonly isLazy?: boolean;
  /** To get it changed the program, so other variables may be out of date. */
  readonly outdatesOthers?: boolean;
}

export interface Offers {
  readonly found: readonly Completion[];
  /** How many characters before the cursor they replace, where that is known. */
  readonly length?: number;
}
