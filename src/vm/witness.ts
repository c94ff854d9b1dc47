import type { Reference, Value } from '../jdwp/values';
import type { FieldInfo } from './types/typeMirror';

/** Is told of what the debugger changes in the program without running any code. */
export interface Witness<Frame> {
  /** The holder of a static field is undefined. */
  wrote(holder: Reference | undefined, place: FieldInfo | 'elements'): void;
  stored(frame: Frame, slot: number, value: Value): Promise<void>;
  /** The frame is to be ended, with those above it. Resolves with what to call once it has been. */
  popping(frame: Frame): Promise<() => Promise<unknown>>;
}
