// The heap as it was at a moment of a recording. debug/history makes it, and views and expressions read it.
import type { Reference, Value } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import type { FieldInfo } from '../types/typeMirror';
import type { HeapReads } from './heap';

export const PRESENT_NOTE = '(present value)';
export const PARTLY_PRESENT_NOTE = '(partly present values)';
export const NOT_KNOWN = 'It reads a value that is not known for that time.';

/** One look at it. Where the value of that time is not known, a read gives the present one, marked. */
export interface PastHeap extends HeapReads {
  /** The objects of which this look has read something that is not known. A static field counts for its class. */
  readonly doubted: ReadonlySet<Reference['value']>;
  field(object: Reference | undefined, field: FieldInfo): Promise<Value>;
  contents: NonNullable<HeapReads['contents']>;
  /** A new list, map or string with what the container held. Undefined if it would not find `key` as that did. */
  standIn(container: Reference, key: Value | undefined): Promise<Reference | undefined>;
}

const presentValues = new WeakSet<Value>();

export function asPresent<T extends Value>(value: T): T {
  const marked = { ...value };
  presentValues.add(marked);
  return marked;
}

export function isPresent(value: Value): boolean {
  return presentValues.has(value);
}

/** No object of these classes changes in a way that shows. */
const FIXED = new RegExp(
  '^(' +
    [
      String.raw`java\.lang\.(String|Class|Enum|Boolean|Byte|Character|Short|Integer|Long|Float|Double|StackTraceElement)$`,
      String.raw`java\.(math|time)\.`,
      String.raw`java\.util\.(UUID|Locale|Currency|regex\.Pattern)$`,
      String.raw`java\.util\.(ImmutableCollections\$|Collections\$(Unmodifiable|Synchronized|Checked|Empty|Singleton))`,
      String.raw`java\.(io\.File|net\.UR[IL]|nio\.charset\.Charset)$|sun\.nio\.fs\.\w+Path$`,
      String.raw`com\.google\.common\.collect\.\w*Immutable`,
    ].join('|') +
    ')',
);

const CHANGING = /(Builder|Itr|[iI]terator|Parsed|Context|\$\d+)$|\.Mutable/;

export function isFixedClass(className: string): boolean {
  return FIXED.test(className) && !CHANGING.test(className);
}

/** `what` is such as "Set Value". */
export function refusedInPast(what: string): UserError {
  return new UserError(`${what} in the past, which is only a view of the recording. Return to the present first.`);
}
