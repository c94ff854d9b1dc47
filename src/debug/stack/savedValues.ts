import { isReferenceDescriptor, OBJECT } from '../../java/descriptors';
import { asObject, isPrimitive, type Value } from '../../jdwp/values';
import { lazy } from '../../util/async';
import { required, UserError } from '../../util/errors';
import type { Mirrors } from '../../vm/mirrors';
import type { LocalVariable } from '../../vm/types/methodMirror';
import type { HopFrame, SavedVariable } from '../hops/hop';

/** What was saved of one frame. A variable that it describes has its position among them for a slot. */
export class SavedValues {
  private readonly changed = new Map<number, Value>();
  readonly all = lazy(async (): Promise<readonly SavedVariable[]> => (await this.frame.variables?.()) ?? []);

  constructor(
    private readonly vm: Mirrors,
    private readonly frame: HopFrame,
  ) {}

  /** Those of a method's variables that were saved. */
  async among(variables: readonly LocalVariable[]): Promise<LocalVariable[]> {
    const saved = await this.all();
    return variables.flatMap((variable) => {
      const isIt = ({ name, slot, value }: SavedVariable): boolean =>
        (slot === undefined ? name === variable.name : slot === variable.slot) && fits(value, variable.signature);
      const slot = saved.findIndex(isIt);
      return slot < 0 ? [] : [{ ...variable, slot }];
    });
  }

  /** For a method that has no table of variables. */
  async byValue(): Promise<LocalVariable[]> {
    const variables = (await this.all()).map(async (each, slot) => {
      return { name: each.name, signature: await this.signatureOf(each), slot, start: 1, length: Infinity };
    });
    return (await Promise.all(variables)).filter(({ name }) => name !== 'this');
  }

  async get({ slot, signature }: LocalVariable): Promise<Value> {
    return this.changed.get(slot) ?? narrowed(required((await this.all())[slot], 'saved variable').value, signature);
  }

  async set({ name, slot }: LocalVariable, value: Value): Promise<void> {
    const { store, value: old } = required((await this.all())[slot], 'saved variable');
    if (!store) throw new UserError(`${name} is a copy that was saved of this frame, and cannot be changed.`);
    await store(old.tag === 'I' ? { tag: 'I', value: Number(value.value) } : value);
    this.vm.heap.changes++;
    this.changed.set(slot, value);
  }

  private async signatureOf({ value, signature }: SavedVariable): Promise<string> {
    if (isPrimitive(value)) return value.tag;
    const object = asObject(value);
    if (!object || (signature && signature !== OBJECT)) return signature ?? OBJECT;
    return (await this.vm.types.of(object)).signature();
  }
}

function fits(value: Value, signature: string): boolean {
  if (!isPrimitive(value)) return isReferenceDescriptor(signature);
  return value.tag === signature || (value.tag === 'I' && 'ZBCS'.includes(signature));
}

/** Kotlin may keep what is narrower than an int in an int. */
function narrowed(value: Value, signature: string): Value {
  if (value.tag !== 'I') return value;
  if (signature === 'Z') return { tag: 'Z', value: value.value !== 0 };
  return signature === 'B' || signature === 'C' || signature === 'S' ? { tag: signature, value: value.value } : value;
}
