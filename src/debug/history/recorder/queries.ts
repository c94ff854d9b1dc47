// The questions that jvm/history's `Past` answers while the program stands still.
import type { ThreadId } from '../../../jdwp/ids';
import { asObject, NULL, reference, type Reference, type Value } from '../../../jdwp/values';
import { required } from '../../../util/errors';
import type { PinSet } from '../../../vm/heap/pins';
import type { ElementHome } from '../../../vm/home';
import { datumIn, type Datum, type RawDatum } from './data';
import type { Argument, Reply, Runtime } from './runtime';

/** A point in the order of all threads' events: so many of one track's are past. */
export interface Time {
  readonly track: number;
  readonly index: number;
}

export interface Moment extends Time {
  /** Where the top frame is. 0 if the thread is in no recorded code. */
  readonly site: number;
  /** The number of recorded frames. */
  readonly depth: number;
}

export const NOW: Time = { track: -1, index: 0 };

/** One thread's events. */
export interface Track {
  readonly thread: Reference | undefined;
  readonly threadName: string;
  /** It has what the debugger has had the thread run. */
  readonly isAside: boolean;
  /** Its first events have made room for later ones. */
  readonly isCut: boolean;
  readonly first: Moment | undefined;
  readonly end: Moment;
}

/** One version of a recorded method. */
export interface RecordedMethod {
  readonly firstSite: number;
  readonly loader: Reference | undefined;
  readonly className: string;
  readonly name: string;
  readonly signature: string;
  /** A line for each: slot, first site, end site, descriptor and name. Sites count from the method's first. */
  readonly variables: string;
  readonly lines: readonly number[];
}

export interface Hit {
  readonly moment: Moment;
  readonly exception: Reference | undefined;
}

export type SlotWrites = ReadonlyMap<number, { readonly datum: Datum; readonly index: number }>;

export interface FrameWrites {
  /** The index before the frame's entry. Undefined if the recording has lost it. */
  readonly entry: number | undefined;
  readonly writes: SlotWrites;
}

/** Undefined if the value of that time cannot be known. */
export type Evidence =
  | {
      /** Undefined if it has not been written since. */
      readonly value: Datum | undefined;
      /** What the write before has left, which must be the same. */
      readonly left: Datum | undefined;
    }
  | undefined;

export type RawMoment = [track: number, index: number, site: number, depth: number];
type RawWrites = [slot: number, value: RawDatum, index: number][];
type RawEvidence = [RawDatum, RawDatum] | null;

export function momentIn([track, index, site, depth]: RawMoment): Moment {
  return { track, index, site, depth };
}

export function momentIfAny(raw: RawMoment | null | undefined): Moment | undefined {
  return raw ? momentIn(raw) : undefined;
}

function writesIn(raw: RawWrites, objects: readonly Value[]): SlotWrites {
  return new Map(raw.map(([slot, value, index]) => [slot, { datum: datumIn(value, objects) ?? NULL, index }]));
}

function evidenceIn(raw: RawEvidence, objects: readonly Value[]): Evidence {
  return raw ? { value: datumIn(raw[0], objects), left: datumIn(raw[1], objects) } : undefined;
}

export class Queries {
  constructor(private readonly runtime: Runtime) {}

  ask<T>(name: string, args: readonly Argument[], keeper?: PinSet): Promise<Reply<T>> {
    return this.runtime.ask<T>('reading.Past', name, args, keeper);
  }

  /** `present` is undefined if nothing of the thread is recorded. Each omission is a method, a tab and the reason. */
  async open(thread: ThreadId): Promise<{ present: Moment | undefined; capacity: number; omissions: string }> {
    const { answer } = await this.ask<[RawMoment | null, number, string]>('open', [reference(thread, 't')]);
    return { present: momentIfAny(answer[0]), capacity: answer[1], omissions: answer[2] };
  }

  async close(): Promise<void> {
    await this.ask('close', []);
  }

  async track(number: number): Promise<Track> {
    const { answer, objects } = await this.ask<[number, string, boolean, boolean, RawMoment | null, RawMoment]>(
      'track',
      [number],
    );
    const [thread, threadName, isAside, isCut, first, end] = answer;
    return {
      thread: asObject(objects[thread]),
      threadName,
      isAside,
      isCut,
      first: momentIfAny(first),
      end: momentIn(end),
    };
  }

  /** Undefined if the thread was in no recorded code then. */
  async whereWas(thread: ThreadId, { track, index }: Time): Promise<Moment | undefined> {
    return momentIfAny((await this.ask<[RawMoment?]>('whereWas', [reference(thread, 't'), track, index])).answer[0]);
  }

  async momentAt({ track, index }: Time): Promise<Moment> {
    return momentIn((await this.ask<[RawMoment]>('momentAt', [track, index])).answer[0]);
  }

  async methodOf(site: number): Promise<RecordedMethod> {
    const { answer, objects } = await this.ask<[number, number, string, string, string, string, number[]]>('code', [
      site,
    ]);
    const [firstSite, loader, className, name, signature, variables, lines] = answer;
    return { firstSite, loader: asObject(objects[loader]), className, name, signature, variables, lines };
  }

