import type { StepKind } from '../../stepping/course';
import type { Moment } from '../recorder/queries';
import type { Exit, Result, StepQueries, Stride } from '../recorder/stepQueries';
import type { Visit } from '../visit';
import type { CoroutineRuns } from './coroutineRuns';
import type { StepSites } from './stepSites';

/** `isThrough` is set once the stepped code has left for hidden code, which is now that frame's. */
type Leg = Stride & { readonly isThrough?: boolean };
/** How a step goes on, or where it ends. Undefined if that is beyond the recording. */
type Next = Leg | Moment | undefined;

/** One Step Over, Into or Out through the recording. It decides as `Step` does for a live one. */
export class StepForward {
  /** The latest last. */
  results: Result[] = [];
  private readonly hidden = new Set<number>();
  /** Where Step Into has started, while the step is in that frame. */
  private entering: Moment | undefined;
  /** After such a call, its caller first looks whether it was suspended. */
  private hasLeftSuspendCall = false;

  constructor(
    private readonly visit: Visit,
    private readonly queries: StepQueries,
    private readonly sites: StepSites,
    private readonly coroutines: CoroutineRuns,
  ) {}

  async take(from: Moment, asked: StepKind): Promise<Moment | undefined> {
    const course = from.depth > 0 ? await this.sites.courseFrom(from.site, asked) : undefined;
    this.entering = asked === 'into' ? from : undefined;
    let next: Next = { from, depth: from.depth, kind: 'into', passed: [], ...course };
    while (next && 'from' in next) next = await this.follow(next);
    return next;
  }

  private async follow(stride: Leg): Promise<Next> {
    const { end, exit, results } = await this.queries.forward(stride, [...this.hidden]);
    if (!end) return undefined;
    if (exit) return this.left(stride, end, exit, results);
    const isInside = end.depth > stride.depth;
    const verdict = isInside ? await this.sites.entering(end.site, () => this.isCalledBy(stride, end)) : 'stop';
    const isEnd = verdict === 'stop' && (await this.sites.isShown(end.site));
    this.results = isEnd && isInside ? [] : this.resultsWith(results);
    if (isEnd) return (isInside ? undefined : await this.blockBefore(end)) ?? end;
    if (verdict === 'out') {
      const after = await this.queries.forward({ from: end, depth: end.depth, kind: 'out', passed: [] }, []);
      return after.end && { ...stride, from: after.end };
    }
    if (isInside || stride.isThrough) {
      const hidden = await (verdict === 'stop' ? this.sites.hiddenAround(end.site) : this.sites.around(end.site));
      for (const site of hidden) this.hidden.add(site);
      return { ...stride, from: end };
    }
    // In a class that Kotlin has copied from a library, the code around the user's lambda is the library's.
    if (await this.sites.isFiltered(end.site)) return { ...stride, from: end, kind: 'into', isThrough: true };
    return { ...stride, from: end, passed: [...stride.passed, end.site] };
  }

  /** A block on another thread may end so soon that its caller is never suspended. */
  private async blockBefore(end: Moment): Promise<Next> {
    const { entering, coroutines } = this;
    const call = entering && (await coroutines.callAt(end));
    const block = call && (await coroutines.firstCall(await coroutines.blocksOn(entering.site), call, entering, end));
    this.entering = undefined;
    return block && this.entered(block);
  }

  private resultsWith(later: readonly Result[]): Result[] {
    return [...this.results.filter(({ site }) => !later.some((each) => each.site === site)), ...later];
  }

  private async isCalledBy({ depth }: Stride, callee: Moment): Promise<boolean> {
    return callee.depth === depth + 1 && ((await this.visit.queries.stack(callee)).frames[0]?.isDirect ?? false);
  }

  /** `end` is just after the exit of the stepped frame. */
  private async left(stride: Leg, end: Moment, exit: Exit, results: Result[]): Promise<Next> {
    const { coroutines } = this;
    const last = { track: end.track, index: end.index - 1, site: exit.site, depth: stride.depth };
    const [call, method] = await Promise.all([coroutines.callAt(last), this.sites.methodAt(exit.site)]);
    if (!exit.isSuspension && !stride.isThrough) this.results = results;
    // A block may have begun on another thread before this one has left.
    const entering = call && exit.isSuspension ? this.entering : undefined;
    const [blocks, since] = entering ? [await coroutines.blocksOn(entering.site), entering] : [[], last];
    this.entering = undefined;
    if (!call || !method) return this.returned(stride.kind, end, exit);
    this.hasLeftSuspendCall = true;

    if (call.isOwn && exit.isSuspension && !stride.isThrough) {
      const from = await coroutines.after(call, last);
      const block = await coroutines.firstCall(blocks, call, since, from);
      return block ? this.entered(block) : from && { ...stride, from, depth: from.depth };
    }
    const caller = await coroutines.callerOf(call, last);
    if (!caller) return this.returned((await coroutines.isRunFromBelow(call)) ? 'out' : stride.kind, end, exit);
    const place = await coroutines.returnTo(caller, call, end);
    const isBelow = place && !place.isResumed && place.from.track === end.track;
    if (isBelow && !exit.isSuspension) return this.returned(stride.kind, end, exit);
    // A library may call it again, as `collect` does.
    const again = stride.kind === 'out' || exit.isSuspension ? blocks : [method];
    const until = isBelow ? await coroutines.after(caller, end) : place?.from;
    const block = await coroutines.firstCall(again, caller, since, until);
    return block ? this.entered(block) : place && { ...place, kind: 'over', passed: [] };
  }

  private async entered(first: Moment): Promise<Next> {
    this.results = [];
    return (await this.sites.isShown(first.site))
      ? first
      : { from: first, depth: first.depth, kind: 'over', passed: [] };
  }

  /** Goes on in the frame below. */
  private async returned(kind: StepKind, end: Moment, exit: Exit): Promise<Next> {
    const { sites } = this;
    const goOn = (how: StepKind): Stride => ({ from: end, depth: end.depth, kind: how, passed: [] });
    if (end.depth === 0) return goOn('into');
    // Through hidden code, a step goes on into what that calls. Step Out passes those calls.
    if (await sites.isFiltered(end.site)) return { ...goOn(kind === 'out' ? 'out' : 'into'), isThrough: true };
    if (!exit.isDirect && exit.next === 'callback') {
      if (kind !== 'out') return goOn('into');
      const last = await this.queries.pastCallbacks(end);
      return last.end && last.exit && this.returned(kind, last.end, last.exit);
    }
    const isInAddedCode =
      (this.hasLeftSuspendCall && (await sites.endsInAddedCode(end.site))) || !(await sites.isShown(end.site));
    if (!exit.hasReturned || isInAddedCode) return goOn('over');
    const isAtNextSite = exit.next === 'line' && (await sites.endsInCallOf(end.site, exit.site, exit.isDirect));
    return isAtNextSite ? goOn('over') : end;
  }
}
