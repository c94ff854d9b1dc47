// The rows that hops add to a stack. Their depth is past the thread's last frame, so no search for a caller finds a live one.
import { asInSource } from '../../java/classfile/kotlinVariables';
import { isReferenceDescriptor, OBJECT } from '../../java/descriptors';
import type { Location } from '../../jdwp/ids';
import { asObject, isPrimitive, type Reference, type Value } from '../../jdwp/values';
import { lazy } from '../../util/async';
import { required, UserError } from '../../util/errors';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import { isInScope, type LocalVariable } from '../../vm/types/methodMirror';
import { checked } from '../../vm/types/typeChecks';
import type { Hop, HopFrame, SavedVariable } from '../hops/hop';
import { locate, nowhere, PastFrame } from './pastFrame';

export class LabelFrame extends PastFrame {
  readonly whyNotLive = 'This row is no frame: it only says how the work got here. Choose a frame above or below it.';

  constructor(
    thread: HeldThread,
    depth: number,
    location: Location,
    readonly label: string,
  ) {
    super(thread, depth, location, { className: '', methodName: '', fileName: undefined, line: 0 });
  }
}

/** A frame of a hop, with the variables that were saved of it. Until `current()` is asked for, it has only its place. */
export class SavedFrame extends PastFrame {
  declare readonly place: HopFrame;
  readonly whyNotLive = 'This frame is not on the stack of the stopped thread. Choose one above the first label.';
  private readonly changed = new Map<number, Value>();

  /** The agent goes through all classes to find one by name, so that is left until the frame is looked at. */
  private readonly located = lazy(async (): Promise<SavedFrame> => {
    const location = this.isLocated ? undefined : await locate(this.thread.vm, this.place);
    return location ? Object.assign(new SavedFrame(this.thread, this.depth, location, this.place), LOCATED) : this;
  });

  /** Whether `location` is the frame's own. */
  readonly isLocated: boolean = false;

  /** A variable's slot is its position here. */
  private readonly saved = lazy(async (): Promise<readonly SavedVariable[]> => (await this.place.variables?.()) ?? []);

  override readonly variables = lazy(async (): Promise<readonly LocalVariable[]> =>
    asInSource(await this.liveVariables(), this.place.methodName),
  );

  override readonly thisObject = async (): Promise<Reference | undefined> =>
    asObject((await this.saved()).find(({ name }) => name === 'this')?.value);

  override current(): Promise<SavedFrame> {
    return this.located();
  }

  override async liveVariables(): Promise<LocalVariable[]> {
    const [saved, table = []] = await Promise.all([this.saved(), this.isLocated ? this.method.variables() : []]);
    const variables = saved.map(async (each, slot) => {
      const namesakes = table.filter(({ name, signature }) => name === each.name && fits(each.value, signature));
      const isOfOneType = namesakes.every(({ signature }) => signature === namesakes[0]?.signature);
      const declared = isOfOneType ? namesakes[0] : namesakes.find((one) => isInScope(one, this.location.index));
      const signature = declared?.signature ?? (await this.signatureOf(each));
      return { name: each.name, signature, generic: declared?.generic, slot, start: 1, length: Infinity };
    });
    return (await Promise.all(variables)).filter(({ name }) => name !== 'this');
  }

  override async allValues(): Promise<Map<number, Value | Error>> {
    const [saved, variables] = await Promise.all([this.saved(), this.liveVariables()]);
    const valueOf = ({ slot, signature }: LocalVariable): Value =>
      this.changed.get(slot) ?? narrowed(required(saved[slot], 'saved variable').value, signature);
    return new Map(variables.map((variable) => [variable.slot, valueOf(variable)]));
  }

  override async get({ slot }: LocalVariable): Promise<Value> {
    return required((await this.allValues()).get(slot), 'saved variable') as Value;
  }

  override async set({ name, slot, signature }: LocalVariable, newValue: Value): Promise<void> {
    const { store, value: old } = required((await this.saved())[slot], 'saved variable');
    if (!store) throw new UserError(`${name} is a copy that was saved of this frame, and cannot be changed.`);
    const { vm } = this.thread;
    const value = await checked(vm.types, newValue, signature, this.method.owner);
    await store(old.tag === 'I' ? { tag: 'I', value: Number(value.value) } : value);
    vm.heap.changes++;
    this.changed.set(slot, value);
  }

  private async signatureOf({ value, signature }: SavedVariable): Promise<string> {
    if (isPrimitive(value)) return value.tag;
    const object = asObject(value);
    if (!object || (signature && signature !== OBJECT)) return signature ?? OBJECT;
    return (await this.thread.vm.types.of(object)).signature();
  }
}

const LOCATED = { isLocated: true };

function fits(value: Value, signature: string): boolean {
  if (!isPrimitive(value)) return isReferenceDescriptor(signature);
  return value.tag === signature || (value.tag === 'I' && 'ZBCS'.includes(signature));
}

/** Kotlin keeps all that is narrower than an int in an int. */
function narrowed(value: Value, signature: string): Value {
  if (value.tag !== 'I') return value;
  if (signature === 'Z') return { tag: 'Z', value: value.value !== 0 };
  return signature === 'B' || signature === 'C' || signature === 'S' ? { tag: signature, value: value.value } : value;
}

/** Adds to an expression's failure why a name of the source may be unknown in this frame. */
export function explainedIn(frame: Frame, error: unknown): unknown {
  if (!(error instanceof UserError) || error.code !== 'refused') return error;
  if (frame instanceof LabelFrame) return new UserError(frame.whyNotLive);
  if (!(frame instanceof SavedFrame)) return error;
  const note = frame.place.variables
    ? 'This frame is suspended, and has only the variables that it saved.'
    : 'This frame only scheduled the work, and has no variables.';
  return new UserError(`${error.message}\n${note}`);
}

/** For each hop its label, then its frames. */
export async function framesOfHops(thread: HeldThread, hops: readonly Hop[]): Promise<Frame[]> {
  if (hops.length === 0) return [];
  const [depth, location] = await Promise.all([thread.frameCount(), nowhere(thread.vm)]);
  return hops.flatMap(({ label, frames }) => [
    new LabelFrame(thread, depth, location, label),
    ...frames.map((place) => new SavedFrame(thread, depth, location, place)),
  ]);
}
