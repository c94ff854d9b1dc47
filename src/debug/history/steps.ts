// Steps through the recording, which stop where live steps do.
import { parseMethodDescriptor, withoutPackage } from '../../java/descriptors';
import { UserError } from '../../util/errors';
import type { StopCause, StopValue } from '../../vm/events/stopCause';
import type { Frame } from '../../vm/threads/frame';
import { hostNameOf } from '../../vm/types/madeClasses';
import type { DebugContext } from '../context';
import { suspendCodeOf } from '../coroutines/runtime';
import type { StepKind } from '../stepping/course';
import { courseFrom, courseToOwnCode } from '../stepping/coursePlans';
import { StepFilter } from '../stepping/stepFilter';
import { isPlainAccessor } from '../stepping/unwrittenCode';
import type { Destination } from './history';
import { typed, type Datum } from './recorder/data';
import type { Moment } from './recorder/queries';
import { HistoryFrame } from './view/historyFrames';
import { sitesOn } from './view/places';
import type { Visit } from './visit';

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
  private constructor(
    private readonly visit: Visit,
    private readonly context: DebugContext,
    private readonly filter: StepFilter,
  ) {}

  static async from(visit: Visit, context: DebugContext, frame: Frame): Promise<Walk> {
    return new Walk(visit, context, await StepFilter.forStepFrom(frame, false, context));
  }

  /** To the previous line of the frame, or the start of this one if calls have returned on it. From the first, to the caller's. */
  async back(from: Moment): Promise<Destination> {
    const { queries } = this.visit;
    const own = await queries.back(from, await this.passedAt(from, 'over'));
    if (own.start && own.hasCalled && (await this.isShown(own.start))) return this.arrival(own.start);
    const height = await this.heightAt(from);
    for (let { previous } = own; previous;) {
      const isInside = previous.depth === from.depth && (await this.heightAt(previous)) > height;
      const isShown = !isInside && (await this.isShown(previous));
      const line = await queries.back(previous, isShown ? await this.passedAt(previous, 'over') : [previous.site]);
      if (isShown && line.start) return this.arrival(await this.firstShownFrom(line.start, previous));
      previous = line.previous;
    }
    return startOf(this.visit, from);
  }

  async forward(from: Moment, asked: StepKind): Promise<Destination> {
    const { visit } = this;
    const frame = await this.frameAt(from);
    let kind = frame ? (await courseFrom(frame, asked, this.context.sources)).kind : asked;
    let [at, passed] = [from, await this.passedAt(from, asked)];
    for (;;) {
      const { end, results } = await visit.queries.forward(at, kind, passed);
      if (!end || visit.isPresent(end)) return 'present';
      if (await this.isShown(end, end.depth > from.depth)) return this.arrival(end, results);
      // Through hidden code, a step goes on into what that calls. On the way out of a call, it makes no new ones.
      if (kind === 'out') kind = 'over';
      [at, passed] = [
        end,
        [end.site, ...(end.depth === from.depth && asked !== 'out' ? await this.passedAt(from, asked) : [])],
      ];
    }
  }

  private async arrival(moment: Moment, results: readonly { site: number; datum: Datum }[] = []): Promise<Destination> {
    const described = results.toReversed().map(async ({ site, datum }) => {
      const { className, name, signature } = (await this.visit.places.of(site)).recorded;
      const value = typed(datum, parseMethodDescriptor(signature).returns);
      const label = `${withoutPackage(hostNameOf(className))}.${name}() returned`;
      return value && !name.startsWith('access$') ? [{ label, value }] : [];
    });
    const named = (await Promise.all(described)).flat();
    const values: StopValue[] = named.map((each, at) => ({ ...each, name: `$return${at || ''}` }));
    return { moment, cause: { ...causeInPast('step'), values: Promise.resolve(values) } };
  }

  /** A line may begin with code that is inlined from elsewhere. */
  private async firstShownFrom(start: Moment, known: Moment): Promise<Moment> {
    for (let at: Moment | undefined = start; at && at.index < known.index;) {
      if (
        at.depth === known.depth &&
        (await this.heightAt(at)) <= (await this.heightAt(known)) &&
        (await this.isShown(at))
      )
        return at;
      at = (await this.visit.queries.forward(at, 'over', [at.site])).end;
    }
    return known.depth === start.depth && known.site === start.site ? start : known;
  }

  /** Only for its code. Undefined outside recorded code, and in code that has been replaced. */
  private async frameAt({ site, depth }: Moment): Promise<Frame | undefined> {
    const location = depth > 0 ? (await this.visit.places.of(site)).location : undefined;
    const none = (): Promise<never> => Promise.reject(new TypeError('This frame has no values.'));
    return location && new HistoryFrame(this.visit.origin.thread, 0, location, { get: none, self: none });
  }

  /** How many calls Kotlin has inlined there. A lambda counts as the code that it is written in. */
  private async heightAt(moment: Moment): Promise<number> {
    const levels = (await (await this.frameAt(moment))?.levels()) ?? [];
    return levels.reduce((height, { kind }, at) => (at === 0 ? 0 : kind === 'lambda' ? height - 1 : height + 1), 0);
  }

  /** The sites that a step from there passes. */
  private async passedAt(moment: Moment, kind: StepKind): Promise<number[]> {
    if (moment.depth === 0) return [];
    const frame = await this.frameAt(moment);
    if (!frame) {
      const { recorded, site } = await this.visit.places.of(moment.site);
      return recorded.lines.flatMap((line, at) => (line === recorded.lines[site] ? [recorded.firstSite + at] : []));
    }
    const { line, passed } = await courseFrom(frame, kind, this.context.sources);
    return sitesOn(frame.method, (each) => each === line || (each !== undefined && (passed?.has(each) ?? false)));
  }

  private async isShown(moment: Moment, isEntering = false): Promise<boolean> {
    const frame = await this.frameAt(moment);
    if (!frame) return moment.depth > 0;
    const { method, location } = frame;
    if ((await this.filter.verdict(method, location.index, isEntering)) !== 'stop') return false;
    if ((await suspendCodeOf(method))?.isAdded(location.index) || (isEntering && (await isPlainAccessor(method))))
      return false;
    return (await courseToOwnCode(frame, this.context.sources)) === undefined;
  }
}