  /** From the top. The bottom `running` of them have not ended since. */
  async stack({ track, index }: Time): Promise<{ running: number; frames: { site: number; isDirect: boolean }[] }> {
    const { answer } = await this.ask<[number, [number, boolean][]]>('stack', [track, index]);
    return { running: answer[0], frames: answer[1].map(([site, isDirect]) => ({ site, isDirect })) };
  }

  /** The nearest first. */
  async hits(
    { track, index }: Time,
    { isBackward, sites, wantsThrows }: { isBackward: boolean; sites: readonly number[]; wantsThrows: boolean },
    most: number,
  ): Promise<Hit[]> {
    const args = [track, index, isBackward, sites.join(' '), wantsThrows, most];
    const { answer, objects } = await this.ask<[RawMoment, number | null][]>('hits', args);
    return answer.map(([moment, at]) => ({
      moment: momentIn(moment),
      exception: at === null ? undefined : asObject(objects[at]),
    }));
  }

  /** For each, of the frame at its `depth`. */
  async locals(frames: readonly (Time & { depth: number })[]): Promise<FrameWrites[]> {
    const text = frames.map(({ track, index, depth }) => `${track} ${index} ${depth}`).join(' ');
    const [only] = frames.length === 1 ? frames : [];
    const asked = only
      ? this.ask<[number, RawWrites][]>('localsOf', [only.track, only.index, only.depth])
      : this.ask<[number, RawWrites][]>('locals', [text]);
    const { answer, objects } = await asked;
    return answer.map(([entry, writes]) => ({
      entry: entry < 0 ? undefined : entry,
      writes: writesIn(writes, objects),
    }));
  }

  /** The frame's first write to each slot after that time. */
  async laterLocals({ track, index }: Time, depth: number): Promise<SlotWrites> {
    const { answer, objects } = await this.ask<[RawWrites]>('laterLocals', [track, index, depth]);
    return writesIn(answer[0], objects);
  }

  /** The holder of a static field is its class. */
  async fields(
    { track, index }: Time,
    holder: Reference,
    fields: readonly { className: string; name: string }[],
  ): Promise<{ isRecorded: boolean; evidence: Evidence }[]> {
    const text = fields.map(({ className, name }) => `${className};${name}`).join('\n');
    const { answer, objects } = await this.ask<[boolean, RawEvidence][]>('fields', [track, index, holder, text]);
    return answer.map(([isRecorded, raw]) => ({ isRecorded, evidence: evidenceIn(raw, objects) }));
  }

  async elements({ track, index }: Time, array: Reference, start: number, count: number): Promise<Evidence[]> {
    const { answer, objects } = await this.ask<RawEvidence[]>('elements', [track, index, array, start, count]);
    return answer.map((raw) => evidenceIn(raw, objects));
  }

  /** A string or an array. Undefined if they are not known. `isTouched` if the debugger may have changed them. */
  async contents(
    { track, index }: Time,
    container: Reference,
    isTouched: boolean,
    keeper: PinSet,
  ): Promise<{ holder: Reference; isKeyed: boolean } | undefined> {
    const args = [track, index, container, isTouched];
    const { answer, objects } = await this.ask<[number, boolean] | []>('contents', args, keeper);
    if (answer.length === 0) return undefined;
    return { holder: required(asObject(objects[answer[0]]), 'contents'), isKeyed: answer[1] };
  }

  /** The same as a string or a collection, if that finds `key` as the container did. */
  async standIn(
    { track, index }: Time,
    container: Reference,
    isTouched: boolean,
    key: Value,
    keeper: PinSet,
  ): Promise<Reference | undefined> {
    const { objects } = await this.ask('standIn', [track, index, container, isTouched, key], keeper);
    return asObject(objects[1]);
  }

  /** `place` is a field's name or an index. The moment is just before the write, whose value is undefined if other code made it. */
  async lastWrite(
    { track, index }: Time,
    holder: Reference,
    place: string | number,
  ): Promise<{ moment: Moment; datum: Datum | undefined; isBirth: boolean } | undefined> {
    const args = [track, index, holder, ...(typeof place === 'string' ? [place, 0] : [NULL, place])];
    const { answer, objects } = await this.ask<[RawMoment, RawDatum, boolean] | []>('lastWrite', args);
    if (answer.length === 0) return undefined;
    return { moment: momentIn(answer[0]), datum: datumIn(answer[1], objects), isBirth: answer[2] };
  }

  /** Just before the call that has put the item into the collection. Undefined if that is not known. */
  async lastChange(
    { track, index }: Time,
    { container, index: position, item }: ElementHome,
  ): Promise<Moment | undefined> {
    const args = [track, index, container, position, asObject(item?.key) ?? NULL, asObject(item?.value) ?? NULL];
    return momentIfAny((await this.ask<[RawMoment?]>('lastChange', args)).answer[0]);
  }
}
