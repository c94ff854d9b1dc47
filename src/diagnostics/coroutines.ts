// Finds the program's coroutines on its heap, with no agent and no code run.
import { continuationIn, wholeChain, type SuspendedCall } from '../debug/coroutines/continuations';
import { contextOf, COROUTINE, isInstance, parentOf, SCOPE, stateOf } from '../debug/coroutines/jobs';
import type { ContextSummary, JobState } from '../debug/coroutines/jobs';
import { suspendedCallsIn } from '../debug/coroutines/suspendedCallers';
import type { Debuggee } from '../debug/debuggee';
import { Reader, type Snapshot } from '../debug/values/reader';
import { classDescriptor } from '../java/descriptors';
import { ifGone, orMissing } from '../jdwp/errors';
import type { ObjectId, ThreadId } from '../jdwp/ids';
import { asObject, type Reference } from '../jdwp/values';
import { PromiseCache } from '../util/async';
import type { HeldThread } from '../vm/threads/frame';
import type { TypeMirror } from '../vm/types/typeMirror';
import { liveObjects } from './heap/liveObjects';

/** Of each kind of object. The agent keeps an id for each that it has named. */
export const MAX_READ = 20_000;
const BATCH = 200;
const MAX_JOBS_BETWEEN = 20;
/** A continuation gets one when it is first suspended or dispatched, and keeps it until it ends. */
const DISPATCHED = 'kotlinx.coroutines.internal.DispatchedContinuation';
/** What `suspend fun main` ends in. It has no job. */
const MAIN = 'kotlin.coroutines.jvm.internal.RunSuspend';

export interface Coroutine extends ContextSummary {
  readonly id: ObjectId;
  readonly className: string;
  readonly state: Exclude<JobState, 'finished'>;
  readonly parent: ObjectId | undefined;
  /** The thread that runs it just now. */
  readonly thread: ThreadId | undefined;
  /** The innermost first. Empty for one that runs. */
  readonly calls: readonly SuspendedCall[];
}

export interface Census {
  readonly coroutines: readonly Coroutine[];
  /** There are more than were read. */
  readonly isPartial: boolean;
}

export async function findCoroutines(debuggee: Debuggee, signal: AbortSignal): Promise<Census> {
  const { vm } = debuggee;
  const instances = async (className: string): Promise<{ objects: readonly Reference[]; total: number }> =>
    liveObjects(vm, await vm.types.named(classDescriptor(className)), MAX_READ);
  const [jobs, dispatched, mains] = await Promise.all([instances(COROUTINE), instances(DISPATCHED), instances(MAIN)]);
  const reader = new CensusReader(vm);
  // What is collected meanwhile has finished.
  const each = async <T>(
    objects: readonly Reference[],
    read: (object: Snapshot) => Promise<T | undefined>,
  ): Promise<T[]> => {
    const results: (T | undefined)[] = [];
    for (let at = 0; at < objects.length; at += BATCH) {
      signal.throwIfAborted();
      const batch = objects.slice(at, at + BATCH).map((object) => reader.snapshot(object).then(read));
      results.push(...(await Promise.all(batch.map((result) => result.catch(orMissing(undefined))))));
    }
    return results.filter((result) => result !== undefined);
  };

  const running = await threadsByCoroutine(debuggee, reader);
  const stacks = new Stacks(reader);
  await each(dispatched.objects, async (wrapper) => {
    const continuation = await reader.follow(wrapper, 'continuation');
    if (continuation.find('intercepted')?.value === wrapper.object.value) await stacks.add(continuation.object);
  });
  const live = await each(jobs.objects, async (job) => {
    const [state, isScope] = await Promise.all([stateOf(reader, job), isInstance(reader, job, SCOPE)]);
    // A scope that only waits for its children has no continuation of its own.
    if (state !== 'finished' && isScope) await stacks.add(job.object);
    if (state === 'new') await stacks.add(asObject(job.find('continuation')));
    return state === 'finished' || isScope ? undefined : job.object;
  });
  const coroutines = await each([...mains.objects, ...live], async (job): Promise<Coroutine | undefined> => {
    const id = job.object.value;
    const now = running.get(id);
    const chain = now?.chain ?? stacks.of(id);
    const [state, [className = ''], parent, context, calls] = await Promise.all([
      mains.objects.some(({ value }) => value === id) ? stateOfMain(job) : stateOf(reader, job),
      reader.lineageOf(job.object),
      parentCoroutineOf(reader, job),
      innermostJobIn(reader, chain).then((innermost) => contextOf(reader, innermost ?? job)),
      now ? [] : suspendedCallsIn(reader, chain),
    ]);
    if (state === 'finished') return undefined;
    return {
      id,
      className,
      state,
      parent,
      ...context,
      thread: now?.thread,
      calls: state === 'completing' ? [] : calls,
    };
  });
  return {
    coroutines,
    isPartial: [jobs, dispatched].some(({ objects, total }) => total > objects.length),
  };
}

