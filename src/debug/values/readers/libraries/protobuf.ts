// Generated protobuf messages, in the text format on one line.
import { primitiveText } from '../../../../java/literals';
import { primitiveBoxedBy, type Primitive } from '../../../../java/primitives';
import { asObject, isPrimitive, type Reference, type Value } from '../../../../jdwp/values';
import { UnknownLayout, type Snapshot } from '../../reader';
import { listed, type Elements, type Item } from '../../structures';
import { bytesAsText, quoted, unitsIn, wholeArray, type Range } from '../jdk/bytes';
import { forEach, inPackage, type Family, type Rule, type Showing, type View } from '../family';
import { enumName, presenceBit, schemaOf, type MessageField } from './protobufSchema';
import { pad } from '../rules';
import { allowanceAt, shareOut, type Allowance } from './trees';
import { array, inner } from '../views';

const PACKAGE = 'com.google.protobuf';
const MESSAGES = ['GeneratedMessage', 'GeneratedMessageV3'].map((name) => `${PACKAGE}.${name}`);
const TEXT_LIMIT = 60;
/** Of a repeated field. */
const MAX_ELEMENTS = 3;

/** A field that is set, with its one value or its many. */
interface Present {
  readonly field: MessageField;
  readonly values: Elements;
}

async function rangeOf(it: Snapshot, { reader }: Showing): Promise<Range> {
  if (!it.find('bytesOffset')) return wholeArray(reader, it.reference('bytes'));
  return { array: it.reference('bytes'), start: it.number('bytesOffset'), length: it.number('bytesLength') };
}

