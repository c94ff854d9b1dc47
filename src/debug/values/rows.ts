// What a variables view is made of.
import type { Settings } from '../../config/settings';
import type { Reference, Value } from '../../jdwp/values';
import type { FieldInfo, TypeMirror } from '../../vm/types/typeMirror';
import type { Stop } from '../threads/stop';
import type { Previews } from './previews';
import type { Reader } from './reader';

/** A place that can be given a new value. */
export interface Slot {
  readonly signature: string;
  /** The class whose loader gives the signature its meaning. */
  readonly context: TypeMirror;
  store(value: Value): Promise<void>;
}

export interface Row {
  readonly name: string;
  /** Undefined for a row that only groups or explains. */
  readonly value?: Value | Error;
  /** Shown in place of a preview of the value. */
  readonly text?: string;
  /** Java that gives the same value. */
  readonly expression?: string;
  readonly slot?: Slot;
  readonly field?: { readonly info: FieldInfo; readonly object: Reference | undefined };
  /** In place of the value's own children. */
  readonly children?: Children;
  /** The value is worked out when the user asks, because that runs code. It is then the one child. */
  readonly isLazy?: boolean;
  /** To get it changed the program, so other rows may be out of date. */
  readonly outdatesOthers?: boolean;
}

export interface Page {
  readonly filter?: 'indexed' | 'named';
  readonly start?: number;
  readonly count?: number;
}

/** What rows are read with: one request at one stop. */
export interface Inspection {
  readonly stop: Stop;
  readonly reader: Reader;
  readonly previews: Previews;
  readonly settings: Settings;
  show(row: Row): Promise<ShownRow>;
  /** Runs Java with the object as `this`. */
  evaluateOn(object: Reference, code: string, variables?: Record<string, Value>): Promise<Value>;
  /** The same, but only once at this stop, until the debugger changes something. */
  evaluateOnce(object: Reference, code: string): Promise<Value>;
}

export interface Children {
  readonly indexed?: number;
  readonly named?: number;
  rows(inspector: Inspection, page: Page): Promise<readonly Row[]>;
}

export interface ShownRow {
  readonly row: Row;
  readonly text: string;
  readonly type?: string;
  readonly children?: Children;
}

/** The expression, ready to be followed by `.member` or `[index]`. */
export function operand(expression: string): string {
  return /^[\p{ID_Continue}$]+(\.[\p{ID_Continue}$]+|\(\d*\)|\[\d+\])*$/u.test(expression) ||
    /^\(\([^()]*\) [^()]*\)(\.[\w$]+)*$/.test(expression)
    ? expression
    : `(${expression})`;
}
