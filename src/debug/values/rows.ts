// What a variables view is made of.
import type { Settings } from '../../config/settings';
import type { Reference, Value } from '../../jdwp/values';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { Home } from '../../vm/home';
import type { FieldInfo, TypeMirror } from '../../vm/types/typeMirror';
import type { Stop } from '../threads/stop';
import type { Reader } from './reader';

/** A place that can be given a new value. */
export interface Slot {
  readonly signature: string;
  /** The class whose loader gives the signature its meaning. */
  readonly context: TypeMirror;
  /** It is in a wrapper of Kotlin's, whose type is what Java gives the row's expression. */
  readonly isWrapped?: boolean;
  store(value: Value): Promise<void>;
}

export interface Row {
  readonly name: string;
  /** Undefined for a row that only groups or explains. */
  readonly value?: Value | Error;
  /** Shown in place of a preview of the value. */
  readonly text?: string;
  /** The value is what this value class of Kotlin's wraps. */
  readonly valueClass?: string;
  /** Code in the frame's language that gives the same value. */
  readonly expression?: string;
  readonly slot?: Slot;
  readonly field?: { readonly info: FieldInfo; readonly object: Reference | undefined };
  readonly home?: Home;
  /** In the past: its text is that of the present. A value has that mark itself. */
  readonly isPresent?: boolean;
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

export interface Format {
  readonly hex: boolean;
  readonly isQualified: boolean;
  readonly isLogical: boolean;
}

/** What rows need of previews, some of which are made of rows in turn. */
export interface Lines {
  readonly format: Format;
  line(value: Value): Promise<string>;
  brief(value: Value): Promise<string>;
  className(object: Reference): Promise<string>;
}

/** How a language writes the way to a row. The ways are what follows an operand. */
export interface Dialect {
  field(name: string): string;
  /** One of Kotlin's that has no field. */
  property(name: string, owner: TypeMirror): Promise<string | undefined>;
  cast(operand: string, className: string): string;
  className(name: string): string;
  string(text: string): string;
  inList(index: number): string;
  /** By its position in the order of iteration. */
  inCollection(index: number): string;
  entry(index: number, isOfMap: boolean, side: 'key' | 'value'): string;
  lookUp(key: string): string;
}

/** What rows are read with: one request at one stop. */
export interface Inspection {
  readonly stop: Stop;
  readonly reader: Reader;
  readonly previews: Lines;
  readonly settings: Settings;
  readonly sources: SourceFinder;
  readonly dialect: Dialect;
  /** In the past: whether anything that it has read so far is the present value. */
  readonly hasDoubts: boolean;
  /** In the past, one whose doubts are only about what is read with it. */
  forOneRow(): Inspection;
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

const NAME = String.raw`(?:[\p{ID_Continue}$]+|\x60[^\x60]+\x60)`;
const PATH = new RegExp(String.raw`^(?:this@)?${NAME}(?:\.${NAME}|\(\d*\)|\[(?:\d+L?|"(?:[^"\\]|\\.)*")\])*$`, 'u');

/** The expression, ready to be followed by `.member` or `[index]`. */
export function operand(expression: string): string {
  return PATH.test(expression) || /^\(\([^()]*\) [^()]*\)(\.[\w$]+)*$/.test(expression)
    ? expression
    : `(${expression})`;
}
