// The objects in which the compiler and the library keep what the source calls a variable.
import { asObject, type Reference } from '../../../jdwp/values';
import { fieldRow } from '../fieldRows';
import { ifUnknownLayout, type Reader, type Snapshot } from '../reader';
import { lazyValueOf, NOT_INITIALIZED } from '../readers/kotlin/holders';
import type { Row } from '../rows';

const REF = /^Lkotlin\/jvm\/internal\/Ref\$\w+Ref;$/;
const GET_VALUE = 'getValue(Ljava/lang/Object;Lkotlin/reflect/KProperty;)Ljava/lang/Object;';

function objectIn({ value }: Row): Reference | undefined {
  return value instanceof Error ? undefined : asObject(value);
}

function rowOfField(
  { vm }: Reader,
  it: Snapshot,
  name: string,
): Pick<Row, 'value' | 'slot' | 'field' | 'home'> | undefined {
  const info = it.fields.findLast((each) => each.name === name);
  if (!info) return undefined;
  const { value, slot, field, home } = fieldRow(vm, it.object, info, it.value(name));
  return { value, slot: slot && { ...slot, isWrapped: true }, field, home };
}

/** A `var` that a lambda captures is in a box that both share. */
export async function withoutRef(reader: Reader, row: Row): Promise<Row> {
  const box = REF.test(row.slot?.signature ?? '') ? objectIn(row) : undefined;
  return box ? { ...row, ...rowOfField(reader, await reader.snapshot(box), 'element') } : row;
}

/** The value of a property, from the row of its delegate. Undefined if only the delegate's code can tell. */
export async function delegatedRow(reader: Reader, row: Row): Promise<Row | undefined> {
  const delegate = objectIn(row);
  if (!delegate) return undefined;
  const { name, expression } = row;
  const [lineage, it] = await Promise.all([reader.lineageOf(delegate), reader.snapshot(delegate)]);
  const lazy = await lazyValueOf(reader, it).catch(ifUnknownLayout);
  if (lazy) return lazy === 'unset' ? { name, expression, text: NOT_INITIALIZED } : { name, expression, value: lazy };

  const subclasses = lineage.findIndex((each) => /^kotlin\.properties\.(ObservableProperty|NotNullVar)$/.test(each));
  if (subclasses < 0 || (await reader.overrides(delegate, subclasses, GET_VALUE))) return undefined;
  const held = { name, expression, ...rowOfField(reader, it, 'value') };
  const isUnset = lineage[subclasses]?.endsWith('NotNullVar') && !objectIn(held);
  return isUnset ? { ...held, value: undefined, text: NOT_INITIALIZED } : held;
}

/** For a delegate that cannot be seen through. `expression` gives the delegate itself. */
export function delegateRow(row: Row, expression: string | undefined): Row {
  return { name: `${row.name} (delegate)`, value: row.value, field: row.field, expression };
}