async function byteString(it: Snapshot, showing: Showing): Promise<string> {
  const range = await rangeOf(it, showing);
  const text = await bytesAsText(range, showing);
  if (text) return text;
  const bytes = Buffer.from(await unitsIn(showing.reader, range, Math.min(showing.limit, TEXT_LIMIT) >> 2, 'B'));
  const escaped = bytes
    .toString('latin1')
    .replace(/[^ -~]|["\\]/g, (unit) => `\\${pad(Number(unit.charCodeAt(0).toString(8)), 3)}`);
  return `"${escaped}"${range.length > bytes.length ? '…' : ''}`;
}

async function isMessage(object: Reference, { reader }: Showing): Promise<boolean> {
  return (await reader.lineageOf(object)).some((name) => MESSAGES.includes(name));
}

/** Whether a value differs from the default, for a field that has no other way to be set. */
async function hasContent(value: Value, showing: Showing): Promise<boolean> {
  if (isPrimitive(value)) return Boolean(value.value) || Object.is(value.value, -0) || Number.isNaN(value.value);
  const object = asObject(value);
  if (!object) return false;
  if (object.tag === 's') return (await showing.reader.vm.strings.excerpt(object, 1)).length > 0;
  return (
    (await isMessage(object, showing)) || (await rangeOf(await showing.reader.snapshot(object), showing)).length > 0
  );
}

async function valuesOf(it: Snapshot, field: MessageField, showing: Showing): Promise<Elements> {
  const one = (value: Value, isSet: boolean): Elements => listed(isSet ? [{ value }] : []);
  if (!field.storage) {
    const chosen = it.fields.find(
      ({ name }) =>
        name.endsWith('Case_') && it.find(name.replace(/Case_$/, '_')) && it.value(name).value === field.number,
    );
    return chosen ? one(it.value(chosen.name.replace(/Case_$/, '_')), true) : listed([]);
  }
  const value = it.value(field.storage);
  const object = asObject(value);
  if (!object && !isPrimitive(value)) return listed([]);
  const isRepeated = !field.getter?.signature.startsWith('()') || field.getter.signature.endsWith('Ljava/util/Map;');
  if (isRepeated) return showing.list(object);
  if (!field.test || (object && (await isMessage(object, showing))))
    return one(value, await hasContent(value, showing));
  const bit = await presenceBit(field.test);
  return one(value, (it.number(bit.field) & bit.mask) !== 0);
}

/** Fields that the class does not know, and extensions, are only marked. */
async function hasMore(it: Snapshot, showing: Showing): Promise<boolean> {
  const { reader } = showing;
  const unknown = async (): Promise<number> =>
    (await showing.list((await reader.follow(it, 'unknownFields')).reference('fields'))).size;
  const extensions = async (): Promise<number> => {
    const map = await reader.follow(it, 'extensions', 'fields');
    return map.find('entriesSize') ? map.number('entriesSize') : (await showing.list(map.reference('entryList'))).size;
  };
  return (await Promise.all([unknown(), it.find('extensions') ? extensions() : 0])).some(Boolean);
}

async function scalar(value: Primitive, field: MessageField | undefined, { reader }: Showing): Promise<string> {
  return (field && value.tag === 'I' && (await enumName(reader, field, value.value))) || primitiveText(value);
}

/** What follows a field's name. */
async function valueText(
  value: Value,
  field: MessageField | undefined,
  showing: Showing,
  allowance: Allowance,
): Promise<string> {
  const { reader, limit } = showing;
  if (isPrimitive(value)) return `: ${await scalar(value, field, showing)}`;
  const object = asObject(value);
  if (object?.tag === 's') {
    const { text, length } = await reader.vm.strings.excerpt(object, limit);
    return `: ${quoted({ text, isCut: length > limit })}`;
  }
  const it = await reader.snapshot(object);
  if (await isMessage(it.object, showing)) return ` ${await message(it, showing, allowance)}`;
  const [className = ''] = await reader.lineageOf(it.object);
  return `: ${await (primitiveBoxedBy(className) ? scalar(it.primitive('value'), field, showing) : byteString(it, showing))}`;
}

async function fieldText({ field, values }: Present, showing: Showing, allowance: Allowance): Promise<string> {
  const count = Math.max(1, Math.min(values.size, MAX_ELEMENTS, allowance.nodes));
  const each = { ...allowance, nodes: Math.floor(allowance.nodes / count) };
  const itemText = async ({ key, value }: Item): Promise<string> => {
    if (!key) return field.name + (await valueText(value, field, showing, each));
    const [left, right] = await Promise.all([key, value].map((part) => valueText(part, undefined, showing, each)));
    return `${field.name} { key${left} value${right} }`;
  };
  const parts = await Promise.all((await values.page(0, count)).map(itemText));
  return [...parts, ...(values.size > count ? ['…'] : [])].join(' ');
}

async function message(it: Snapshot, showing: Showing, allowance: Allowance): Promise<string> {
  if (allowance.levels <= 0 || allowance.nodes <= 0) return '{ … }';
  const schema = await schemaOf(showing.reader, await showing.reader.typeOf(it.object));
  const [all, isIncomplete] = await Promise.all([
    Promise.all(schema.map(async (field) => ({ field, values: await valuesOf(it, field, showing) }))),
    hasMore(it, showing),
  ]);
  const present = all.filter(({ values }) => values.size > 0);
  const { count, each } = shareOut(allowance, present.length);
  const parts = await Promise.all(present.slice(0, count).map((field) => fieldText(field, showing, each)));
  return ['{', ...parts, ...(isIncomplete || present.length > count ? ['…'] : []), '}'].join(' ');
}

const generated: Rule = async (it, showing) => {
  const inside = { ...showing, limit: Math.min(showing.limit, TEXT_LIMIT) };
  return `${showing.className} ${await message(it, inside, allowanceAt(showing))}`;
};

/** It keeps a list in place of the map while reflection is used on it. */
const mapField: View = async (it, reader, list) => {
  const mode = await reader.text((await reader.follow(it, 'mode')).value('name'), TEXT_LIMIT);
  if (mode !== 'MAP' && mode !== 'BOTH') throw new UnknownLayout('mode');
  return { ...(await list(it.reference('mapData'))), through: { path: '.mapData', kind: 'Map' } };
};

export const PROTOBUF: Family = {
  summaries: {
    ...forEach(MESSAGES, generated),
    [`${PACKAGE}.ByteString$LiteralByteString`]: async (it, showing) =>
      `ByteString size=${(await rangeOf(it, showing)).length} ${await byteString(it, showing)}`,
  },
  views: inPackage<View>(PACKAGE, {
    ...forEach(
      ['Protobuf', 'Int', 'Long', 'Float', 'Double', 'Boolean'].map((type) => `${type}ArrayList`),
      array('array', 'size'),
    ),
    ...forEach(['LazyStringArrayList', 'UnmodifiableLazyStringList'], inner('list')),
    MapField: mapField,
    // Older versions misspell it.
    ...forEach(['MapField$MutabilityAwareMap', 'MapField$MutatabilityAwareMap'], inner('delegate')),
  }),
};
