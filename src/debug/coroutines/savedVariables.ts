import { isReferenceDescriptor } from '../../java/descriptors';
import { asObject } from '../../jdwp/values';
import { isInScope } from '../../vm/types/methodMirror';
import type { SavedVariable } from '../hops/hop';
import type { Reader } from '../values/reader';
import type { SuspendedCall } from './continuations';

/** The variables that a suspended call will find when it goes on. Those that the compiler did not keep are left out. */
export async function savedVariablesOf({ vm, heap }: Reader, call: SuspendedCall): Promise<SavedVariable[]> {
  const { continuation, method, point } = call;
  const table = (await method.variables()) ?? [];
  const fields = continuation.fields.filter(({ owner }) => owner === call.entry.owner);
  const values = await heap.fields(continuation.object, fields);
  const spilled = (point?.spills ?? []).flatMap(({ slot, field: fieldName, mayBeDropped }): SavedVariable[] => {
    const variable = table.find((each) => each.slot === slot && isInScope(each, point?.saved ?? -1));
    const at = fields.findIndex(({ name }) => name === fieldName);
    const [field, value] = [fields[at], values[at]];
    if (!variable || !field || !value || (mayBeDropped && !asObject(value))) return [];
    if (isReferenceDescriptor(variable.signature) !== isReferenceDescriptor(field.signature)) return [];
    const store: SavedVariable['store'] =
      heap === vm.heap ? (changed): Promise<void> => vm.heap.setField(continuation.object, field, changed) : undefined;
    return [{ name: variable.name, slot, value, signature: variable.signature, store }];
  });
  const captured = fields.flatMap(({ name, signature }, at): SavedVariable[] => {
    const [value, shown] = [values[at], capturedName(name)];
    return value && shown && !spilled.some((each) => each.name === shown) ? [{ name: shown, value, signature }] : [];
  });
  return [...captured, ...spilled];
}

/** A lambda has what it captures in fields. So has a member function's continuation its object. */
function capturedName(field: string): string | undefined {
  if (field === 'this$0') return 'this';
  if (field.startsWith('$this')) return field;
  return /^\$[^$]+$/.test(field) ? field.slice(1) : undefined;
}
