// One call of a suspend function has a frame for each time that it runs. Its continuation links them, and leads to its caller.
import { classDescriptor, OBJECT } from '../../../java/descriptors';
import { asObject, type Reference } from '../../../jdwp/values';
import { codeOf, type MethodMirror } from '../../../vm/types/methodMirror';
import { chainFrom, offsetOf, suspendedCallOf, wholeChain } from '../../coroutines/continuations';
import { BLOCKING, COROUTINE, isInstance } from '../../coroutines/jobs';
import { suspendCodeOf } from '../../coroutines/runtime';
import { blocksMadeOn } from '../../stepping/following/coroutineTrail';
import { Reader } from '../../values/reader';
import { typed } from '../recorder/data';
import type { Moment, Time } from '../recorder/queries';
import type { RunsOf, StepQueries } from '../recorder/stepQueries';
import type { Visit } from '../visit';
import type { StepSites } from './stepSites';

/** So many calls of a block by other coroutines are looked at, a few round trips each. */
const MOST_FOREIGN_CALLS = 1000;
/** It leads to whoever has emitted last, so the caller of an earlier emission is taken from its stack. */
const SAFE_COLLECTOR = 'kotlinx.coroutines.flow.internal.SafeCollector';

export interface SuspendCall extends RunsOf {
  readonly continuation: Reference;
  /** Otherwise it suspends only in tail calls, and has its caller's continuation. */
  readonly isOwn: boolean;
}

/** The other links between continuations never change, so they are read from the present. */
export class CoroutineRuns {
  private readonly reader = new Reader(this.visit.vm);

  constructor(
    private readonly visit: Visit,
    private readonly queries: StepQueries,
    private readonly sites: StepSites,
  ) {}

  /** For the top frame. Undefined if it cannot suspend. */
  async callAt(moment: Moment): Promise<SuspendCall | undefined> {
    const method = await this.sites.methodAt(moment.site);
    const runs = method && (await runsOf(method));
    const write = runs && (await this.visit.queries.locals([moment]))[0]?.writes.get(runs.slot);
    const continuation = write && asObject(typed(write.datum, OBJECT));
    return continuation && { ...runs, continuation };
  }

  /** From a frame's first line to the end of the run before it. From a block's first run, to where it was made. */
  async before(first: Moment): Promise<{ moment: Moment; isSameCall: boolean } | undefined> {
    const call = await this.callAt(first);
    if (!call?.isOwn) return undefined;
    const run = await this.queries.run(call, first, 'back');
    if (run)
      return { moment: (await this.queries.progress(run.moment, { ...first, track: -1 })).moment, isSameCall: true };
    const birth = call.slot === 0 ? await this.queries.birth(call.continuation) : undefined;
    return birth && { moment: birth, isSameCall: false };
  }

  /** The first line of its next run. */
  async after(call: SuspendCall, time: Time): Promise<Moment | undefined> {
    return (await this.queries.run(call, time, 'forward'))?.moment;
  }

  /** The nearest one that the user can see. */
  async callerOf({ continuation, isOwn }: SuspendCall, inside: Moment): Promise<SuspendCall | undefined> {
    for await (const link of chainFrom(this.reader, continuation)) {
      const emitter =
        (await isInstance(this.reader, link, SAFE_COLLECTOR)) &&
        (await this.nearestBelow(isOwn ? await this.queries.birth(continuation) : inside, continuation, isOwn));
      if (emitter) return emitter;
      const call =
        isOwn && link.object.value === continuation.value ? undefined : await suspendedCallOf(this.reader, link);
      if (!call || (await this.sites.filter.verdict(call.method, offsetOf(call))) !== 'stop') continue;
      const runs = await runsOf(call.method);
      if (runs) return { ...runs, continuation: link.object };
    }
    return undefined;
  }

