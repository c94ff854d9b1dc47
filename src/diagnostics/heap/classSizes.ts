import { typeName } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { UserError } from '../../util/errors';
import type { Diagnosable } from '../toolbox/diagnosable';

const LIMIT_MS = 120_000;
/** `   1:    8240    380512  [B (java.base@17)` */
const ROW = /^ *\d+: +(\d+) +(\d+) +(.+?)(?: \([^()]*\))?\r?$/gm;

export interface ClassCount {
  readonly name: string;
  readonly count: number;
  /** Of the objects themselves, without what they refer to. Undefined where the JVM does not tell. */
  readonly bytes?: number;
  /** Of the count, since that at an earlier stop. Undefined if there was none. */
  readonly change?: number;
}

/** Classes of one name from several loaders count together. */
export function totalled(rows: readonly ClassCount[]): ClassCount[] {
  const totals = new Map<string, ClassCount>();
  for (const { name, count, bytes } of rows) {
    const before = totals.get(name);
    totals.set(name, { name, count: count + (before?.count ?? 0), bytes: bytes && bytes + (before?.bytes ?? 0) });
  }
  return [...totals.values()];
}

/** The JVM collects its garbage for this. */
export async function classSizesOf(target: Diagnosable, signal: AbortSignal): Promise<ClassCount[]> {
  const said = await target.command('GC.class_histogram', signal, LIMIT_MS);
  const rows = [...said.matchAll(ROW)].map(([, count, bytes, name = '']) => ({
    name: escapeUnprintable(
      name.startsWith('[') ? typeName(name.replace(/[./]/g, (sign) => (sign === '.' ? '/' : '.'))) : name,
    ),
    count: Number(count),
    bytes: Number(bytes),
  }));
  if (rows.length === 0)
    throw new UserError(
      `${target.title} did not count its objects. It said: ${escapeUnprintable(said.trim().slice(0, 300))}`,
    );
  return totalled(rows);
}

/** The classes with the most bytes, or where those are not known, with the most objects. */
export function histogramText(classes: readonly ClassCount[], most: number): string {
  const hasBytes = classes.some(({ bytes }) => bytes);
  const hasChanges = classes.some(({ change }) => change !== undefined);
  const line = (bytes: string, count: string, change: string, name: string): string =>
    `${hasBytes ? bytes.padStart(12) : ''}${count.padStart(10)}${hasChanges ? change.padStart(10) : ''}  ${name}`;
  const rows = classes
    .toSorted((a, b) => (b.bytes ?? 0) - (a.bytes ?? 0) || b.count - a.count)
    .slice(0, most)
    .map(({ name, count, bytes = 0, change }) =>
      line(`${bytes}`, `${count}`, change ? `${change > 0 ? '+' : ''}${change}` : '', name),
    );
  return [line('Bytes', 'Count', 'Change', 'Class'), ...rows].join('\n');
}
