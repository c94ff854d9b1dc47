// What the rules of live steps say about the recording's sites.
import { isInvoke, type Instruction } from '../../../java/classfile/bytecode';
import { PromiseCache } from '../../../util/async';
import type { Frame } from '../../../vm/threads/frame';
import type { MethodMirror } from '../../../vm/types/methodMirror';
import type { DebugContext } from '../../context';
import { suspendCodeOf } from '../../coroutines/runtime';
import { memberOf } from '../../coroutines/stateMachine';
import type { StepKind } from '../../stepping/course';
import { courseFrom, courseToOwnCode } from '../../stepping/coursePlans';
import { StepFilter } from '../../stepping/stepFilter';
import { isEmptyConstructor, isPlainAccessor, isUndeclared } from '../../stepping/unwrittenCode';
import { HistoryFrame } from '../view/historyFrames';
import { sitesOn } from '../view/places';
import type { Visit } from '../visit';

/** A library calls these of its own accord. It calls a record's accessor mostly because the user has named it. */
const CALLED_UNASKED = /^(equals|hashCode|toString)$/;

export class StepSites {
  private readonly hidden = new PromiseCache<number, number[]>();

  private constructor(
    private readonly visit: Visit,
    readonly filter: StepFilter,
  ) {}

  /** `frame` is the one that the user is in. */
  static async from(visit: Visit, context: DebugContext, frame: Frame): Promise<StepSites> {
    return new StepSites(visit, await StepFilter.forStepFrom(frame, false, context));
  }

  /** Only for its code. Undefined outside recorded code, and in code that has been replaced. */
  async frameAt(site: number): Promise<Frame | undefined> {
    const location = site > 0 ? (await this.visit.places.of(site)).location : undefined;
    const none = (): Promise<never> => Promise.reject(new TypeError('This frame has no values.'));
    return location && new HistoryFrame(this.visit.origin.thread, 0, location, { get: none, self: none });
  }

  async methodAt(site: number): Promise<MethodMirror | undefined> {
    return (await this.frameAt(site))?.method;
  }

  /** The sites of the same method, or with `isOnLine` those of the same line. */
  async around(site: number, isOnLine = false): Promise<number[]> {
    if (site === 0) return [];
    const { recorded, site: own } = await this.visit.places.of(site);
    const { lines, firstSite } = recorded;
    return lines.flatMap((line, at) => (!isOnLine || line === lines[own] ? [firstSite + at] : []));
  }

  /** Those of the site's method at which no step ends. */
  async hiddenAround(site: number): Promise<number[]> {
    const all = await this.around(site);
    return this.hidden.get(all[0] ?? 0, async () => {
      const areShown = await Promise.all(all.map((each) => this.isShown(each)));
      return all.filter((_, at) => !areShown[at]);
    });
  }

  /** The sites that a step from there passes. Out of an inline call, it is a step over them. */
  async courseFrom(site: number, asked: StepKind): Promise<{ kind: StepKind; passed: number[] }> {
    const frame = await this.frameAt(site);
    if (!frame) return { kind: asked, passed: await this.around(site, true) };
    const { kind, line, passed } = await courseFrom(frame, asked, this.filter.context.sources);
    const isPassed = (each: number | undefined): boolean => each === line || (passed?.has(each ?? -1) ?? false);
    return { kind, passed: await sitesOn(frame.method, isPassed) };
  }

  async isShown(site: number): Promise<boolean> {
    const frame = await this.frameAt(site);
    if (!frame) return site > 0;
    return !(await this.isFiltered(site)) && !(await courseToOwnCode(frame, this.filter.context.sources));
  }

  async isFiltered(site: number): Promise<boolean> {
    const frame = await this.frameAt(site);
    return frame ? (await this.filter.verdict(frame.method, frame.location.index)) !== 'stop' : site === 0;
  }

  /** For the method that a step has entered. `isDirect` tells whether the stepped line has called it. */
  async entering(site: number, isDirect: () => Promise<boolean>): Promise<'stop' | 'through' | 'out'> {
    const frame = await this.frameAt(site);
    if (!frame) return 'stop';
    const { method, location } = frame;
    if ((await this.filter.verdict(method, location.index, true)) === 'out') return 'out';
    if (await isPlainAccessor(method)) return 'through';
    const isUnwritten =
      (await isEmptyConstructor(method)) ||
      (CALLED_UNASKED.test((await method.info())?.name ?? '') &&
        (await isUndeclared(method, this.filter.context.sources)));
    return isUnwritten && !(await isDirect()) ? 'through' : 'stop';
  }

  /** Whether all that the site has left to do after a suspend call is the compiler's. */
  async endsInAddedCode(site: number): Promise<boolean> {
    const frame = await this.frameAt(site);
    const [added, last] = frame ? await Promise.all([suspendCodeOf(frame.method), lastOfSite(frame)]) : [];
    return last !== undefined && (added?.isAdded(last.index) ?? false);
  }

  /** Whether it is the site's last instruction that has led to the callee, so that it returns to the next site. */
  async endsInCallOf(site: number, callee: number, isDirect: boolean): Promise<boolean> {
    const frame = await this.frameAt(site);
    if (!frame) return (await this.visit.places.of(callee)).recorded.signature.endsWith('V');
    const [last, pool] = await Promise.all([lastOfSite(frame), frame.method.constantPool()]);
    const called = last && pool && isInvoke(last) ? memberOf(last, pool) : undefined;
    if (!called) return false;
    // The recording does not say which of a line's calls of libraries has called back.
    if (!isDirect) return called.className !== 'java.io.PrintStream';
    return called.name === (await this.visit.places.of(callee)).recorded.name;
  }
}

async function lastOfSite({ method, location }: Frame): Promise<Instruction | undefined> {
  const [recorded, code] = await Promise.all([method.recorded(), method.instructions()]);
  const end = recorded?.sites.find((index) => index > location.index) ?? Infinity;
  return code.findLast(({ index }) => index < end);
}
