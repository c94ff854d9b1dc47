// Finds a thread's capture in the objects of jvm/async. It only reads fields, so it works wherever the thread stands.
import { ifGone } from '../../../jdwp/errors';
import type { ObjectId, ThreadId } from '../../../jdwp/ids';
import { asObject, type Reference, type Value } from '../../../jdwp/values';
import { lazy, PromiseCache } from '../../../util/async';
import type { Mirrors } from '../../../vm/mirrors';
import { memberNamed } from '../../../vm/types/typeMirror';
import { Reader, type Snapshot } from '../../values/reader';

const [CACHED_THREADS, CACHED_CAPTURES] = [1000, 200];
/** A thread that has more thread-locals than this has a leak, and is not searched whole. */
const MAX_THREAD_LOCALS = 1 << 14;

export interface Recorded {
  /** As `Trace.text` has it. Undefined if it has made room for newer ones. */
  readonly text: string | undefined;
  readonly threadName: string | undefined;
}

export interface Capture {
  /** The latest first. */
  readonly hops: readonly Recorded[];
  /** How many are missing before the last. */
  readonly omitted: number;
  /** Whether the latest hop was made on the very thread that runs the task. */
  readonly isFromSameThread: boolean;
}

export const SKIPPED = 'skipped';
const NOT_RECORDED: Capture = { hops: [{ text: SKIPPED, threadName: undefined }], omitted: 0, isFromSameThread: false };

/** One recording. */
export class Records {
  private readonly strands = new Map<ThreadId, { map: ObjectId; strand: Reference }>();
  private readonly starts = new PromiseCache<ThreadId, Capture | undefined>(CACHED_THREADS);
  private readonly captures = new PromiseCache<ObjectId, Omit<Capture, 'isFromSameThread'> & { thread: bigint }>(
    CACHED_CAPTURES,
  );

  constructor(
    private readonly vm: Mirrors,
    private readonly recorder: Snapshot,
  ) {}

  /** That of the task which the thread is running, or else that of its start. */
  async currentOf(thread: ThreadId): Promise<Capture | undefined> {
    const reader = new Reader(this.vm);
    const known = this.strands.get(thread);
    // Some pools give a thread new thread-locals between two tasks.
    const [map, guess] = await Promise.all([
      this.threadField(thread, 'threadLocals').then(asObject),
      known && reader.snapshot(known.strand).catch(ifGone),
    ]);
    const strand = guess && map?.value === known?.map ? guess : map && (await this.strandIn(reader, thread, map));
    if (strand && strand.number('skipped') > 0) return NOT_RECORDED;
    return strand ? this.read(reader, strand.reference('current'), strand.long('thread')) : this.startOf(thread);
  }

  startOf(thread: ThreadId): Promise<Capture | undefined> {
    return this.starts.get(thread, async () => {
      const reader = new Reader(this.vm);
      const [tid, buckets] = await Promise.all([this.threadField(thread, 'tid'), this.threadBuckets()]);
      const id = tid.value as bigint;
      const [bucket] = await reader.elements(buckets, Number(id % BigInt(await reader.length(buckets))), 1);
      const entry = await entryFor(reader, asObject(bucket), thread);
      return entry ? this.read(reader, entry.reference('capture'), id) : this.ifSkipped(reader, id);
    });
  }

  private readonly threadBuckets = lazy(async (): Promise<Reference | undefined> =>
    (await new Reader(this.vm).follow(this.recorder, 'threads', 'buckets')).reference('array'),
  );

  private async ifSkipped(reader: Reader, id: bigint): Promise<Capture | undefined> {
    const bound = async (name: string): Promise<bigint> => (await reader.follow(this.recorder, name)).long('value');
    const [lowest, highest] = await Promise.all([bound('lowestSkippedThread'), bound('highestSkippedThread')]);
    return id >= lowest && id <= highest ? NOT_RECORDED : undefined;
  }

  private async threadField(thread: ThreadId, name: string): Promise<Value> {
    const fields = await (await this.vm.types.core('Ljava/lang/Thread;')).fields();
    return this.vm.heap.field({ tag: 't', value: thread }, memberNamed(fields, name));
  }

  private async strandIn(reader: Reader, thread: ThreadId, map: Reference): Promise<Snapshot | undefined> {
    const table = (await reader.snapshot(map)).reference('table');
    const strand = (await entryFor(reader, table, this.recorder.reference('strands')?.value))?.reference('value');
    if (!strand) return undefined;
    if (this.strands.size >= CACHED_THREADS) this.strands.clear();
    this.strands.set(thread, { map: map.value, strand });
    return reader.snapshot(strand);
  }

  private async read(reader: Reader, object: Reference | undefined, threadId: bigint): Promise<Capture | undefined> {
    if (!object) return undefined;
    const capture = await this.captures.get(object.value, async () => {
      const it = await reader.snapshot(object);
      const parts = (await reader.elements(it.reference('hops'), 0, Infinity)).map(asObject);
      const whole = async (text: Reference | undefined): Promise<string | undefined> =>
        text && this.vm.strings.whole(text).catch(ifGone);
      const hopAt = async (at: number): Promise<Recorded> => {
        const trace = reader.snapshot(parts[2 * at]).then((each) => whole(each.reference('text')));
        const [text, threadName] = await Promise.all([trace, whole(parts[2 * at + 1])]);
        return { text, threadName };
      };
      const hops = await Promise.all(Array.from({ length: parts.length / 2 }, (_, at) => hopAt(at)));
      return { hops, omitted: it.number('omitted'), thread: it.long('thread') };
    });
    return { ...capture, isFromSameThread: capture.thread === threadId };
  }
}

/** In an array of weak references. Those of other keys may be collected meanwhile. */
async function entryFor(
  reader: Reader,
  array: Reference | undefined,
  key: ObjectId | undefined,
): Promise<Snapshot | undefined> {
  const objects = (await reader.elements(array, 0, MAX_THREAD_LOCALS)).flatMap((each) => asObject(each) ?? []);
  const entries = await Promise.all(objects.map((each) => reader.snapshot(each).catch(ifGone)));
  return entries.find((entry) => key !== undefined && entry?.reference('referent')?.value === key);
}
