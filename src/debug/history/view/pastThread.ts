import type { ThreadId } from '../../../jdwp/ids';
import { lazy } from '../../../util/async';
import { UserError } from '../../../util/errors';
import { refusedInPast, type PastHeap } from '../../../vm/heap/pastHeap';
import type { Frame, HeldThread } from '../../../vm/threads/frame';
import { StackedThread } from '../../../vm/threads/stackedThread';
import type { Vm } from '../../../vm/vm';
import { LabelFrame } from '../../stack/hopFrames';
import { nowhere } from '../../stack/pastFrame';
import type { FrameWrites, Moment, Queries } from '../recorder/queries';
import { RecordedValues, unchangedValues } from './frameValues';
import { HistoryFrame, ReplacedFrame } from './historyFrames';
import type { Places } from './places';

const BETWEEN = 'Library code, not recorded';
const BELOW = 'Callers not recorded';
const ELSEWHERE = 'In no recorded code at that time';

/** What the threads of one visit to the past share. */
export interface Surroundings {
  readonly vm: Vm;
  readonly queries: Queries;
  readonly places: Places;
  /** The frames that a thread has now, and by recorded depth those that are recorded. */
  presentFrames(thread: ThreadId): Promise<{ all: readonly Frame[]; recorded: readonly (Frame | undefined)[] }>;
}

/** A thread as it was. No command about it goes to the JVM, and a call that only reads runs on a spare thread. */
export class PastThread extends StackedThread implements HeldThread {
  override frameCount = lazy(async () => (await this.allFrames()).length);
  override readonly probeFrames = (): Promise<number> => Promise.resolve(0);

  /** `moment` is undefined if it was in no recorded code. `topWrites` are those of its top frame, if they are at hand. */
  constructor(
    private readonly around: Surroundings,
    id: ThreadId,
    readonly moment: Moment | undefined,
    override readonly past: () => PastHeap,
    private readonly topWrites?: FrameWrites,
  ) {
    super(around.vm, id, around.vm.suspensions.whileStill);
  }

  override async frame(depth: number): Promise<Frame> {
    const frame = depth === 0 ? await this.top() : (await this.allFrames())[depth];
    if (!frame) throw new UserError('The thread had no frame there.');
    return frame;
  }

  override async frames(start = 0, count = Infinity): Promise<Frame[]> {
    return start === 0 && count === 1 ? [await this.top()] : (await this.allFrames()).slice(start, start + count);
  }

  override affordableFrames(start?: number, count?: number): Promise<Frame[]> {
    return this.frames(start, count);
  }

  override readingFrame<T>(): Promise<T> {
    return Promise.reject(new UserError('The recording does not have this.'));
  }

  override withFrameId<T>(): Promise<T> {
    return Promise.reject(refusedInPast('A frame cannot be changed'));
  }

  private readonly stack = lazy(async () =>
    this.moment ? this.around.queries.stack(this.moment) : { running: 0, frames: [] },
  );

  private readonly top = lazy(async (): Promise<Frame> => {
    const { moment } = this;
    return moment ? this.recordedFrame(0, moment.site, moment, this.topWrites) : this.label(0, ELSEWHERE);
  });

  private readonly allFrames = lazy(async (): Promise<Frame[]> => {
    const { moment } = this;
    if (!moment) return [await this.top()];
    const { running, frames: recorded } = await this.stack();
    const present = running > 0 ? await this.around.presentFrames(this.id) : undefined;
    const rows: Promise<Frame>[] = [];
    for (const [at, { site, isDirect }] of recorded.entries()) {
      const depth = moment.depth - at;
      rows.push(at === 0 ? this.top() : this.recordedFrame(rows.length, site, { ...moment, depth }));
      const [own, caller] = depth <= running ? [present?.recorded[depth], present?.recorded[depth - 1]] : [];
      // Below a frame that is still running, the JVM has all as it was.
      if (own && (caller || depth === 1))
        for (const frame of present?.all.slice(own.depth + 1, caller?.depth) ?? [])
          rows.push(Promise.resolve(new HistoryFrame(this, rows.length, frame.location, unchangedValues(frame))));
      else if (!isDirect) rows.push(this.label(rows.length, depth === 1 ? BELOW : BETWEEN));
    }
    return Promise.all(rows);
  });

  private async recordedFrame(row: number, site: number, at: Moment, known?: FrameWrites): Promise<Frame> {
    const { queries, places } = this.around;
    const running = async (): Promise<Frame | undefined> =>
      at.depth <= (await this.stack()).running
        ? (await this.around.presentFrames(this.id)).recorded[at.depth]
        : undefined;
    const values = new RecordedValues(queries, at, running, known);
    const place = await places.of(site);
    return place.location
      ? new HistoryFrame(this, row, place.location, values)
      : ReplacedFrame.at(this, row, place, values);
  }

  private async label(row: number, text: string): Promise<Frame> {
    return new LabelFrame(this, row, await nowhere(this.vm), text);
  }
}