/** Each object is looked at in several passes, and there are more of them than the JVM's mirror keeps types for. */
class CensusReader extends Reader {
  private readonly types = new PromiseCache<ObjectId, TypeMirror>();

  override typeOf(object: Reference): Promise<TypeMirror> {
    return this.types.get(object.value, () => super.typeOf(object));
  }
}

/** For each coroutine, the longest chain of continuations that ends in it. */
class Stacks {
  private readonly chains = new Map<ObjectId, readonly Snapshot[]>();

  constructor(private readonly reader: Reader) {}

  of(coroutine: ObjectId): readonly Snapshot[] {
    return this.chains.get(coroutine) ?? [];
  }

  async add(innermost: Reference | undefined): Promise<void> {
    const chain = await wholeChain(this.reader, innermost);
    const root = chain.at(-1)?.object.value;
    if (root !== undefined && chain.length > this.of(root).length) this.chains.set(root, chain);
  }
}

function stateOfMain(main: Snapshot): JobState {
  return asObject(main.find('result')) ? 'finished' : 'active';
}

/** Its context is the one in force. */
async function innermostJobIn(reader: Reader, chain: readonly Snapshot[]): Promise<Snapshot | undefined> {
  for (const link of chain) if (await isInstance(reader, link, COROUTINE)) return link;
  return undefined;
}

/** A scope stands for the coroutine that has opened it, and a plain job for its own parent. */
async function parentCoroutineOf(reader: Reader, job: Snapshot): Promise<ObjectId | undefined> {
  for (let [child, count] = [job, 0]; count < MAX_JOBS_BETWEEN; count++) {
    const parent = await parentOf(reader, child);
    if (!parent) return undefined;
    child = await reader.snapshot(parent);
    if (await isInstance(reader, child, COROUTINE)) return (await wholeChain(reader, parent)).at(-1)?.object.value;
  }
  return undefined;
}

type Running = Map<ObjectId, { readonly thread: ThreadId; readonly chain: readonly Snapshot[] }>;

/** Each thread stands still only while it is read. */
async function threadsByCoroutine({ vm, threads }: Debuggee, reader: Reader): Promise<Running> {
  const running: Running = new Map();
  const look = async (thread: HeldThread): Promise<void> => {
    const frames = await thread.affordableFrames();
    const infos = await Promise.all(frames.map(({ method }) => method.info()));
    for (const frame of frames.filter((_, at) => infos[at]?.name === 'invokeSuspend')) {
      const chain = await wholeChain(reader, await continuationIn(frame));
      const root = chain.at(-1)?.object.value;
      if (root !== undefined && !running.has(root)) running.set(root, { thread: thread.id, chain });
    }
  };
  await Promise.all((await threads.list()).map(({ id }) => vm.suspensions.whilePaused(id, look).catch(ifGone)));
  return running;
}
