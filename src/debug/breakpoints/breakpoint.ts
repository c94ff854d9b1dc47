import type { Location } from '../../jdwp/ids';
import type { Reference } from '../../jdwp/values';
import type { SourceFile } from '../../sources/sourceFile';
import type { FieldInfo } from '../../vm/types/typeMirror';

export interface LinePlace {
  readonly kind: 'line';
  readonly file: SourceFile;
  readonly line: number;
  readonly column?: number;
}

export interface FunctionPlace {
  readonly kind: 'function';
  readonly name: string;
}

export interface DataPlace {
  readonly kind: 'data';
  readonly field: FieldInfo;
  /** Undefined for a static field, or to watch the field in every object. */
  readonly object: Reference | undefined;
  readonly access: 'read' | 'write' | 'readWrite';
}

export interface InstructionPlace {
  readonly kind: 'instruction';
  readonly location: Location;
}

/** A breakpoint that cannot be placed at all. */
export interface NoPlace {
  readonly kind: 'invalid';
  readonly why: string;
}

export interface BreakpointSpec {
  /** Equal for two specs that mean the same, so that a breakpoint survives the editing of its neighbours. */
  readonly key: string;
  readonly place: LinePlace | FunctionPlace | DataPlace | InstructionPlace | NoPlace;
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
  readonly suspend?: 'thread' | 'all';
}

export interface BreakpointStatus {
  readonly state: 'bound' | 'pending' | 'failed';
  readonly line?: number;
  readonly message?: string;
}

export interface Breakpoint {
  readonly id: number;
  readonly spec: BreakpointSpec;
  status: BreakpointStatus;
}
