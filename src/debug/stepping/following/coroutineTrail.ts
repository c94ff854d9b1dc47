import { classDescriptor, withoutPackage } from '../../../java/descriptors';
import { ifGone } from '../../../jdwp/errors';
import type { ObjectId } from '../../../jdwp/ids';
import type { Reference } from '../../../jdwp/values';
import { filterAsync } from '../../../util/async';
import type { Verdict } from '../../../vm/events/eventRequests';
import type { Frame, HeldThread } from '../../../vm/threads/frame';
import { codeOf, lineIn, type MethodMirror } from '../../../vm/types/methodMirror';
import type { MethodInfo, TypeMirror } from '../../../vm/types/typeMirror';
import {
  chainFrom,
  completionOf,
  continuationIn,
  offsetOf,
  resumedIn,
  resumptionsAmong,
  suspendedCallOf,
  wholeChain,
  type SuspendedCall,
} from '../../coroutines/continuations';
import { awaitersOf, BLOCKING, COROUTINE, isInstance } from '../../coroutines/jobs';
import { CONTINUATION, isSuspending, type CoroutineRuntime } from '../../coroutines/runtime';
import { memberOf } from '../../coroutines/stateMachine';
import { Reader, type Snapshot } from '../../values/reader';
import type { Course, StepKind } from '../course';
import type { Leg, WaitNotes } from './leg';
import type { ReturnedValue } from '../returnedValues';
import type { StepFilter } from '../stepFilter';
import { lambdaClassOf } from '../targets';

const SUSPENDED: WaitNotes = {
  whenLong: 'The coroutine is suspended, and the step ends when it is resumed. Pause gives the step up.',
};
const BACK_IN_CALLER: Course = { kind: 'over', line: undefined };

/**
 * Where a step goes on that has left a suspend function for hidden code. `down the stack` is as for any other function.
 * `after the call` is in the frame that runs the coroutine, as `runBlocking` does, past all else that this runs.
 */
export type Sequel = 'down the stack' | 'after the call' | 'when resumed' | 'nowhere';

/**
 * Follows a step's coroutine to whichever thread resumes it. Each continuation that the step may go on in gets a
 * breakpoint for that one object, so the agent itself lets other coroutines pass. They are set before the thread runs,
 * because another may resume the coroutine before this one has left it.
 */
export class CoroutineTrail {
  private readonly watched = new Set<ObjectId>();
  /** The continuation of the nearest caller that the user can see. */
  private caller: Reference | undefined;

  constructor(
    private readonly leg: Leg,
    private readonly filter: StepFilter,
    private readonly runtime: CoroutineRuntime,
  ) {}

  get isWatching(): boolean {
    return this.watched.size > 0;
  }

  /** The step is measured against this frame from now on. */
  async follow(frame: Frame, course: Course): Promise<void> {
    const reader = new Reader(this.leg.vm);
    const head = course.resumed?.continuation ?? (await continuationIn(frame));
    if (!head) return;
    const first = await suspendedCallOf(reader, await reader.snapshot(head));
    const own = first?.method === frame.method ? first : undefined;
    const completion = own ? await completionOf(reader, own.continuation) : head;
    const entersBlocks = course.kind === 'into' && course.target === undefined && course.line !== undefined;
    const [caller, blocks] = await Promise.all([
      this.firstShown(reader, completion),
      entersBlocks ? blocksMadeOn(frame.method, course.line) : [],
    ]);
    await Promise.all(blocks.map((className) => this.watchBlock(className, head)));
    this.caller = caller?.continuation.object;
    if (own && (course.kind !== 'out' || !caller)) this.watchResumption(own, course);
    if (caller) this.watchResumption(caller, BACK_IN_CALLER);
  }

  /** The function has been suspended. */
  wait(): void {
    this.leg.wait(SUSPENDED);
  }

  /** `shown` is the topmost of the thread's frames in which a step may end. */
  async left(from: MethodMirror, kind: StepKind, frames: readonly Frame[], shown: Frame | undefined): Promise<Sequel> {
    const [info, [resumption]] = await Promise.all([from.info(), resumptionsAmong(frames, this.runtime)]);
    // A library may call it again, as `collect` does, and the step then ends there as it would in a plain lambda.
    if (info && kind !== 'out' && this.caller) this.watchCallsFor(info, this.caller);
    if (!resumption || (shown && shown.depth < resumption.depth)) return 'down the stack';

    const reader = new Reader(this.leg.vm);
    const current = await resumedIn(resumption);
    const completion = current && (await completionOf(reader, await reader.snapshot(current)));
    let caller = await this.firstShown(reader, completion);
    const root = caller ? undefined : (await wholeChain(reader, completion)).at(-1);
    if (root && shown && (await isRunFromBelow(reader, root, resumption.thread))) return 'after the call';
    for (const awaiter of root ? await awaitersOf(reader, root) : []) caller ??= await this.firstShown(reader, awaiter);
    if (caller) this.watchResumption(caller, BACK_IN_CALLER);
    else this.filter.context.listener.message('No code of yours waits for this coroutine, so the program runs on.');
    return caller ? 'when resumed' : 'nowhere';
  }

