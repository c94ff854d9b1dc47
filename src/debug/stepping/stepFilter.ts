import type { StepFilters } from '../../config/settings';
import { isCopiedClass } from '../../java/descriptors';
import { unexpected } from '../../util/failures';
import type { Frame } from '../../vm/threads/frame';
import type { MethodMirror } from '../../vm/types/methodMirror';
import type { DebugContext } from '../context';
import { GENERATED, isCompilerMade, JDK_PATTERNS, kindOf, matchesWildcard } from '../userCode';
import { isOwnLine } from './inlinedCode';

/** The agent compares every pattern at every step. */
const MAX_LEARNT = 200;
/** A step that has met this many hidden classes is deep in a framework, which has thousands. */
const MANY_CLASSES = 30;
/** What the JVM itself calls when a line names a class for the first time. */
const LOADER_UPCALLS = /^((load|find|add)Class|checkPackageAccess)$/;
/** The hooks that record async stack traces, and what the JVM calls to have them put into a class that it loads. */
const AGENT_CODE = /^(java\.jvmdebug|sun\.instrument)\./;

/** What one step passes through. */
export class StepFilter {
  private readonly learnt = new Set<string>();
  /** The user's packages, once a step has needed them and they have been read. */
  private ownPackages: readonly string[] | undefined;

  private constructor(
    readonly context: DebugContext,
    private readonly filters: StepFilters,
  ) {}

  /** A filter that hides the code in which the step starts is lifted, if the user can have meant to step there. */
  static async forStepFrom(frame: Frame, isAskedFor: boolean, context: DebugContext): Promise<StepFilter> {
    const filters = context.stepFilters();
    const filter = new StepFilter(context, filters);
    const hiding = await filter.patternsHiding(frame.method);
    if (hiding.length === 0) return filter;
    const isMeant =
      isAskedFor ||
      (await context.sources.pathOf(frame.method.owner)) !== undefined ||
      (await filter.firstShown(await frame.thread.affordableFrames())) === undefined;
    const skipClasses = filters.skipClasses.filter((pattern) => !hiding.includes(pattern));
    return isMeant ? new StepFilter(context, { ...filters, skipClasses }) : filter;
  }

  /** For a call that the user has picked, which is entered whoever wrote it. */
  get opened(): StepFilter {
    return new StepFilter(this.context, { ...this.filters, skipClasses: [] });
  }

  /** The part of the filter that the agent can apply itself, with no round trip for each method. */
  get agentPatterns(): string[] {
    const { skipClasses } = this.filters;
    const simple = skipClasses.filter((pattern) => !pattern.startsWith('$') && /^(\*?[^*]+|[^*]+\*)$/.test(pattern));
    return [...(skipClasses.includes('$JDK') ? JDK_PATTERNS : []), ...simple, ...this.learnt];
  }

  /** `through` goes on into what the method calls. `out` leaves it with all that it calls. */
  async verdict(method: MethodMirror, index: number, isEntering = false): Promise<'stop' | 'through' | 'out'> {
    const [info, className, kind, hiding, isMade] = await Promise.all([
      method.info(),
      method.owner.name(),
      kindOf(method, this.context),
      this.patternsHiding(method),
      isCompilerMade(method),
    ]);
    if (isEntering && info) {
      if (AGENT_CODE.test(className)) return 'out';
      if (info.name === '<clinit>' && this.filters.skipStaticInitializers) return 'out';
      if (info.name === '<init>' && this.filters.skipConstructors) return 'out';
      if (LOADER_UPCALLS.test(info.name) && (await method.owner.isSubtypeOf('Ljava/lang/ClassLoader;'))) return 'out';
    }
    if (hiding.length === 0 && isCopiedClass(className) && !isMade)
      return (await isOwnLine(method, await method.lineAt(index), this.context.sources)) ? 'stop' : 'through';
    if (hiding.length > 0 || GENERATED.test(className)) this.learn(className);
    return hiding.length > 0 || kind === 'glue' || (isMade && this.filters.skipSynthetics) ? 'through' : 'stop';
  }

  /** The topmost of these frames in which a step may end. */
  async firstShown(frames: readonly Frame[]): Promise<Frame | undefined> {
    const verdicts = await Promise.all(frames.map(({ method, location }) => this.verdict(method, location.index)));
    return frames[verdicts.indexOf('stop')];
  }

  private learn(className: string): void {
    const { learnt, filters } = this;
    if (learnt.size >= MAX_LEARNT) return;
    const isMany = learnt.size === MANY_CLASSES - 1 && !this.ownPackages;
    learnt.add(this.widestPattern(className));
    if (!isMany || !['$JDK', '$Libraries'].every((group) => filters.skipClasses.includes(group))) return;
    // The step does not wait for this. It only goes faster afterwards.
    this.context.sources.packages().then((packages) => {
      this.ownPackages = [...packages];
      const widened = [...learnt].map((name) => this.widestPattern(name));
      learnt.clear();
      for (const pattern of widened) learnt.add(pattern);
    }, unexpected);
  }

  /** The outermost package around the class that has none of the user's code, or else the class alone. */
  private widestPattern(className: string): string {
    const parts = className.split('.');
    const prefixes = parts.slice(1).map((_, at) => `${parts.slice(0, at + 1).join('.')}.`);
    const foreign = prefixes.find((prefix) => this.ownPackages?.every((own) => !`${own}.`.startsWith(prefix)));
    return foreign ? `${foreign}*` : className;
  }

  private async patternsHiding(method: MethodMirror): Promise<string[]> {
    const [className, kind] = await Promise.all([method.owner.name(), kindOf(method, this.context)]);
    const group = { jdk: '$JDK', library: '$Libraries', user: undefined, glue: undefined }[kind];
    return this.filters.skipClasses.filter((pattern) => pattern === group || matchesWildcard(pattern, className));
  }
}
