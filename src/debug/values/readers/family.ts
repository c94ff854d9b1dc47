// What a reader is given, and what it gives. Each throws UnknownLayout for an object that is not made as it expects.
import type { Reference, Value } from '../../../jdwp/values';
import type { Reader, Snapshot } from '../reader';
import type { Elements, Item } from '../structures';

/** The place in a preview at which one object is shown. */
export interface Showing {
  readonly reader: Reader;
  readonly hex: boolean;
  /** The most characters of a text to show. */
  readonly limit: number;
  /** Whether the object has the whole line. */
  readonly isOutermost: boolean;
  /** How many objects it is inside of. */
  readonly depth: number;
  /** Whether there is room for what the object contains. */
  readonly isOpen: boolean;
  readonly className: string;
  classNameOf(object: Reference): Promise<string>;
  /** The preview of something that the object contains, which is shorter than its own. */
  nested(value: Value, isOpen?: boolean): Promise<string>;
  /** The text of one of the object's own parts, which must have a reader too. */
  part(value: Value): Promise<string>;
  /** The elements of a part. */
  list(part: Reference | undefined): Promise<Elements>;
  /** As many of the first items as there is room for, with commas between them. */
  items(elements: Elements, show?: ItemText): Promise<string>;
  /** The object as a collection of these items. */
  listing(elements: Elements, show: ItemText, brackets: '[]' | '{}'): Promise<string>;
  /** The object as its class and these fields. */
  fields(names: readonly string[]): Promise<string>;
}

export type ItemText = (item: Item) => Promise<string>;
export type Rule = (it: Snapshot, showing: Showing) => string | Promise<string>;
export type View = (it: Snapshot, reader: Reader, list: Showing['list']) => Elements | Promise<Elements>;

/** Readers by class name. Each also serves the subclasses. */
export interface Family {
  /** These give what `toString()` would, so they are not for a subclass that has its own. */
  readonly texts?: Readonly<Record<string, Rule>>;
  /** These give a description, which holds whatever a subclass prints. */
  readonly summaries?: Readonly<Record<string, Rule>>;
  /** These list elements. */
  readonly views?: Readonly<Record<string, View>>;
}

export function inPackage<T>(packages: string | readonly string[], byName: Record<string, T>): Record<string, T> {
  const entries = Object.entries(byName);
  return Object.fromEntries(
    [packages].flat().flatMap((prefix) => entries.map(([name, entry]) => [`${prefix}.${name}`, entry])),
  );
}

export function forEach<T>(names: readonly string[], entry: T): Record<string, T> {
  return Object.fromEntries(names.map((name) => [name, entry]));
}
