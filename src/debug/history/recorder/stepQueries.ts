// The questions of a step. `passed` are the sites that count as the line on which it starts, and it ends at no `hidden` one.
import { asObject, NULL, type Reference } from '../../../jdwp/values';
import type { StepKind } from '../../stepping/course';
import { datumIn, type Datum, type RawDatum } from './data';
import { momentIfAny, momentIn, type Moment, type Queries, type RawMoment, type Time } from './queries';

const STEP_KINDS: readonly StepKind[] = ['into', 'over', 'out'];

/** What a step does with the frame at one depth. */
export interface Stride {
  readonly from: Moment;
  readonly depth: number;
  readonly kind: StepKind;
  readonly passed: readonly number[];
}

/** How a frame has ended. */
export interface Exit {
  /** Its last one. */
  readonly site: number;
  readonly hasReturned: boolean;
  readonly isSuspension: boolean;
  /** No library was between it and the frame below. */
  readonly isDirect: boolean;
  /** What the recording has next: a line of the frame below, or a call by a library. */
  readonly next: 'line' | 'callback' | undefined;
}

export interface Result {
  readonly site: number;
  readonly datum: Datum;
}

export interface LineBefore {
  /** When the frame came to its line, and whether other code has run since. */
  readonly start: Moment | undefined;
  readonly hasCalled: boolean;
  /** In the line before, or in the caller. */
  readonly previous: Moment | undefined;
  /** The frame's first line, if it has none before. */
  readonly first: Moment | undefined;
}

/** A suspend function, by one of its sites, and the slot in which it has its continuation. */
export interface RunsOf {
  readonly site: number;
  readonly slot: number;
  /** Undefined for all calls of it. */
  readonly continuation: Reference | undefined;
}

type RawExit = [] | [number, boolean, boolean, boolean, boolean, boolean];

function exitIn(raw: RawExit): Exit | undefined {
  if (raw.length === 0) return undefined;
  const [site, hasReturned, isSuspension, isDirect, isLine, isCallback] = raw;
  return { site, hasReturned, isSuspension, isDirect, next: isLine ? 'line' : isCallback ? 'callback' : undefined };
}

export class StepQueries {
  constructor(private readonly queries: Queries) {}

  /** `end` is a line, or just after the frame's exit. `results` has the latest last. */
  async forward(
    { from, depth, kind, passed }: Stride,
    hidden: readonly number[],
  ): Promise<{ end: Moment | undefined; exit: Exit | undefined; results: Result[] }> {
    const args = [from.track, from.index, depth, STEP_KINDS.indexOf(kind), passed.join(' '), hidden.join(' ')];
    type Raw = [RawMoment | null, RawExit, [number, RawDatum][]];
    const { answer, objects } = await this.queries.ask<Raw>('forward', args);
    const results = answer[2].map(([site, raw]) => ({ site, datum: datumIn(raw, objects) ?? NULL }));
    return { end: momentIfAny(answer[0]), exit: exitIn(answer[1]), results };
  }

  /** From the exit of a frame that a library has called, to that of the last one which it calls. */
  async pastCallbacks({ track, index }: Time): Promise<{ end: Moment | undefined; exit: Exit | undefined }> {
    const { answer } = await this.queries.ask<[RawMoment | null, RawExit]>('pastCallbacks', [track, index]);
    return { end: momentIfAny(answer[0]), exit: exitIn(answer[1]) };
  }

  async back({ track, index }: Time, passed: readonly number[], hidden: readonly number[]): Promise<LineBefore> {
    type Raw = [RawMoment | null, boolean, RawMoment | null, RawMoment | null];
    const { answer } = await this.queries.ask<Raw>('back', [track, index, passed.join(' '), hidden.join(' ')]);
    const [start, previous, first] = [answer[0], answer[2], answer[3]].map(momentIfAny);
    return { start, hasCalled: answer[1], previous, first };
  }

  /** The first line of the nearest frame, on any thread. */
  async run(
    { site, slot, continuation }: RunsOf,
    from: Time,
    direction: 'back' | 'forward',
    until?: Time,
  ): Promise<{ moment: Moment; continuation: Reference | undefined } | undefined> {
    const times = [from, ...(until ? [until] : [])].map(({ track, index }) => `${track} ${index}`).join(' ');
    const args = [times, direction === 'back', site, slot, continuation ?? NULL];
    const { answer, objects } = await this.queries.ask<[RawMoment, number] | []>('run', args);
    return answer.length === 0
      ? undefined
      : { moment: momentIn(answer[0]), continuation: asObject(objects[answer[1]]) };
  }

  /** Where the thread of a run was at that time, or else the frame's last moment. */
  async progress(run: Time, { track, index }: Time): Promise<{ moment: Moment; hasEnded: boolean }> {
    const { answer } = await this.queries.ask<[RawMoment, boolean]>('progress', [run.track, run.index, track, index]);
    return { moment: momentIn(answer[0]), hasEnded: answer[1] };
  }

  /** In the object's constructor. */
  async birth(object: Reference): Promise<Moment | undefined> {
    return momentIfAny((await this.queries.ask<[RawMoment?]>('birth', [object])).answer[0]);
  }
}
