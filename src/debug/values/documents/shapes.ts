// What one value is in JSON, by its logical view.
import { isJdkClass, withoutPackage } from '../../../java/descriptors';
import { primitiveText } from '../../../java/literals';
import { PRIMITIVES, type Primitive } from '../../../java/primitives';
import { asObject, isPrimitive, NULL, type Reference, type Value } from '../../../jdwp/values';
import { standingOf } from '../../../vm/heap/proxies/proxies';
import { isSynthetic } from '../../../vm/types/typeMirror';
import { elementsOf } from '../collections';
import type { Previews } from '../previews';
import { isAwaitingLoad } from '../proxies/loadRows';
import { writtenFields } from '../proxies/proxyPreviews';
import type { Snapshot } from '../reader';
import type { Elements } from '../structures';
import { bytesOf, charactersOf } from './contents';

/** Of a text, in characters, or in bytes for one that is their Base64. */
export interface TextPart {
  readonly text: string;
  readonly taken: number;
  readonly length: number;
}

export type Shape = Readonly<
  | { kind: 'literal'; json: string }
  | { kind: 'text'; start: TextPart; read?: (limit: number) => Promise<TextPart | undefined> }
  | { kind: 'fields'; object: Reference; members: readonly { name: string; value: Value }[] }
  | { kind: 'elements'; object: Reference; elements: Elements; isMap: boolean; arePrimitives: boolean }
>;

/** So much of each text is read with its shape. */
export const SHORT_TEXT = 300;
/** A holder may hold itself. */
const MAX_HOLDERS = 8;
const JSON_NUMBER = /^-?\d+(\.\d+)?(E[+-]?\d+)?$/;
/** Everything in the JVM can be reached from a thread, a thread group or a class loader. */
const DEAD_ENDS = 'tgl';

type Unwrap = (it: Snapshot) => Value | undefined;
const field =
  (...names: string[]): Unwrap =>
  (it) =>
    names.map((name) => it.find(name)).find(Boolean);
const ifPresent: Unwrap = (it) => (it.find('isPresent')?.value === false ? NULL : it.find('value'));
const holders = (prefix: string, names: string, unwrap: Unwrap): [string, Unwrap][] =>
  names.split(' ').map((name) => [prefix + name, unwrap]);

/** Classes that JSON knows only by what they hold. */
const HOLDERS = new Map<string, Unwrap>([
  ...Object.values(PRIMITIVES).map(({ box }): [string, Unwrap] => [box, field('value')]),
  ...holders('java.util.', 'Optional OptionalInt OptionalLong OptionalDouble', ifPresent),
  ...holders('java.util.concurrent.atomic.Atomic', 'Integer Long Reference', field('value')),
  ['java.util.concurrent.atomic.AtomicBoolean', (it) => ({ tag: 'Z', value: Boolean(it.find('value')?.value) })],
  ...['com.fasterxml.jackson.databind.node.', 'tools.jackson.databind.node.'].flatMap((prefix) => [
    ...holders(prefix, 'ObjectNode ArrayNode ValueNode', field('_children', '_value', '_data')),
    ...holders(prefix, 'NullNode MissingNode', () => NULL),
  ]),
  ...holders('com.google.gson.Json', 'Object Array Primitive', field('members', 'elements', 'value')),
  ['com.google.gson.JsonNull', () => NULL],
]);

export function wholeText(text: string): Shape {
  return { kind: 'text', start: { text, taken: text.length, length: text.length } };
}

function primitiveShape(value: Primitive): Shape {
  const text = primitiveText(value);
  return value.tag === 'Z' || (value.tag !== 'C' && JSON_NUMBER.test(text))
    ? { kind: 'literal', json: text }
    : wholeText(text);
}

export async function shapeOf(previews: Previews, value: Value, hops = 0): Promise<Shape> {
  if (isPrimitive(value)) return primitiveShape(value);
  const given = asObject(value);
  if (!given) return { kind: 'literal', json: 'null' };
  const { reader } = previews;
  if (DEAD_ENDS.includes(given.tag) || (await isAwaitingLoad(reader, given)))
    return wholeText(await previews.brief(given));
  const object = (await standingOf(reader, given))?.target ?? given;
  const lineage = await reader.lineageOf(object);
  const unwrap = hops < MAX_HOLDERS ? lineage.map((name) => HOLDERS.get(name)).find(Boolean) : undefined;
  const held = unwrap?.(await reader.snapshot(object));
  if (held) return shapeOf(previews, held, hops + 1);
  return (
    (await textShape(previews, object)) ??
    (await elementsShape(previews, object)) ??
    (await printedShape(previews, object)) ??
    fieldsShape(previews, object)
  );
}

async function textShape({ reader }: Previews, object: Reference): Promise<Shape | undefined> {
  const read = async (limit: number): Promise<TextPart | undefined> => {
    const characters = await charactersOf(reader, object, limit);
    if (characters) return { ...characters, taken: characters.text.length };
    const found = await bytesOf(reader, object, limit);
    return found && { text: found.bytes.toString('base64'), taken: found.bytes.length, length: found.length };
  };
  const start = await read(SHORT_TEXT);
  return start && { kind: 'text', start, read };
}

async function elementsShape({ reader }: Previews, object: Reference): Promise<Shape | undefined> {
  const [elements, type] = await Promise.all([elementsOf(reader, object), reader.typeOf(object)]);
  if (!elements) return undefined;
  const [isMap, signature] = await Promise.all([type.isSubtypeOf('Ljava/util/Map;'), type.signature()]);
  return { kind: 'elements', object, elements, isMap, arePrimitives: /^\[.$/.test(signature) };
}

/** An enum constant, or one of the JDK's values whose preview is the text that Java would print. */
async function printedShape(previews: Previews, object: Reference): Promise<Shape | undefined> {
  const { reader } = previews;
  const [type, lineage] = await Promise.all([reader.typeOf(object), reader.lineageOf(object)]);
  const isOwn = !isJdkClass(await type.name()) && !lineage.includes('java.lang.Enum');
  if (isOwn || lineage.includes('java.lang.Record') || (await type.isSubtypeOf('Ljava/util/Map$Entry;')))
    return undefined;
  const text = await previews.line(object);
  // With no reader for its class, the preview names the object by its id.
  if (text.includes(`@${object.value}`)) return undefined;
  return lineage.includes('java.lang.Number') && JSON_NUMBER.test(text)
    ? { kind: 'literal', json: text }
    : wholeText(text);
}

async function fieldsShape({ reader }: Previews, object: Reference): Promise<Shape> {
  const [{ fields, values }, type] = await Promise.all([writtenFields(reader, object), reader.typeOf(object)]);
  // The other fields of a map's entry link it to its neighbours.
  const isEntry = isJdkClass(await type.name()) && (await type.isSubtypeOf('Ljava/util/Map$Entry;'));
  const members = fields.map(async (each, at) => {
    if (isSynthetic(each) || (isEntry && !/^(key|val|value|e)$/.test(each.name))) return [];
    const isHidden = fields.findIndex(({ name }) => name === each.name) < at;
    const name = isHidden ? `${each.name} (${withoutPackage(await each.owner.name())})` : each.name;
    return [{ name, value: values[at] ?? NULL }];
  });
  return { kind: 'fields', object, members: (await Promise.all(members)).flat() };
}
