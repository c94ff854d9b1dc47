// Continue and Reverse Continue in the recording: the nearest breakpoint or throw, on any thread.
import { isVmGone } from '../../jdwp/errors';
import type { Reference } from '../../jdwp/values';
import { Cancelled } from '../../util/errors';
import type { StopCause } from '../../vm/events/stopCause';
import type { BoundPlace } from '../breakpoints/binding';
import { suspendCodeOf } from '../coroutines/runtime';
import type { Debuggee } from '../debuggee';
import { exceptionText } from '../exceptions/exceptionDetails';
import type { ExceptionTest } from '../exceptions/exceptionFilters';
import { wordsFor } from '../failureText';
import type { Destination } from './history';
import { NOW, type FrameWrites, type Hit, type Moment } from './recorder/queries';
import { causeInPast, startOf } from './steps';
import { siteAt } from './view/places';
import type { Visit } from './visit';

/** Most searches end at the first hit, and one with a condition may pass very many. */
const [FIRST_BATCH, LARGEST_BATCH] = [2, 512];

export interface Search {
  readonly isBackward: boolean;
  readonly breakpoints: readonly BoundPlace[];
  /** Undefined if no throw counts. */
  readonly throws: ExceptionTest | undefined;
  readonly signal: AbortSignal;
}

/** `from` is undefined for the present of a thread that has no recording. */
export async function search(
  debuggee: Debuggee,
  visit: Visit,
  from: Moment | undefined,
  wanted: Search,
): Promise<Destination> {
  const { isBackward, throws, signal } = wanted;
  const bySite = await sitesOf(debuggee, wanted.breakpoints);
  const question = { isBackward, sites: [...bySite.keys()], wantsThrows: throws !== undefined };
  let time = from && visit.shown ? from : NOW;
  for (let count = FIRST_BATCH; ; count = Math.min(4 * count, LARGEST_BATCH)) {
    const hits = await visit.queries.hits(time, question, count);
    const tested = hits.filter(
      ({ moment, exception }) => !exception && bySite.get(moment.site)?.some(({ rules }) => rules.condition),
    );
    const writes = tested.length > 0 ? await visit.queries.locals(tested.map(({ moment }) => moment)) : [];
    for (const hit of hits) {
      signal.throwIfAborted();
      const { moment, exception } = hit;
      if (visit.isPresent(moment) || (await isStoppedThere(debuggee, visit, moment))) continue;
      if (exception && (await isResuming(debuggee, visit, moment))) continue;
      const cause = exception
        ? await throwCause(debuggee, exception, throws)
        : await breakpointCause(debuggee, visit, hit, bySite.get(moment.site) ?? [], writes[tested.indexOf(hit)]);
      if (cause) return { moment, cause };
    }
    const last = hits.at(-1);
    if (!last || hits.length < count) return isBackward ? startOf(visit, from) : 'present';
    time = last.moment;
  }
}

/** Another thread that is at a breakpoint now has that as its last line. */
async function isStoppedThere({ stops }: Debuggee, visit: Visit, moment: Moment): Promise<boolean> {
  const { thread, end } = await visit.track(moment.track);
  return end.index === moment.index && stops.all.some((stop) => stop.cause && stop.thread.id === thread?.value);
}

/** A suspend function throws again what it is resumed with, at a place that its source does not have. */
async function isResuming({ vm }: Debuggee, visit: Visit, { site }: Moment): Promise<boolean> {
  const { location } = await visit.places.of(site);
  const code = location && (await suspendCodeOf(vm.types.methodAt(location)));
  return location !== undefined && code?.machine !== undefined && code.isAdded(location.index);
}

async function sitesOf({ vm }: Debuggee, breakpoints: readonly BoundPlace[]): Promise<Map<number, BoundPlace[]>> {
  const bySite = new Map<number, BoundPlace[]>();
  const find = async (each: BoundPlace): Promise<void> => {
    const site = await siteAt(vm.types.methodAt(each.location), each.location.index);
    if (site !== undefined) bySite.set(site, [...(bySite.get(site) ?? []), each]);
  };
  await Promise.all(breakpoints.filter(({ rules }) => !rules.logs).map(find));
  return bySite;
}

async function throwCause(
  { vm }: Debuggee,
  object: Reference,
  test: ExceptionTest | undefined,
): Promise<StopCause | undefined> {
  if (!test?.(await (await vm.types.of(object)).lineageNames())) return undefined;
  const text = await exceptionText(vm, object);
  return { ...causeInPast('exception', 'a throw'), text, exception: { object, breakMode: 'always' } };
}

async function breakpointCause(
  { expressions }: Debuggee,
  visit: Visit,
  { moment }: Hit,
  breakpoints: readonly BoundPlace[],
  writes: FrameWrites | undefined,
): Promise<StopCause | undefined> {
  const stop = await visit.stopAt(moment, undefined, writes);
  try {
    const frame = await stop.thread.frame(0);
    for (const { rules, reason } of breakpoints) {
      const cause = { ...causeInPast(reason, 'a breakpoint'), breakpointIds: [rules.id] };
      if (!rules.condition) return cause;
      if (await rules.isMeantForOuterCode(frame)) continue;
      try {
        if (await expressions.test(rules.condition, frame, [])) return cause;
      } catch (error) {
        if (error instanceof Cancelled || isVmGone(error)) throw error;
        if (rules.hasFailed || (await rules.isMeantForElsewhere(frame))) continue;
        const text = `The condition "${rules.condition.text}" cannot be judged here: ${wordsFor(error)}`;
        return { ...cause, ...causeInPast(reason, 'a condition that cannot be judged'), text };
      }
    }
    return undefined;
  } finally {
    stop.end();
  }
}
