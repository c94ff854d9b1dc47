import type { ObjectId, ThreadId } from '../../jdwp/ids';
import { ifGone } from '../../jdwp/errors';
import { PromiseCache } from '../../util/async';
import type { StopCause } from '../../vm/events/stopCause';
import type { PinSet } from '../../vm/heap/pins';
import type { Vm } from '../../vm/vm';
import { Stop } from '../threads/stop';
import type { Stops } from '../threads/stops';
import type { ThreadSummary } from '../threads/threadList';
import type { FrameWrites, Moment, Time, Track } from './recorder/queries';
import type { Recording } from './recorder/recording';
import { PastThread, type Surroundings } from './view/pastThread';
import { Places } from './view/places';
import { RecordedHeap, type ForeignArrays } from './view/recordedHeap';

/** Where the user is in the past. */
interface Shown {
  readonly moment: Moment;
  readonly stop: Stop;
  readonly threadName: string;
  readonly heap: RecordedHeap;
  /** The other threads at that time. */
  readonly others: Map<ThreadId, Promise<Stop>>;
}

/** One stay in the past, during which the whole program stands still, so that the recording and the heap do. */
export class Visit implements Surroundings {
  readonly queries = this.recording.queries;
  readonly places: Places = new Places(this.vm, this.queries);
  private readonly tracks = new PromiseCache<number, Track>();
  private readonly frames = new PromiseCache<ThreadId, Awaited<ReturnType<Surroundings['presentFrames']>>>();
  private readonly foreign: ForeignArrays = new Map();
  private listed: Promise<ThreadSummary[]> | undefined;
  /** Undefined until the first move has been shown. */
  shown: Shown | undefined;

  /** `present` is undefined if nothing of the origin's thread is recorded. */
  constructor(
    readonly vm: Vm,
    private readonly stops: Stops,
    private readonly recording: Recording,
    readonly origin: Stop,
    readonly present: Moment | undefined,
    readonly capacity: number,
  ) {}

  track(number: number): Promise<Track> {
    return this.tracks.get(number, () => this.queries.track(number));
  }

  presentFrames(id: ThreadId): ReturnType<Surroundings['presentFrames']> {
    return this.frames.get(id, async () => {
      const read = async (): ReturnType<Surroundings['presentFrames']> =>
        this.recording.amendments.framesOf((await this.stops.of(id)).thread);
      return (await read().catch(ifGone)) ?? { all: [], recorded: [] };
    });
  }

  /** None starts or ends during a visit. */
  threads(list: () => Promise<ThreadSummary[]>): Promise<ThreadSummary[]> {
    return (this.listed ??= list());
  }

  isPresent({ track, index }: Time): boolean {
    return track === this.present?.track && index === this.present.index;
  }

  /** A stop that the user is not shown. The caller ends it. */
  async stopAt(moment: Moment, cause?: StopCause, topWrites?: FrameWrites): Promise<Stop> {
    return (await this.view(moment, cause, topWrites)).stop;
  }

  /** Resolves with what makes it the current stop. */
  async prepare(moment: Moment, cause: StopCause): Promise<() => Stop> {
    const [{ stop, heap }, { threadName }] = await Promise.all([this.view(moment, cause), this.track(moment.track)]);
    return () => {
      this.endStops();
      this.shown = { moment, stop, threadName, heap, others: new Map() };
      return stop;
    };
  }

  /** The thread at the time that is shown. Undefined until one is. */
  stopOf(id: ThreadId): Promise<Stop> | undefined {
    const { shown } = this;
    if (!shown || shown.stop.thread.id === id) return shown && Promise.resolve(shown.stop);
    const find = async (): Promise<Stop> =>
      this.stopWith(new PastThread(this, id, await this.queries.whereWas(id, shown.moment), () => shown.heap.look()));
    if (!shown.others.has(id)) shown.others.set(id, find());
    return shown.others.get(id);
  }

  heapAt(time: Time, pins: PinSet): RecordedHeap {
    return new RecordedHeap(this.vm, this.recording, time, this.foreign, pins);
  }

  endStops(): void {
    this.shown?.stop.end();
    for (const other of this.shown?.others.values() ?? []) other.then((stop) => stop.end(), ifGone);
  }

  private async view(
    moment: Moment,
    cause?: StopCause,
    topWrites?: FrameWrites,
  ): Promise<{ stop: Stop; heap: RecordedHeap }> {
    const { thread } = await this.track(moment.track);
    // A thread that has been collected has no id any more.
    const id = (thread?.value ?? (BigInt(-1 - moment.track) as ObjectId)) as ThreadId;
    const stop: Stop = this.stopWith(
      new PastThread(this, id, moment.depth > 0 ? moment : undefined, () => heap.look(), topWrites),
      cause,
    );
    const heap = this.heapAt(moment, stop.pins);
    return { stop, heap };
  }

  private stopWith(thread: PastThread, cause?: StopCause): Stop {
    return Stop.unheld(thread, cause, this.vm.pins);
  }
}
