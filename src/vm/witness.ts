import type { Reference, Value } from '../jdwp/values';
import type { FieldInfo, MethodInfo } from './types/typeMirror';

/** Is told of what the debugger changes in the program. */
export interface Witness<Frame> {
  /** The holder of a static field is undefined. */
  wrote(holder: Reference | undefined, place: FieldInfo | 'elements'): void;
  /** An expression makes the call, or with no method gives the values to a lambda. */
  handed(values: readonly Value[], method?: MethodInfo): void;
  stored(frame: Frame, slot: number, value: Value): Promise<void>;
  /** The frame is to be ended, with those above it. Resolves with what to call once it has been. */
  popping(frame: Frame): Promise<() => Promise<unknown>>;
}
