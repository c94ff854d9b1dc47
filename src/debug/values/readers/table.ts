// All readers, by the name of the class that they know.
import { lazy } from '../../../util/async';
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

class Table {
  readonly texts: ReadonlyMap<string, Rule>;
  readonly rules: ReadonlyMap<string, Rule>;
  readonly views: ReadonlyMap<string, View>;

  constructor(families: readonly Family[]) {
    const all = <T>(part: (family: Family) => Readonly<Record<string, T>> | undefined): ReadonlyMap<string, T> =>
      new Map(families.flatMap((family) => Object.entries(part(family) ?? {})));
    this.texts = all(({ texts }) => texts);
    this.rules = all(({ texts, summaries }) => ({ ...texts, ...summaries }));
    this.views = all(({ views }) => views);
  }
}

const FOR_JAVA = new Table(FAMILIES);
const withKotlin = lazy(async () => new Table([...FAMILIES, ...(await import('./kotlin/families')).KOTLIN_FAMILIES]));

async function tableFor(lineage: readonly string[]): Promise<Table> {
  return lineage.some((name) => name.startsWith('kotlin.')) ? withKotlin() : FOR_JAVA;
}

/** The rule for the first of these classes that has one. */
export async function ruleFor(lineage: readonly string[]): Promise<Found<{ rule: Rule; isText: boolean }>> {
  const { rules, texts } = await tableFor(lineage);
  const subclasses = lineage.findIndex((name) => rules.has(name));
  const name = lineage[subclasses] ?? '';
  const rule = rules.get(name);
  return rule && { rule, isText: texts.has(name), subclasses };
}

export async function viewFor(lineage: readonly string[]): Promise<Found<{ view: View }>> {
  const { views } = await tableFor(lineage);
  const subclasses = lineage.findIndex((name) => views.has(name));
  const view = views.get(lineage[subclasses] ?? '');
  return view && { view, subclasses };
}
