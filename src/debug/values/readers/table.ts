// All readers, by the name of the class that they know.
import { BYTES } from './jdk/bytes';
import { CONCURRENT } from './jdk/concurrent';
import type { Family, Rule, View } from './family';
import { GSON } from './libraries/gson';
import { GUAVA } from './libraries/guava';
import { HIBERNATE } from './libraries/hibernate';
import { HOLDERS } from './jdk/holders';
import { JACKSON } from './libraries/jackson';
import { JDK_COLLECTIONS } from './jdk/collections';
import { LANGUAGE } from './jdk/language';
import { LEGACY_DATES } from './jdk/legacyDates';
import { NUMBERS } from './jdk/numbers';
import { PROTOBUF } from './libraries/protobuf';
import { SERVLET } from './libraries/servlet';
import { SPRING } from './libraries/spring';
import { TEXT } from './jdk/text';
import { THROWABLES } from './jdk/throwables';
import { TIME } from './jdk/time';

const FAMILIES: readonly Family[] = [
  ...[LANGUAGE, NUMBERS, TEXT, BYTES, TIME, LEGACY_DATES, HOLDERS, CONCURRENT, THROWABLES, JDK_COLLECTIONS],
  ...[JACKSON, GSON, GUAVA, HIBERNATE, SERVLET, SPRING, PROTOBUF],
];

/** How many classes of the lineage lie below the one that the reader knows. */
type Found<T> = (T & { readonly subclasses: number }) | undefined;

function tableOf<T>(part: (family: Family) => Readonly<Record<string, T>> | undefined): ReadonlyMap<string, T> {
  return new Map(FAMILIES.flatMap((family) => Object.entries(part(family) ?? {})));
}

const TEXTS = tableOf(({ texts }) => texts);
const RULES = tableOf(({ texts, summaries }) => ({ ...texts, ...summaries }));
const VIEWS = tableOf(({ views }) => views);

/** The rule for the first of these classes that has one. */
export function ruleFor(lineage: readonly string[]): Found<{ rule: Rule; isText: boolean }> {
  const subclasses = lineage.findIndex((name) => RULES.has(name));
  const name = lineage[subclasses] ?? '';
  const rule = RULES.get(name);
  return rule && { rule, isText: TEXTS.has(name), subclasses };
}

export function viewFor(lineage: readonly string[]): Found<{ view: View }> {
  const subclasses = lineage.findIndex((name) => VIEWS.has(name));
  const view = VIEWS.get(lineage[subclasses] ?? '');
  return view && { view, subclasses };
}
