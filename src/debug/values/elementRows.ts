import { primitiveLiteral } from '../../java/literals';
import { primitiveBoxedBy, type Primitive } from '../../java/primitives';
import { ifCannotRun, ifGone, orMissing } from '../../jdwp/errors';
import { asObject, NULL, type Reference, type Value } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import { PARTLY_PRESENT_NOTE } from '../../vm/heap/pastHeap';
import type { TypeMirror } from '../../vm/types/typeMirror';
import { elementsOf } from './collections';
import { ifUnknownLayout } from './reader';
import { operand, type Children, type Inspection, type Page, type Row, type Slot } from './rows';
import { inArray, type Elements, type Item, type Route } from './structures';

/** For a client that asks for everything. The rest is behind one more row. */
const UNPAGED = 1000;
const MAX_PAGE = 10_000;
/** Further in, one `toArray()` in the target is far quicker than walking there. */
const MAX_WALK = 2000;
const MAX_KEY_LENGTH = 200;

export interface Container {
  readonly object: Reference;
  readonly expression: string | undefined;
}

/** One row for each element in the page. */
export async function elementRows(
  inspector: Inspection,
  container: Container,
  { start = 0, count }: Page,
): Promise<Row[]> {
  const { reader } = inspector;
  const wanted = Math.min(count || UNPAGED, MAX_PAGE);
  // The rows need its interfaces.
  reader
    .typeOf(container.object)
    .then((type) => type.supertypes())
    .catch(ifGone);
  const read = await elementsOf(reader, container.object);
  const isFar = read?.isWalked && Math.min(start + wanted, read.size) > MAX_WALK;
  const copy = isFar ? await copied(inspector, container.object, read.through).catch(ifCannotRun) : undefined;
  const pageOf = async (elements: Elements): Promise<[Elements, readonly Item[]]> => [
    elements,
    await elements.page(start, Math.min(wanted, elements.size - start)),
  ];
  // The nodes of a collection may turn out to be unknown only now.
  const known = read && (await pageOf(copy ?? read).catch(ifUnknownLayout));
  const [elements, items] = known ?? (await pageOf(await copied(inspector, container.object, read?.through)));
  // In the past, each element of an array has its own mark.
  const isPresent = container.object.tag !== '[' && inspector.hasDoubts;
  const rows = await Promise.all(
    items.map(async (item, offset) => {
      const index = start + offset;
      const row = await itemRow(inspector, container, read?.through, item, index);
      return { ...row, isPresent, home: { container: container.object, index, item } };
    }),
  );
  const next = start + wanted;
  if (count || next >= elements.size) return rows;
  const rest: Children = { rows: (later) => elementRows(later, container, { start: next }) };
  return [...rows, { name: `[${next}..${elements.size - 1}]`, text: `${elements.size - next} more`, children: rest }];
}

/** How Java reaches the elements of an object that is a collection or a map itself. */
async function directRoute(type: TypeMirror): Promise<Route> {
  const [isList, isMap] = await Promise.all([
    type.isSubtypeOf('Ljava/util/List;'),
    type.isSubtypeOf('Ljava/util/Map;'),
  ]);
  return { path: '', kind: isList ? 'List' : isMap ? 'Map' : 'Collection' };
}

/** The elements as the collection itself gives them. */
async function copied(inspector: Inspection, object: Reference, through?: Route): Promise<Elements> {
  const { reader } = inspector;
  const { path, kind } = through ?? (await directRoute(await reader.typeOf(object)));
  const isMap = kind === 'Map';
  const array = asObject(
    await inspector.evaluateOnce(object, `${path}${isMap ? '.entrySet()' : ''}.toArray()`.slice(1)),
  );
  if (!array) throw new UserError('The collection gave no elements.');
  const elements = await inArray(reader, array);
  if (!isMap) return elements;
  const entry = async ({ value }: Item): Promise<Item> => {
    const read = await reader.snapshot(asObject(value));
    const [key, held] = [read.find('key'), read.find('value') ?? read.find('val')];
    if (key && held) return { key, value: held };
    return {
      key: await inspector.evaluateOnce(read.object, 'getKey()'),
      value: await inspector.evaluateOnce(read.object, 'getValue()'),
    };
  };
  return { ...elements, page: async (start, count) => Promise.all((await elements.page(start, count)).map(entry)) };
}

