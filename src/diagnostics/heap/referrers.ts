import type { Debuggee } from '../../debug/debuggee';
import { Reader } from '../../debug/values/reader';
import type { Children, Inspection, Row } from '../../debug/values/rows';
import { withoutPackage } from '../../java/descriptors';
import { orMissing } from '../../jdwp/errors';
import type { ObjectId } from '../../jdwp/ids';
import { asObject, type Reference } from '../../jdwp/values';
import { referringObjects } from '../../vm/heap/instances';
import { fieldsHolding, isSame, localsOf } from './holders';

export const MAX_REFERRERS = 1000;
/** How much of an array is searched for the place that holds the object. */
const SEARCHED_ELEMENTS = 10_000;

/** What holds an object. Each row is named after the field, element or variable, and its value is the holder. */
export async function referrersOf(debuggee: Debuggee, object: Reference): Promise<Row[]> {
  const reader = new Reader(debuggee.vm);
  const inHeap = async (): Promise<Row[]> =>
    Promise.all(
      (await referringObjects(debuggee.vm, object, MAX_REFERRERS)).map(async (holder) => ({
        name: await linkFrom(reader, holder, object).catch(orMissing('(collected)')),
        value: holder,
      })),
    );
  const rows = (await Promise.all([inHeap(), inStacks(debuggee, object)])).flat();
  // A client tells the rows of one parent apart by their names.
  const seen = new Map<string, number>();
  return rows.map((row) => {
    const count = (seen.get(row.name) ?? 0) + 1;
    seen.set(row.name, count);
    return count > 1 ? { ...row, name: `${row.name} (${count})` } : row;
  });
}

/** The holder expands like any variable, and also to what holds it in turn. `visited` has those whose referrers were listed. */
export async function withOwnReferrers(
  debuggee: Debuggee,
  inspector: Inspection,
  row: Row,
  visited: Set<ObjectId>,
): Promise<Row> {
  const holder = row.value instanceof Error ? undefined : asObject(row.value);
  if (!holder) return row;
  const { children: own } = await inspector.show(row);
  const further: Row = {
    name: '[referrers]',
    children: {
      async rows(next) {
        visited.add(holder.value);
        const rows = await referrersOf(debuggee, holder);
        return Promise.all(rows.map((each) => withOwnReferrers(debuggee, next, each, visited)));
      },
    },
  };
  const children: Children = {
    indexed: own?.indexed,
    named: own?.indexed === undefined ? undefined : (own.named ?? 0) + 1,
    async rows(next, page) {
      const isRange = page.filter === 'indexed' || (!page.filter && own?.indexed !== undefined && Boolean(page.count));
      return [...(isRange ? [] : [further]), ...((await own?.rows(next, page)) ?? [])];
    },
  };
  return { ...row, name: visited.has(holder.value) ? `${row.name} [visited]` : row.name, children };
}

async function linkFrom(reader: Reader, holder: Reference, object: Reference): Promise<string> {
  const { types } = reader.vm;
  if (holder.tag === '[') {
    const index = (await reader.elements(holder, 0, SEARCHED_ELEMENTS)).findIndex((each) => isSame(each, object));
    return index < 0 ? 'element' : `element [${index}]`;
  }
  const className = withoutPackage(
    await (await (holder.tag === 'c' ? types.reflectedBy(holder) : types.of(holder))).name(),
  );
  const names = (await fieldsHolding(reader, holder, object)).map(({ name }) => name);
  if (names.length === 0) return holder.tag === 'c' ? `${className}.class` : className;
  return `${holder.tag === 'c' ? 'static ' : ''}${className}.${names.join(', ')}`;
}

async function inStacks({ stops }: Debuggee, object: Reference): Promise<Row[]> {
  const locals = await localsOf(stops.all.filter(({ cause }) => cause));
  return locals
    .filter((each) => isSame(each.object, object))
    .map(({ name, thread }) => ({ name: `local ${name}`, value: thread }));
}
