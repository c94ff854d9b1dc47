// The rows that hops add to a stack. Their depth is past the thread's last frame, so no search for a caller finds a live one.
import { ifGone } from '../../jdwp/errors';
import type { Location } from '../../jdwp/ids';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { lazy } from '../../util/async';
import { UserError } from '../../util/errors';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import type { LocalVariable } from '../../vm/types/methodMirror';
import { checked } from '../../vm/types/typeChecks';
import type { Hop, HopFrame } from '../hops/hop';
import { codeAt, nowhere, PastFrame, typesNamedIn } from './pastFrame';
import { SavedValues } from './savedValues';

export class LabelFrame extends PastFrame {
  readonly whyNotLive = 'This row is no frame: it only says how the work got here. Choose a frame above or below it.';

  constructor(
    thread: HeldThread,
    depth: number,
    location: Location,
    readonly label: string,
  ) {
    super(thread, depth, { className: '', methodName: '', fileName: undefined, line: 0 }, undefined, location);
  }
}

/** A frame of a hop, with the variables that were saved of it. */
export class SavedFrame extends PastFrame {
  readonly whyNotLive = 'This frame is not on the stack of the stopped thread. Choose one above the first label.';

  constructor(
    thread: HeldThread,
    depth: number,
    override readonly place: HopFrame,
    code: Frame | undefined,
    nowhere: Location,
    private readonly saved: SavedValues,
  ) {
    super(thread, depth, place, code, nowhere);
  }

  /** Finding a class by its name is slow, so that is left until the frame is looked at. */
  private readonly located = lazy(async (): Promise<SavedFrame> => {
    const { thread, depth, place, location, saved } = this;
    const [code] = this.code ? [] : await codeAt(thread, place, typesNamedIn(thread.vm));
    return code ? new SavedFrame(thread, depth, place, code, location, saved) : this;
  });

  override readonly variables = lazy(async (): Promise<readonly LocalVariable[]> => {
    const { code, saved } = this;
    return code && (await code.method.variables()) ? saved.among(await code.variables()) : saved.byValue();
  });

  override readonly thisObject = async (): Promise<Reference | undefined> =>
    asObject((await this.saved.all()).find(({ name }) => name === 'this')?.value);

  override current(): Promise<SavedFrame> {
    return this.located();
  }

  override async allValues(): Promise<Map<number, Value | Error>> {
    const entries = (await this.variables()).map(async (each) => [each.slot, await this.get(each)] as const);
    return new Map(await Promise.all(entries));
  }

  override get(variable: LocalVariable): Promise<Value> {
    return this.saved.get(variable);
  }

  override async set(variable: LocalVariable, value: Value): Promise<void> {
    await this.saved.set(variable, await checked(this.thread.vm.types, value, variable.signature, this.method.owner));
  }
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
  const named = typesNamedIn(thread.vm);
  const rowsOf = async (place: HopFrame): Promise<Frame[]> => {
    // What Kotlin has inlined takes rows of its own, and so must be known now.
    const isKotlin = /\.kts?$/.test(place.fileName ?? '');
    const found = (isKotlin ? await codeAt(thread, place, named).catch(ifGone) : undefined) ?? [];
    const saved = new SavedValues(thread.vm, place);
    return (found.length > 0 ? found : [undefined]).map(
      (code) => new SavedFrame(thread, depth, place, code, location, saved),
    );
  };
  const rows = hops.map(async ({ label, frames }) => [
    new LabelFrame(thread, depth, location, label),
    ...(await Promise.all(frames.map(rowsOf))).flat(),
  ]);
  return (await Promise.all(rows)).flat();
}
