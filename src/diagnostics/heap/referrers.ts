import type { Debuggee } from '../../debug/debuggee';
import { Reader } from '../../debug/values/reader';
import type { Children, Inspection, Row } from '../../debug/values/rows';
import { isReferenceDescriptor, withoutPackage } from '../../java/descriptors';
import { ifGone, orMissing } from '../../jdwp/errors';
import { asObject, reference, type Reference, type Value } from '../../jdwp/values';
import { referringObjects } from '../../vm/heap/instances';
import type { Frame } from '../../vm/threads/frame';
import { isStatic } from '../../vm/types/typeMirror';

export const MAX_REFERRERS = 1000;
/** How much of an array, and of a stack, is searched for the place that holds the object. */
const [SEARCHED_ELEMENTS, SEARCHED_FRAMES] = [10_000, 32];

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

/** The holder expands like any variable, and also to what holds it in turn. */
export async function withOwnReferrers(debuggee: Debuggee, inspector: Inspection, row: Row): Promise<Row> {
  const holder = row.value instanceof Error ? undefined : asObject(row.value);
  if (!holder) return row;
  const { children: own } = await inspector.show(row);
  const further: Row = {
    name: '[referrers]',
    children: {
      rows: async (next) =>
        Promise.all((await referrersOf(debuggee, holder)).map((each) => withOwnReferrers(debuggee, next, each))),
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
  return { ...row, children };
}

async function linkFrom(reader: Reader, holder: Reference, object: Reference): Promise<string> {
  const { types, heap } = reader.vm;
  const isObject = (value: Value | undefined): boolean => asObject(value)?.value === object.value;
  const type = await (holder.tag === 'c' ? types.reflectedBy(holder) : types.of(holder));
  const className = withoutPackage(await type.name());
  if (holder.tag === '[') {
    const index = (await reader.elements(holder, 0, SEARCHED_ELEMENTS)).findIndex(isObject);
    return index < 0 ? 'element' : `element [${index}]`;
  }
  const statics = async (): Promise<{ fields: readonly { name: string }[]; values: readonly Value[] }> => {
    const fields = (await type.fields()).filter((field) => isStatic(field) && isReferenceDescriptor(field.signature));
    return { fields, values: await Promise.all(fields.map((field) => heap.field(undefined, field))) };
  };
  const { fields, values } = await (holder.tag === 'c' ? statics() : reader.snapshot(holder));
  const names = fields.filter((_, at) => isObject(values[at])).map(({ name }) => name);
  if (names.length === 0) return holder.tag === 'c' ? `${className}.class` : className;
  return `${holder.tag === 'c' ? 'static ' : ''}${className}.${names.join(', ')}`;
}

/** The JVM reports no stack slots, so the variables of the threads that have stopped are searched. */
async function inStacks({ stops }: Debuggee, object: Reference): Promise<Row[]> {
  const inFrame = async (frame: Frame): Promise<Row[]> => {
    const { method, thread } = frame;
    const [variables, values, self, info, className] = await Promise.all([
      frame.variables(),
      frame.allValues(),
      frame.thisObject(),
      method.info(),
      method.owner.name(),
    ]);
    return [{ name: 'this', value: self }, ...variables.map(({ name, slot }) => ({ name, value: values.get(slot) }))]
      .filter(({ value }) => !(value instanceof Error) && asObject(value)?.value === object.value)
      .map(({ name }) => ({
        name: `local ${name} in ${withoutPackage(className)}.${info?.name}`,
        value: reference(thread.id, 't'),
      }));
  };
  const stacks = await Promise.all(
    stops.all.filter(({ cause }) => cause).map(({ thread }) => thread.frames(0, SEARCHED_FRAMES).catch(ifGone)),
  );
  const frames = stacks.flatMap((stack) => stack ?? []);
  return (await Promise.all(frames.map((frame) => inFrame(frame).catch(orMissing([]))))).flat();
}
