// Previews of the objects of Kotlin's classes.
import { escapeUnprintable } from '../../../java/literals';
import { asObject, NULL, type Reference, type Value } from '../../../jdwp/values';
import { codeOf } from '../../../vm/types/methodMirror';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import { elementsOf } from '../collections';
import type { Reader } from '../reader';
import type { Showing } from '../readers/family';
import { UNBOXED } from '../readers/kotlin/unboxed';
import type { Row } from '../rows';
import { listed, type Item } from '../structures';
import { isLambdaClass } from './lambdaClasses';
import { holderOfObject, propertyRows } from './members';
import { valueClassOfField } from './valueClasses';

/** Deeper in a preview, an object is only named. */
const MAX_OPEN_DEPTH = 1;

const printed = new WeakMap<object, Promise<readonly string[] | undefined>>();

/** The properties that the `toString()` of a data or value class prints. Undefined if the compiler did not write it. */
function printedBy(type: TypeMirror): Promise<readonly string[] | undefined> {
  const found = printed.get(type.definition) ?? readPrinted(type);
  printed.set(type.definition, found);
  return found;
}

async function readPrinted(type: TypeMirror): Promise<readonly string[] | undefined> {
  const [methods, fields] = await Promise.all([type.methods(), type.instanceFields()]);
  const has = (wanted: RegExp): boolean => methods.some(({ name }) => wanted.test(name));
  const printer = ['toString-impl', 'toString']
    .map((wanted) =>
      methods.find(({ name, signature }) => name === wanted && (name !== 'toString' || signature.startsWith('()'))),
    )
    .find(Boolean);
  // What the compiler writes has no lines.
  if (!printer || !has(/^(copy(-.*)?|box-impl)$/) || (await codeOf(printer).lines()).length > 0) return undefined;
  if (printer.name === 'toString-impl') return fields.map(({ name }) => name);
  const [code, pool] = [await codeOf(printer).instructions(), await type.constantPool()];
  const read = code.flatMap(({ name, constant }) => (name === 'getfield' && constant ? [pool?.member(constant)] : []));
  return pool && read.length > 0 ? [...new Set(read.flatMap((member) => member?.name ?? []))] : undefined;
}

function simpleName(className: string): string {
  return className.replace(/[^.]*\$/, '');
}

/** A value class that is there only as what it wraps. */
export async function unboxedText(valueClass: string, value: Value, showing: Showing): Promise<string> {
  const known = UNBOXED[valueClass];
  if (known) return known(value, showing);
  const { types } = showing.reader.vm;
  const [type] = await types.named(`L${valueClass.replaceAll('.', '/')};`);
  const [field] = (await type?.instanceFields()) ?? [];
  const name = escapeUnprintable(`${valueClass.replace(/.*[.$]/, '')}(${field ? `${field.name}=` : ''}`);
  return `${name}${await showing.nested(value)})`;
}

/** Undefined for an object that is best shown by its fields as they are. */
export async function kotlinPreview(object: Reference, showing: Showing): Promise<string | undefined> {
  const { reader, className, isOpen, depth } = showing;
  const type = await reader.typeOf(object);
  const [properties, holder] = await Promise.all([printedBy(type), holderOfObject(reader, type)]);
  if (properties) {
    if (!isOpen && depth > MAX_OPEN_DEPTH) return `${simpleName(className)}(…)`;
    const it = await reader.snapshot(object);
    const rows = properties.map(async (name): Promise<Row> => {
      const field = it.fields.find((each) => each.name === name);
      return { name, value: it.ownFirst.value(name), valueClass: field && (await valueClassOfField(field)) };
    });
    return `${simpleName(className)}(${await pairs(await Promise.all(rows), showing, isOpen)})`;
  }
  if (await isLambdaClass(type)) {
    const label = `${className.replace(/\$.*/, '')} lambda@${object.value}`;
    const own = isOpen ? await propertyRows(reader, object, undefined) : [];
    const captured = own.filter(
      ({ field }) => !field || !/^(label|arity|_context|intercepted|completion)$/.test(field.info.name),
    );
    return captured.length > 0 ? `${label} {${await pairs(captured, showing, false)}}` : label;
  }
  const isCompanion = holder !== undefined && holder !== type;
  const label = !holder
    ? `${className}@${object.value}`
    : isCompanion
      ? className.replaceAll('$', '.')
      : simpleName(className);
  if (!isOpen) return label;
  const inside = await pairs(await propertyRows(reader, object, undefined), showing, false);
  return inside ? `${label} {${inside}}` : label;
}

function pairs(rows: readonly Row[], showing: Showing, isOpen: boolean): Promise<string> {
  const items = new Map(rows.map((row): [Item, Row] => [{ value: NULL }, row]));
  const inner = { ...showing, nested: (value: Value) => showing.nested(value, isOpen) };
  return showing.items(listed([...items.keys()]), async (item) => {
    const { name = '', value, text = '?', valueClass } = items.get(item) ?? {};
    if (value === undefined || value instanceof Error) return `${escapeUnprintable(name)}=${text}`;
    const empty = isOpen && !valueClass ? await emptyText(showing.reader, value) : undefined;
    if (empty) return `${escapeUnprintable(name)}=${empty}`;
    const shown = valueClass ? unboxedText(valueClass, value, inner) : inner.nested(value);
    return `${escapeUnprintable(name)}=${await shown}`;
  });
}

/** Elsewhere an empty collection is named, which would be most of a data class's line. */
async function emptyText(reader: Reader, value: Value): Promise<string | undefined> {
  const object = value.tag === 'L' ? asObject(value) : undefined;
  if (!object || (await elementsOf(reader, object))?.size !== 0) return undefined;
  const type = await reader.typeOf(object);
  if (await type.isSubtypeOf('Ljava/util/Map;')) return '{}';
  return (await type.isSubtypeOf('Ljava/util/Collection;')) ? '[]' : undefined;
}