  /** Whether another thread has resumed something that the step waits for. */
  async isRunBy(thread: HeldThread): Promise<boolean> {
    const [resumption] = await resumptionsAmong(await thread.affordableFrames(), this.runtime);
    return this.leadsTo(resumption && (await resumedIn(resumption)), this.watched);
  }

  private async firstShown(reader: Reader, first: Reference | undefined): Promise<SuspendedCall | undefined> {
    for await (const link of chainFrom(reader, first)) {
      const call = await suspendedCallOf(reader, link);
      if (call && (await this.filter.verdict(call.method, offsetOf(call))) === 'stop') return call;
    }
    return undefined;
  }

  private async leadsTo(first: Reference | undefined, ends: ReadonlySet<ObjectId>): Promise<boolean> {
    for await (const { object } of chainFrom(new Reader(this.leg.vm), first)) if (ends.has(object.value)) return true;
    return false;
  }

  private watchResumption(call: SuspendedCall, course: Course): void {
    const { object } = call.continuation;
    if (this.watched.has(object.value)) return;
    this.watched.add(object.value);
    this.leg.watch(call.entry, [{ kind: 'instanceOnly', object: object.value }], async (entry) => {
      const leg = this.leg.handTo(entry.thread.id);
      if (!leg) return;
      const resumed = { continuation: object, result: await resultIn(entry, object) };
      // After a redefinition, the step's lines and offsets are those of other code.
      const goOn = (frame: Frame): Promise<void> =>
        leg.stepFrom(frame, { ...(frame.method === call.method ? course : BACK_IN_CALLER), resumed });
      if (call.info === call.entry) return goOn(entry);
      leg.watch(call.info, [{ kind: 'threadOnly', thread: entry.thread.id }], goOn);
    });
  }

  /** Ends the step in a call of this function that `caller` waits for. Its own thread finds such a call without this. */
  private watchCallsFor(method: MethodInfo, caller: Reference): void {
    this.leg.watch(method, [], async (frame): Promise<Verdict> => {
      if (this.leg.isTakenBy(frame.thread.id)) return undefined;
      const isOurs = await this.leadsTo(await continuationIn(frame), new Set([caller.value]));
      return isOurs ? this.leg.handTo(frame.thread.id)?.enter(frame) : undefined;
    });
  }

  /** The block of a `withContext` or a `collect` is a call to the user, also if it runs later or on another thread. */
  private async watchBlock(className: string, caller: Reference): Promise<void> {
    const { vm, requests } = this.leg;
    const watchIn = async (type: TypeMirror): Promise<void> => {
      const isBody = async (method: MethodMirror): Promise<boolean> =>
        (await isSuspending(method)) && (await this.filter.verdict(method, 0)) === 'stop';
      for (const body of await filterAsync(await type.methods(), (info) => isBody(codeOf(info))))
        this.watchCallsFor(body, caller);
    };
    const modifiers = [{ kind: 'classMatch', pattern: className }] as const;
    requests.add({ kind: 'classPrepare', modifiers, handle: (event) => watchIn(vm.types.mirror(event)) }).catch(ifGone);
    await Promise.all((await vm.types.named(classDescriptor(className))).map(watchIn));
  }
}

/** The classes of the lambdas that a line makes. Kotlin gives each that can suspend a class of its own. */
export async function blocksMadeOn(method: MethodMirror, line: number | undefined): Promise<string[]> {
  const [code, lines, pool] = await Promise.all([method.instructions(), method.lines(), method.constantPool()]);
  const own = code.filter(({ index }) => lineIn(lines, index) === line);
  return own.flatMap((instruction) => (pool && lambdaClassOf(instruction, pool)) ?? []);
}

/** True for a sequence, and for a `runBlocking` that blocks this thread. */
async function isRunFromBelow(reader: Reader, root: Snapshot, thread: HeldThread): Promise<boolean> {
  if (await isInstance(reader, root, BLOCKING)) return root.find('blockedThread')?.value === thread.id;
  return !(await isInstance(reader, root, COROUTINE));
}

/** What the suspended call returns. `entry` is at the start of the continuation's `invokeSuspend`. */
async function resultIn(entry: Frame, continuation: Reference): Promise<ReturnedValue | undefined> {
  const reader = new Reader(entry.thread.vm);
  const [value, state] = await Promise.all([entry.objectIn(1), reader.snapshot(continuation)]);
  const call = await suspendedCallOf(reader, state);
  const pool = await call?.method.constantPool();
  const callee = pool && memberOf(call?.point?.call, pool);
  if (!value || !callee?.descriptor.includes(CONTINUATION)) return undefined;
  const [className = ''] = await reader.lineageOf(value);
  if (className === 'kotlin.Unit' || className === 'kotlin.Result$Failure') return undefined;
  return { label: `${withoutPackage(callee.className)}.${callee.name.replace(/\$default$/, '')}() returned`, value };
}
