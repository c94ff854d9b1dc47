import { withoutPackage } from '../../java/descriptors';
import { ifGone } from '../../jdwp/errors';
import { NULL, type Reference, type Value } from '../../jdwp/values';
import type { Mirrors } from '../../vm/mirrors';
import type { Frame } from '../../vm/threads/frame';
import type { LocalVariable } from '../../vm/types/methodMirror';
import { isStatic, isSynthetic, type FieldInfo, type TypeMirror } from '../../vm/types/typeMirror';
import { JAVA } from './dialects';
import type { Reader } from './reader';
import { operand, type Row } from './rows';

export function fieldRow(vm: Mirrors, object: Reference | undefined, info: FieldInfo, value: Value | Error): Row {
  const slot = {
    signature: info.signature,
    context: info.owner,
    store: (stored: Value) => vm.heap.setField(object, info, stored),
  };
  return { name: info.name, value, slot, field: { info, object }, home: { object, field: info } };
}

export async function localRow(frame: Frame, variable: LocalVariable): Promise<Row> {
  const { name, signature } = variable;
  const slot = { signature, context: frame.method.owner, store: (value: Value) => frame.set(variable, value) };
  const value = await frame.get(variable).catch((error: Error) => error);
  return { name, expression: name, value, slot, home: { frame, variable } };
}

export async function instanceRows(
  reader: Reader,
  object: Reference,
  expression: string | undefined,
  dialect = JAVA,
): Promise<Row[]> {
  const { fields, values } = await reader.snapshot(object);
  return Promise.all(
    fields.map(async (field, at) => {
      const row = fieldRow(reader.vm, object, field, values[at] as Value);
      const namesakes = fields.filter(({ name }) => name === field.name);
      if (namesakes.length === 1)
        return { ...row, expression: expression && operand(expression) + dialect.field(field.name) };
      const owner = await field.owner.name();
      const name = field === namesakes[0] ? field.name : `${field.name} (${withoutPackage(owner)})`;
      return {
        ...row,
        name,
        expression: expression && dialect.cast(operand(expression), owner) + dialect.field(field.name),
      };
    }),
  );
}

/** The static fields of a class and of the superclasses outside the JDK, without those that the compiler made. */
export async function staticFields(type: TypeMirror): Promise<FieldInfo[]> {
  const isShown = ({ owner }: FieldInfo): boolean => owner === type || !owner.knownSignature?.startsWith('Ljava/');
  const [fields] = await Promise.all([type.allFields(), type.lineageNames()]);
  const all = fields.filter((field) => isStatic(field) && !isSynthetic(field) && isShown(field));
  return all.filter((field) => all.find(({ name }) => name === field.name) === field);
}

export async function staticRows({ vm, heap }: Reader, type: TypeMirror): Promise<Row[]> {
  const fields = await staticFields(type);
  // One that an edit has added may have no value yet, which must fail only its row.
  const loaded = fields.filter(({ added }) => !added);
  const values = await heap.statics(loaded).catch(ifGone);
  return Promise.all(
    fields.map(async (field) => {
      const alone = async (): Promise<Value | undefined> => (await heap.statics([field]))[0];
      const value = values?.[loaded.indexOf(field)] ?? (await alone().catch((error: Error) => error)) ?? NULL;
      return { ...fieldRow(vm, undefined, field, value), expression: `${await field.owner.name()}.${field.name}` };
    }),
  );
}