  /** The nearest suspend call on the stack that the user can see, other than the one that owns `continuation`. */
  private async nearestBelow(
    moment: Moment | undefined,
    continuation: Reference,
    isOwn: boolean,
  ): Promise<SuspendCall | undefined> {
    if (!moment) return undefined;
    for (const [at, { site }] of (await this.visit.queries.stack(moment)).frames.entries()) {
      const call = (await this.sites.isFiltered(site))
        ? undefined
        : await this.callAt({ ...moment, site, depth: moment.depth - at });
      if (call?.isOwn && !(isOwn && call.continuation.value === continuation.value)) return call;
    }
    return undefined;
  }

  /** Where the caller goes on once `callee` has ended. `depth` is that of its frame. Undefined if it has not yet. */
  async returnTo(
    caller: SuspendCall,
    callee: SuspendCall,
    end: Time,
  ): Promise<{ from: Moment; depth: number; isResumed: boolean } | undefined> {
    // The clock may not tell whether the callee's end or the caller's next run came first.
    const called = (callee.isOwn && (await this.queries.birth(callee.continuation))) || end;
    const calling = (await this.queries.run(caller, called, 'back'))?.moment;
    const then = calling && (await this.queries.progress(calling, end));
    if (calling && then && !then.hasEnded) return { from: then.moment, depth: calling.depth, isResumed: false };
    const from = await this.after(caller, calling ?? called);
    return from && { from, depth: from.depth, isResumed: true };
  }

  /** True in a sequence and in `runBlocking`, where a frame further down waits for the coroutine. */
  async isRunFromBelow({ continuation }: SuspendCall): Promise<boolean> {
    const root = (await wholeChain(this.reader, continuation)).at(-1);
    if (!root) return false;
    return (await isInstance(this.reader, root, BLOCKING)) || !(await isInstance(this.reader, root, COROUTINE));
  }

  /** The methods of the blocks that are written on the site's line. */
  async blocksOn(site: number): Promise<MethodMirror[]> {
    const frame = await this.sites.frameAt(site);
    if (!frame) return [];
    const { method, location } = frame;
    const [names, loader] = await Promise.all([
      blocksMadeOn(method, await method.lineAt(location.index)),
      method.owner.loader(),
    ]);
    const types = await Promise.all(names.map((name) => this.visit.vm.types.visible(classDescriptor(name), loader)));
    return (await Promise.all(types.map(async (type) => (await type?.methods()) ?? []))).flat().map(codeOf);
  }

  /** The first run between two times of one of these methods that `caller` waits for, on whichever thread. */
  async firstCall(
    methods: readonly MethodMirror[],
    caller: SuspendCall,
    from: Time,
    until: Time | undefined,
  ): Promise<Moment | undefined> {
    let first: Moment | undefined;
    for (const method of methods) {
      const runs = (await this.sites.filter.verdict(method, 0)) === 'stop' ? await runsOf(method) : undefined;
      for (let [time, count] = [from, 0]; runs && count < MOST_FOREIGN_CALLS; count++) {
        const run = await this.queries.run({ ...runs, continuation: undefined }, time, 'forward', first ?? until);
        if (!run) break;
        time = run.moment;
        const chain = await wholeChain(this.reader, run.continuation);
        if (!chain.some(({ object }) => object.value === caller.continuation.value)) continue;
        first = run.moment;
        break;
      }
    }
    return first;
  }
}

async function runsOf(method: MethodMirror): Promise<Omit<SuspendCall, 'continuation'> | undefined> {
  const code = await suspendCodeOf(method);
  const site = code && (await method.recorded())?.firstSite;
  if (site === undefined) return undefined;
  if ((await method.info())?.name === 'invokeSuspend') return { site, slot: 0, isOwn: true };
  if (code?.machine) return { site, slot: code.machine.continuationSlot, isOwn: true };
  const slot = (await method.variables())?.find(({ name }) => name === '$completion')?.slot;
  return slot === undefined ? undefined : { site, slot, isOwn: false };
}