async function itemRow(
  inspector: Inspection,
  { object, expression }: Container,
  through: Route | undefined,
  { key, value }: Item,
  index: number,
): Promise<Row> {
  const { reader, dialect } = inspector;
  const type = await reader.typeOf(object);
  const name = `[${index}]`;
  const path = (suffix: string): string | undefined =>
    expression && operand(expression) + (through?.path ?? '') + suffix;
  const calling = (code: string, known: Value = NULL): Slot | undefined => {
    const store: Slot['store'] = async (stored) =>
      void (await inspector.evaluateOn(object, code, { $key: known, $value: stored }));
    // A change to an inner collection would bypass the checks and counts of its owner.
    return through ? undefined : { signature: 'Ljava/lang/Object;', context: type, store };
  };
  if (type.isArray) {
    const slot = {
      signature: (await type.signature()).slice(1),
      context: type,
      store: (stored: Value) => reader.vm.heap.setElements(object, index, [stored]),
    };
    return { name, value, expression: path(name), slot };
  }
  const { kind } = through ?? (await directRoute(type));
  if (kind === 'List')
    return { name, value, expression: path(dialect.inList(index)), slot: calling(`set(${index}, $value)`) };

  // `Set.of` and `Map.of` iterate in an order of their own, which differs from that of their tables.
  const isShuffled = (await type.name()).startsWith('java.util.ImmutableCollections$');
  const position = async (own: Value, suffix: string): Promise<string | undefined> =>
    (isShuffled ? await literalOf(inspector, own) : undefined) ?? path(suffix);
  if (!key) return { name, value, expression: await position(value, dialect.inCollection(index)) };

  const isMap = kind === 'Map';
  const own = inspector.forOneRow();
  const [keyText, valueText, literal] = await Promise.all([
    own.previews.brief(key),
    own.previews.line(value).catch(orMissing('?')),
    isMap ? literalOf(inspector, key) : undefined,
  ]);
  const valuePath = path(literal ? dialect.lookUp(literal) : dialect.entry(index, isMap, 'value'));
  const rows: Row[] = [
    { name: 'key', value: key, expression: await position(key, dialect.entry(index, isMap, 'key')) },
    {
      name: 'value',
      value,
      expression: valuePath,
      slot: isMap ? calling('put($key, $value)', key) : undefined,
      home: { container: object, index, item: { key, value } },
    },
  ];
  const children = { rows: () => Promise.resolve(rows) };
  const note = own !== inspector && own.hasDoubts && !inspector.hasDoubts ? ` ${PARTLY_PRESENT_NOTE}` : '';
  return { name, text: `${keyText} → ${valueText}${note}`, expression: valuePath, children };
}

/** Code that gives an equal object, for strings, boxes and enum constants. */
async function literalOf({ reader, dialect }: Inspection, value: Value): Promise<string | undefined> {
  const object = asObject(value);
  if (!object) return 'null';
  if (object.tag === 's') {
    const { text, length } = await reader.vm.strings.excerpt(object, MAX_KEY_LENGTH);
    return length > MAX_KEY_LENGTH ? undefined : dialect.string(text);
  }
  const lineage = await reader.lineageOf(object);
  const enumType = lineage[lineage.indexOf('java.lang.Enum') - 1];
  if (enumType)
    return (
      dialect.className(enumType) +
      dialect.field(await reader.text((await reader.snapshot(object)).value('name'), MAX_KEY_LENGTH))
    );
  const tag = primitiveBoxedBy(lineage[0] ?? '');
  if (!tag || !'ZCIJ'.includes(tag)) return undefined;
  return primitiveLiteral((await reader.snapshot(object)).value('value') as Primitive) + (tag === 'J' ? 'L' : '');
}
