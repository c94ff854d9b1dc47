import { OBJECT } from '../../../java/descriptors';
import { asObject, type Reference, type Value } from '../../../jdwp/values';
import { lazy } from '../../../util/async';
import { UserError } from '../../../util/errors';
import type { Frame } from '../../../vm/threads/frame';
import type { LocalVariable } from '../../../vm/types/methodMirror';
import { typed } from '../recorder/data';
import type { FrameWrites, Queries, Time } from '../recorder/queries';

/** Where a frame of the past gets its variables. */
export interface FrameValues {
  get(variable: LocalVariable): Promise<Value>;
  self(): Promise<Reference | undefined>;
}

/** For a frame that has been waiting in one call ever since. */
export function unchangedValues(frame: Frame): FrameValues {
  return { get: (variable) => frame.get(variable), self: () => frame.thisObject() };
}

/** The variables of a recorded frame. */
export class RecordedValues implements FrameValues {
  readonly writes = lazy(
    async (): Promise<FrameWrites | undefined> => this.known ?? (await this.queries.locals([this.at]))[0],
  );
  private readonly laterWrites = lazy(() => this.queries.laterLocals(this.at, this.at.depth));

  /** `running` gives the JVM's frame, if this one has not ended since. */
  constructor(
    private readonly queries: Queries,
    readonly at: Time & { readonly depth: number },
    private readonly running: () => Promise<Frame | undefined>,
    private readonly known?: FrameWrites,
  ) {}

  async get(variable: LocalVariable): Promise<Value> {
    const { slot, signature } = variable;
    const write = (await this.writes())?.writes.get(slot);
    const value = write && typed(write.datum, signature);
    if (value) return value;
    // It got its value before the start of the recording, and may still have it.
    const frame = write || (await this.laterWrites()).has(slot) ? undefined : await this.running();
    const isThere = (await frame?.liveVariables())?.some((each) => each.slot === slot && each.start === variable.start);
    if (frame && isThere) return frame.get(variable);
    throw new UserError('Not known: it was set before the start of the recording.');
  }

  async self(): Promise<Reference | undefined> {
    // A constructor notes it only once its superclass's has returned.
    const write = (await this.writes())?.writes.get(0) ?? (await this.laterWrites()).get(0);
    return write ? asObject(typed(write.datum, OBJECT)) : (await this.running())?.thisObject();
  }
}
