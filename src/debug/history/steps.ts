// Steps through the recording, which stop where live steps do.
import { parseMethodDescriptor, withoutPackage } from '../../java/descriptors';
import { asObject } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import type { StopCause, StopValue } from '../../vm/events/stopCause';
import type { Frame } from '../../vm/threads/frame';
import { hostNameOf } from '../../vm/types/madeClasses';
import type { DebugContext } from '../context';
import type { StepKind } from '../stepping/course';
import type { Destination } from './history';
import { typed } from './recorder/data';
import type { Moment } from './recorder/queries';
import { StepQueries, type LineBefore, type Result } from './recorder/stepQueries';
import type { Visit } from './visit';
import { CoroutineRuns } from './walking/coroutineRuns';
import { StepForward } from './walking/stepForward';
import { StepSites } from './walking/stepSites';

export const IN_THE_PAST = 'In the past';
const MEGABYTE = 2 ** 20;

export function causeInPast(reason: StopCause['reason'], detail?: string): StopCause {
  return { reason, description: detail ? `${IN_THE_PAST}: ${detail}` : IN_THE_PAST };
}

/** The first line that the track still has. */
export async function startOf(visit: Visit, moment: Moment | undefined): Promise<Destination> {
  const track = moment && (await visit.track(moment.track));
  if (!track?.first)
    throw new UserError('Nothing of this thread is in the recording: it has run none of your code lately.');
  const size = `${Math.round(visit.capacity / MEGABYTE)} MB`;
  const note = track.isCut
    ? `This is the start of the recording, which keeps the latest ${size}. To keep more, raise jvmDebug.recordingSize. It gets at most an eighth of the heap.`
    : 'This is the start of the recording for this thread.';
  return { moment: track.first, cause: causeInPast('entry', 'start of the recording'), note };
}

/** One step's walk, in either direction. */
export class Walk {
  private readonly queries = new StepQueries(this.visit.queries);
  private readonly coroutines = new CoroutineRuns(this.visit, this.queries, this.sites);

  private constructor(
    private readonly visit: Visit,
    private readonly sites: StepSites,
  ) {}

  static async from(visit: Visit, context: DebugContext, frame: Frame): Promise<Walk> {
    return new Walk(visit, await StepSites.from(visit, context, frame));
  }

  /** To the previous line of the frame, or the start of this one if calls have returned on it. From the first, to the caller's. */
  async back(from: Moment): Promise<Destination> {
    const own = await this.lineBefore(from);
    if (own.start && own.hasCalled) return this.arrival(own.start);
    for (let { previous } = own; previous;) {
      const line = await this.lineBefore(previous);
      if (line.start) return this.arrival(line.start);
      previous = line.previous;
    }
    return startOf(this.visit, from);
  }

  async forward(from: Moment, kind: StepKind): Promise<Destination> {
    const step = new StepForward(this.visit, this.queries, this.sites, this.coroutines);
    const end = await step.take(from, kind);
    return !end || this.visit.isPresent(end) ? 'present' : this.arrival(end, step.results);
  }

  /** A line has all that Step Over passes from it, and the runs of a suspend function count as one frame. */
  private async lineBefore(from: Moment): Promise<Omit<LineBefore, 'first'>> {
    const { sites } = this;
    const [onLine, hidden] = await Promise.all([sites.around(from.site, true), sites.hiddenAround(from.site)]);
    const isShown = from.depth > 0 && !hidden.includes(from.site);
    const own = isShown ? onLine.filter((site) => !hidden.includes(site)) : [];
    const skipped = isShown ? [...hidden, ...(await sites.courseFrom(from.site, 'over')).passed] : hidden;
    let line = await this.queries.back(from, own, skipped);
    for (;;) {
      const before = line.first && (await this.coroutines.before(line.first));
      if (!before?.isSameCall) return { ...line, previous: before?.moment ?? line.previous };
      const earlier = await this.queries.back(before.moment, own, skipped);
      line = {
        ...earlier,
        start: earlier.start ?? line.start,
        hasCalled: line.hasCalled || earlier.start !== undefined,
      };
    }
  }

  private async arrival(moment: Moment, results: readonly Result[] = []): Promise<Destination> {
    const { places, vm } = this.visit;
    const described = results.toReversed().map(async ({ site, datum }) => {
      const { className, name, signature } = (await places.of(site)).recorded;
      const value = typed(datum, parseMethodDescriptor(signature).returns);
      const object = asObject(value);
      const isUnit = object && (await (await vm.types.of(object)).name()) === 'kotlin.Unit';
      const label = `${withoutPackage(hostNameOf(className))}.${name}() returned`;
      return value && !isUnit && !name.startsWith('access$') ? [{ label, value }] : [];
    });
    const named = (await Promise.all(described)).flat();
    const values: StopValue[] = named.map((each, at) => ({ ...each, name: `$return${at || ''}` }));
    return { moment, cause: { ...causeInPast('step'), values: Promise.resolve(values) } };
  }
}
