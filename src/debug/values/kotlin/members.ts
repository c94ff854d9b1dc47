// The fields of Kotlin's classes, as the properties that the source has.
import { classDescriptor, packageOf, withoutPackage } from '../../../java/descriptors';
import { homeOf, quoted, sourceNameOf } from '../../../java/kotlinNames';
import type { Reference } from '../../../jdwp/values';
import { isStatic, isSynthetic, type FieldInfo, type TypeMirror } from '../../../vm/types/typeMirror';
import { getterOf, JAVA } from '../dialects';
import { instanceRows, staticRows } from '../fieldRows';
import type { Reader } from '../reader';
import { operand, type Dialect, type Inspection, type Row } from '../rows';
import { valueClassOfField } from './valueClasses';
import { delegatedRow, delegateRow, withoutRef } from './wrappers';

/** Where a continuation saves a variable. */
const SPILL = /^[LIJFDZBCS]\$\d+$/;

/** What `this@…` calls the object of a class. */
export function labelOf(className: string): string {
  const name = withoutPackage(className).split('$').at(-1) ?? '';
  return /^\d*$/.test(name) ? `<object in ${homeOf(className).functionName ?? 'its class'}>` : name;
}

/** The class that has the properties of an `object` as static fields. Undefined for any other class. */
export async function holderOfObject({ vm }: Reader, type: TypeMirror): Promise<TypeMirror | undefined> {
  const [name, signature] = await Promise.all([type.name(), type.signature()]);
  const holds = async (holder: TypeMirror | undefined, field: string): Promise<boolean> =>
    ((await holder?.fields()) ?? []).some(
      (each) => isStatic(each) && each.name === field && each.signature === signature,
    );
  // A lambda that captures nothing has an INSTANCE too.
  if (/\$\d+$/.test(name)) return undefined;
  if (await holds(type, 'INSTANCE')) return type;
  const [, outerName, own = ''] = /^(.+)\$([^$]+)$/.exec(name) ?? [];
  if (!outerName || (await type.fields()).some((field) => !isStatic(field))) return undefined;
  const outer = await vm.types.visible(classDescriptor(outerName), await type.loader());
  return (await holds(outer, own)) ? outer : undefined;
}

/** An object's properties, and what it has captured. With an `inspector`, also those whose getter must be run. */
export async function propertyRows(
  reader: Reader,
  object: Reference,
  expression: string | undefined,
  inspector?: Inspection,
): Promise<Row[]> {
  const dialect = inspector?.dialect ?? JAVA;
  const type = await reader.typeOf(object);
  const [own, holder] = await Promise.all([
    instanceRows(reader, object, expression, dialect),
    holderOfObject(reader, type),
  ]);
  const path = (suffix: string | undefined): string | undefined => expression && suffix && operand(expression) + suffix;
  const statics = (holder ? await ownStatics(reader, holder) : []).filter(({ field }) => field?.info.owner === holder);
  const rows = [...statics.map((row) => ({ ...row, expression: undefined })), ...own].map(async (row) => {
    const info = row.field?.info;
    if (!info || !(await info.owner.isKnownAsKotlin())) return [row];
    const owner = isStatic(info) ? type : info.owner;
    const reach = async (name: string): Promise<string | undefined> => path(await dialect.property(name, owner));
    const run = async (name: string): Promise<Row[]> => {
      const getter = inspector && (await getterOf(name, owner));
      return getter ? [getterRow(object, getter, { name, expression: await reach(name) })] : [];
    };
    return asProperty(reader, row, info, reach, run);
  });
  return (await Promise.all(rows)).flat();
}

/** The static fields of a class: the properties of a file, an `object` or a companion. */
export async function staticPropertyRows(reader: Reader, type: TypeMirror, dialect: Dialect): Promise<Row[]> {
  const rows = (await ownStatics(reader, type)).map(async (row) => {
    const info = row.field?.info;
    if (!info) return [row];
    const className = await info.owner.name();
    const isOfFile = className.endsWith('Kt') && (await info.owner.isKnownAsKotlin());
    const prefix = isOfFile ? packageOf(className) : className;
    const reach = (name: string): Promise<string | undefined> =>
      Promise.resolve(dialect === JAVA ? undefined : `${prefix && `${dialect.className(prefix)}.`}${quoted(name)}`);
    const named = { ...row, expression: dialect === JAVA ? row.expression : await reach(info.name) };
    return asProperty(reader, named, info, reach, () => Promise.resolve([]));
  });
  return (await Promise.all(rows)).flat();
}

/** Without the fields that keep an `object` itself. */
async function ownStatics(reader: Reader, type: TypeMirror): Promise<Row[]> {
  const own = (await type.signature()).slice(0, -1);
  const isInstance = ({ name, signature }: FieldInfo): boolean =>
    signature === (name === 'INSTANCE' ? `${own};` : `${own}$${name};`) && !name.startsWith('$');
  return (await staticRows(reader, type)).filter(({ field }) => !field || !isInstance(field.info));
}

async function asProperty(
  reader: Reader,
  row: Row,
  info: FieldInfo,
  reach: (name: string) => Promise<string | undefined>,
  run: (name: string) => Promise<Row[]>,
): Promise<Row[]> {
  const source = sourceNameOf(info.name);
  const isCaptured = info.name.startsWith('$');
  if (source.kind === 'hidden' || SPILL.test(info.name) || (isCaptured && !isSynthetic(info))) return [];
  // No expression reaches into another object's closure.
  if (source.kind !== 'variable') {
    const label = source.kind === 'receiver' ? source.label : labelOf(info.signature.slice(1, -1).replaceAll('/', '.'));
    return [{ name: `this@${label ?? 'receiver'}`, value: row.value }];
  }
  const { name, isDelegate } = source;
  if (isDelegate) {
    const named = { ...row, name, expression: isCaptured ? undefined : await reach(name) };
    const seen = await delegatedRow(reader, named);
    return seen ? [seen] : [...(await run(name)), delegateRow(named, row.expression)];
  }
  if (isCaptured) return [await withoutRef(reader, { ...row, name, expression: undefined })];
  const expression = row.expression ?? (await reach(name));
  return [{ ...row, expression, valueClass: await valueClassOfField(info) }];
}

function getterRow(object: Reference, getter: string, row: Row): Row {
  const rows = async (inspector: Inspection): Promise<Row[]> => [
    { ...row, value: await inspector.evaluateOn(object, `${getter}()`).catch((error: Error) => error) },
  ];
  return { ...row, isLazy: true, children: { rows } };
}
