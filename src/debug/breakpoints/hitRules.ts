import type { Snippet } from '../../eval/snippet';
import { ifGone, isVmGone } from '../../jdwp/errors';
import type { Location, MethodId } from '../../jdwp/ids';
import { mapInOrder } from '../../util/async';
import { Cancelled, UserError } from '../../util/errors';
import type { StopCause, StopValue } from '../../vm/events/stopCause';
import type { Frame } from '../../vm/threads/frame';
import { isInScope } from '../../vm/types/methodMirror';
import { isLambdaBody } from '../../vm/types/typeMirror';
import type { Origin } from '../context';
import type { Debuggee } from '../debuggee';
import { timedOut } from '../expressions';
import { wordsFor } from '../failureText';
import { ifRefused } from '../probes/refusals';
import type { Progress } from '../probes/site';
import type { Breakpoint } from './breakpoint';
import { isInRange, parseHitRange, type HitRange } from './hitRange';
import { splitLogMessage } from './logMessage';

const MOST_PLACES = 100;

/** Those of one method that a breakpoint's condition or message names. */
interface NamedVariables {
  readonly names: readonly string[];
  /** It is a lambda, or of a local class. */
  readonly isInner: boolean;
}

function hasAll(one: NamedVariables, other: NamedVariables): boolean {
  return other.names.every((name) => one.names.includes(name));
}

export function parseHitCondition(text: string): (hits: number) => boolean {
  const range = parseHitRange(text);
  return (hits) => isInRange(range, hits);
}

/** Decides what one hit of a breakpoint does: the condition first, then the hit count, then the log message. */
export class HitRules {
  readonly condition: Snippet | undefined;
  readonly hitRange: HitRange | undefined;
  private readonly message: readonly (string | Snippet)[] | undefined;
  /** The latest of each method, since a class may be redefined or loaded again and again. */
  private readonly locations = new Map<MethodId, Location>();
  private hits = 0;
  private countInTarget: Promise<(() => Promise<boolean>) | undefined> | undefined;
  hasFailed = false;

  constructor(
    private readonly host: Pick<Debuggee, 'vm' | 'context' | 'expressions' | 'probes'>,
    private readonly breakpoint: Breakpoint,
  ) {
    const { condition, hitCondition, logMessage } = breakpoint.spec;
    this.condition = condition?.trim() ? host.expressions.snippet(condition) : undefined;
    this.hitRange = hitCondition?.trim() ? parseHitRange(hitCondition) : undefined;
    this.message = logMessage
      ? splitLogMessage(logMessage).map((part) => ('code' in part ? host.expressions.snippet(part.code) : part.text))
      : undefined;
  }

  get id(): number {
    return this.breakpoint.id;
  }

  /** Not every hit gets as far as the stop or the message. */
  get filters(): boolean {
    return this.condition !== undefined || this.hitRange !== undefined;
  }

  get logs(): boolean {
    return this.message !== undefined;
  }

  get alwaysStops(): boolean {
    return !this.filters && !this.logs;
  }

  /** The VM can then suspend all threads itself, with no delay in which they run on. */
  get alwaysStopsAll(): boolean {
    return this.stopsAll && this.alwaysStops;
  }

  get loggedValues(): Snippet[] {
    return (this.message ?? []).filter((part) => typeof part === 'object');
  }

  get origin(): Origin | undefined {
    const { spec, status } = this.breakpoint;
    return spec.place.kind === 'line'
      ? { path: spec.place.file.path, line: status.line ?? spec.place.line }
      : undefined;
  }

  armedAt(location: Location): void {
    if (this.locations.size >= MOST_PLACES) this.locations.clear();
    this.locations.set(location.method, location);
  }

  /** `progress` is what a probe has done already. */
  async judge(
    frame: Frame,
    reason: StopCause['reason'],
    values: readonly StopValue[] = [],
    progress: Progress = 'unjudged',
  ): Promise<StopCause | undefined> {
    const cause = this.causeFor(reason);
    const { expressions } = this.host;
    if (progress instanceof Error) return this.failed(frame, progress, cause);
    if (progress === 'unjudged') {
      if (await this.isMeantForOuterCode(frame)) return undefined;
      try {
        if (this.condition && !(await expressions.test(this.condition, frame, values))) return undefined;
      } catch (error) {
        return this.failed(frame, error, cause);
      }
      if (this.hitRange && !(await this.counts(this.hitRange))) return undefined;
    }
    if (!this.message) return cause;

    const failure = (error: unknown): Error => new Error(wordsFor(error));
    // One after another, since they may have side effects.
    const texts = await mapInOrder(this.loggedValues, (part) => expressions.text(part, frame, values).catch(failure));
    if (texts.some((text) => text instanceof Error) && (await this.isMeantForElsewhere(frame))) return undefined;
    await this.log(this.lineOf(texts));
    return undefined;
  }

