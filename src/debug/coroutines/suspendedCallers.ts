import type { ObjectId } from '../../jdwp/ids';
import { filterAsync } from '../../util/async';
import type { HeapReads } from '../../vm/heap/heap';
import { isPresent } from '../../vm/heap/pastHeap';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import type { Hop, HopFrame } from '../hops/hop';
import { Reader, type Snapshot } from '../values/reader';
import {
  completionOf,
  continuationIn,
  MAX_LINKS,
  offsetOf,
  resumedIn,
  resumptionsAmong,
  suspendedCallOf,
  wholeChain,
  type SuspendedCall,
} from './continuations';
import { BLOCKING, COROUTINE, isInstance } from './jobs';
import { isSuspending, type CoroutineRuntime } from './runtime';
import { savedVariablesOf } from './savedVariables';

/** The calls that wait for the coroutine that the thread runs, and are not on its stack. */
export async function suspendedCallersOf(thread: HeldThread, runtime: CoroutineRuntime): Promise<Hop[]> {
  const reader = new Reader(thread.vm);
  const frames = await thread.affordableFrames();
  const hops: Hop[] = [];
  for (const resumption of await resumptionsAmong(frames, runtime)) {
    const chain = await wholeChain(reader, await resumedIn(resumption));
    const calls = await suspendedCallsIn(reader, chain.slice(1));
    const live = await continuationsOnStack(frames.slice(resumption.depth), calls);
    const waiting = calls.filter(({ continuation }) => !live.has(continuation.object.value));
    const label = `Suspended callers${chain.length === MAX_LINKS ? ` (the first ${waiting.length})` : ''}`;
    hops.push({ label, frames: await Promise.all(waiting.map((call) => frameOf(reader, call))) });
    if (!(await runsForFramesBelow(reader, chain.at(-1)))) break;
  }
  return hops;
}

/** For a thread in the past, which has no frames of the library. They end where it is not known what waited at that time. */
export async function pastCallersOf(thread: HeldThread, heap: HeapReads): Promise<Hop[]> {
  const reader = new Reader(thread.vm, heap);
  const frames = await thread.affordableFrames();
  const [top] = await filterAsync(frames, ({ method }) => isSuspending(method));
  const chain: Snapshot[] = [];
  for (let next = top && (await continuationIn(top)); next && !isPresent(next) && chain.length < MAX_LINKS;) {
    const link = await reader.snapshot(next);
    const label = link.ownFirst.find('label');
    if (label && isPresent(label)) break;
    chain.push(link);
    next = await completionOf(reader, link);
  }
  const calls = await suspendedCallsIn(reader, chain);
  const live = await continuationsOnStack(frames, calls);
  const waiting = calls.filter(({ continuation }) => !live.has(continuation.object.value));
  return [{ label: 'Suspended callers', frames: await Promise.all(waiting.map((call) => frameOf(reader, call))) }];
}

export async function suspendedCallsIn(reader: Reader, chain: readonly Snapshot[]): Promise<SuspendedCall[]> {
  return (await Promise.all(chain.map((link) => suspendedCallOf(reader, link)))).filter((call) => call !== undefined);
}

/** A caller is still there if what it called was started, or resumed, before it could return. */
async function continuationsOnStack(frames: readonly Frame[], calls: readonly SuspendedCall[]): Promise<Set<ObjectId>> {
  const methods = new Set(calls.map(({ method }) => method));
  const found = await Promise.all(frames.filter(({ method }) => methods.has(method)).map(continuationIn));
  return new Set(found.flatMap((each) => each?.value ?? []));
}

/** True for `runBlocking` and sequences. Any other coroutine has nothing to do with the one that happens to resume it. */
async function runsForFramesBelow(reader: Reader, root: Snapshot | undefined): Promise<boolean> {
  return !root || !(await isInstance(reader, root, COROUTINE)) || isInstance(reader, root, BLOCKING);
}

export async function frameOf(reader: Reader, call: SuspendedCall): Promise<Required<HopFrame>> {
  const { method, info } = call;
  const index = offsetOf(call);
  const [className, fileName, line = 0] = await Promise.all([
    method.owner.name(),
    method.owner.sourceFile(),
    method.lineAt(index),
  ]);
  const variables = async (): ReturnType<typeof savedVariablesOf> => {
    const saved = await savedVariablesOf(reader, call);
    if (info !== call.entry) return saved;
    // As on the stack, a lambda's object is its continuation, whose fields have what it captured.
    return [{ name: 'this', value: call.continuation.object }, ...saved.filter(({ slot }) => slot !== undefined)];
  };
  return { className, methodName: info.name, fileName, line, location: method.location(index), variables };
}
