// Reads and writes the fields that edits have added, which the JVM has in the tables of jvm/edits' AddedField.
import { convert } from '../../../java/arithmetic';
import { isPrimitiveTag, type Primitive } from '../../../java/primitives';
import { ifGone } from '../../../jdwp/errors';
import type { ObjectId } from '../../../jdwp/ids';
import { asObject, type Reference, type Value } from '../../../jdwp/values';
import { lazy, PromiseCache, withinTime } from '../../../util/async';
import { required } from '../../../util/errors';
import { invoke } from '../../../vm/calls/invoke';
import { Unstarted } from '../../../vm/types/madeClasses';
import type { FieldInfo, FieldStorage, MethodInfo, TypeMirror } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import type { AddedField } from './rewriter';

/** An object's identity hash cannot be read, so a table is searched whole. A larger one takes a call. */
const MAX_SEARCHED = 1024;
const CALL_MS = 3000;

export async function storageOf(
  vm: Vm,
  owner: TypeMirror,
  holder: TypeMirror,
  field: AddedField,
): Promise<FieldStorage> {
  const methods = await holder.methods();
  const named = (wanted: string): MethodInfo =>
    required(
      methods.find(({ name }) => name === wanted),
      wanted,
    );
  return new Table(vm, owner, field, named('get'), named('set'));
}

/** For a field that is `loaded` under a new name. Its holder has the two methods, but no table. */
export function storageIn({ heap }: Vm, loaded: FieldInfo, { getter, setter }: FieldStorage): FieldStorage {
  return {
    getter,
    setter,
    startsConstant: false,
    read: (object) => heap.field(object, loaded),
    write: (object, value) => heap.setField(object, loaded, value),
  };
}

class Table implements FieldStorage {
  readonly startsConstant = this.field.start === 'constant';
  /** By cell. */
  private readonly owners = new PromiseCache<ObjectId, ObjectId | undefined>(2 * MAX_SEARCHED);

  constructor(
    private readonly vm: Vm,
    private readonly host: TypeMirror,
    private readonly field: AddedField,
    readonly getter: MethodInfo,
    readonly setter: MethodInfo,
  ) {}

  async read(object: Reference | undefined): Promise<Value> {
    const { heap } = this.vm;
    // The program may drop an array or a cell while it is searched.
    const cell = await this.cellOf(object ?? (await this.host.classObject())).catch(ifGone);
    if (!cell && this.field.start === 'late') throw new Unstarted();
    if (!cell) return this.call(this.getter, object ? [object] : []);
    const { signature } = this.field;
    const value = required(await heap.namedField(cell, isPrimitiveTag(signature) ? 'bits' : 'value'), 'field value');
    return isPrimitiveTag(signature) ? fromBits(value.value as bigint, signature) : value;
  }

  async write(object: Reference | undefined, value: Value): Promise<void> {
    await this.call(this.setter, object ? [object, value] : [value]);
  }

  private readonly table = lazy(async (): Promise<Reference> => {
    const [field] = await this.getter.owner.fields();
    return required(asObject(await this.vm.heap.field(undefined, required(field, 'field'))), 'table');
  });

  /** Undefined if only a call can tell the value. */
  private async cellOf(object: Reference): Promise<Reference | undefined> {
    const { heap } = this.vm;
    const table = await this.table();
    const [array, unset] = await Promise.all([heap.namedField(table, 'cells'), heap.namedField(table, 'unset')]);
    const length = await heap.length(array as Reference);
    if (length > MAX_SEARCHED) return undefined;
    const cells = (await heap.elements(array as Reference, 0, length)).flatMap((each) => asObject(each) ?? []);
    const ownerOf = (cell: Reference): Promise<ObjectId | undefined> =>
      this.owners.get(cell.value, async () => asObject(await heap.namedField(cell, 'referent'))?.value);
    return cells[(await Promise.all(cells.map(ownerOf))).indexOf(object.value)] ?? asObject(unset);
  }

  private call(method: MethodInfo, args: readonly Value[]): Promise<Value> {
    const { vm } = this;
    const words = `A stopped thread holds up the field ${this.field.name}. Let the program run on, then try again.`;
    return vm.spare.borrow((thread) =>
      invoke(vm, thread, { method, args }, withinTime(new AbortController().signal, CALL_MS, words)),
    );
  }
}

function fromBits(bits: bigint, tag: Primitive['tag']): Primitive {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigInt64(0, bits);
  if (tag === 'Z') return { tag, value: bits !== 0n };
  if (tag === 'F') return { tag, value: view.getFloat32(4) };
  return tag === 'D' ? { tag, value: view.getFloat64(0) } : convert({ tag: 'J', value: bits }, tag);
}