  /** For a probe, of which it is not known whether the condition or the message is to blame, if it has both. */
  async timedOut(frame: Frame, ms: number): Promise<StopCause | undefined> {
    const error = new UserError(timedOut(ms));
    if (this.condition) return this.failed(frame, error, this.causeFor('breakpoint'));
    return void (await this.log(this.lineOf(this.loggedValues.map(() => error))));
  }

  /** `texts` are what `loggedValues` gave. */
  lineOf(texts: readonly (string | Error)[]): string {
    const shown = texts.map((text) => (text instanceof Error ? `<${text.message.split('\n')[0]}>` : text));
    return (this.message ?? []).map((part) => (typeof part === 'string' ? part : shown.shift())).join('');
  }

  /** Probes count in the target, so the hits at other places must be counted there too. */
  countElsewhere(begin: (hitsSoFar: number) => Promise<void>, counts: () => Promise<boolean>): Promise<void> {
    const begun = begin(this.hits);
    this.countInTarget = begun.then(() => counts, ifRefused);
    return begun;
  }

  private causeFor(reason: StopCause['reason']): StopCause {
    return { reason, breakpointIds: [this.breakpoint.id], suspendAll: this.stopsAll };
  }

  private async counts(range: HitRange): Promise<boolean> {
    const counts = this.countInTarget && (await this.countInTarget);
    return counts ? counts() : isInRange(range, ++this.hits);
  }

  private async failed(frame: Frame, error: unknown, cause: StopCause): Promise<StopCause | undefined> {
    if (error instanceof Cancelled || isVmGone(error) || this.hasFailed) return undefined;
    if ((await this.isMeantForElsewhere(frame)) || this.hasFailed) return undefined;
    this.hasFailed = true;
    const text = `The condition "${this.condition?.text}" failed: ${wordsFor(error)}`;
    await this.log(`${text}\nFrom now on, a hit at which it fails counts as false.`);
    return { ...cause, description: 'Paused because a condition failed', text };
  }

  private async log(text: string): Promise<void> {
    await this.host.probes.flush();
    await this.host.context.listener.logged(text, this.origin);
  }

  /** A line with lambdas has code in several methods. Whether another of them has variables that this one lacks. */
  async isMeantForElsewhere({ location }: Frame): Promise<boolean> {
    const [own, all] = await Promise.all([this.namedAt(location), this.namedEverywhere()]);
    const mayReachOwn = (other: NamedVariables): boolean => (other.isInner && !own.isInner) || hasAll(other, own);
    return all.some((other) => !hasAll(own, other) && mayReachOwn(other));
  }

  /** A lambda can reach the variables of its creator too, but a rule about those alone is not about the lambda. */
  async isMeantForOuterCode({ location }: Frame): Promise<boolean> {
    if (this.locations.size < 2 || (!this.condition && !this.message)) return false;
    const own = await this.namedAt(location);
    return own.isInner && (await this.namedEverywhere()).some((other) => hasAll(other, own) && !hasAll(own, other));
  }

  /** Some of the classes may have been unloaded. */
  private async namedEverywhere(): Promise<NamedVariables[]> {
    const all = [...this.locations.values()].map((location) => this.namedAt(location).catch(ifGone));
    return (await Promise.all(all)).filter((each) => each !== undefined);
  }

  private async namedAt(location: Location): Promise<NamedVariables> {
    const snippets = [this.condition ?? [], this.loggedValues].flat();
    const method = this.host.vm.types.methodAt(location);
    const [variables = [], info, className] = await Promise.all([
      method.variables(),
      method.info(),
      method.owner.name(),
    ]);
    const names = variables
      .filter((each) => isInScope(each, location.index))
      // Kotlin marks a variable that is captured, inlined or delegated.
      .map(({ name }) => name.replace(/^\$(?=\w)|(\$iv)+$|\$delegate$/g, ''))
      .filter((name) => snippets.some(({ words }) => words.has(name)));
    return { names, isInner: (info !== undefined && isLambdaBody(info)) || /\$\d/.test(className) };
  }

  private get stopsAll(): boolean {
    return (this.breakpoint.spec.suspend ?? this.host.context.settings().suspend) === 'all';
  }
}
