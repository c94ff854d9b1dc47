import type { Snippet } from '../../eval/snippet';
import { ifGone, isVmGone } from '../../jdwp/errors';
import type { Location, MethodId } from '../../jdwp/ids';
import { Cancelled, UserError } from '../../util/errors';
import type { StopCause, StopValue } from '../../vm/events/stopCause';
import type { Frame } from '../../vm/threads/frame';
import { isLambdaBody } from '../../vm/types/typeMirror';
import type { Debuggee } from '../debuggee';
import { wordsFor } from '../failureText';
import type { Breakpoint } from './breakpoint';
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

const HIT_TESTS: Record<string, (hits: number, number: number) => boolean> = {
  '': (hits, number) => hits === number,
  '=': (hits, number) => hits === number,
  '==': (hits, number) => hits === number,
  '>': (hits, number) => hits > number,
  '>=': (hits, number) => hits >= number,
  '<': (hits, number) => hits < number,
  '<=': (hits, number) => hits <= number,
  '%': (hits, number) => hits % number === 0,
};

export function parseHitCondition(text: string): (hits: number) => boolean {
  const [, operator = '', digits] = /^\s*([<>=%]*)\s*(\d+)\s*$/.exec(text) ?? [];
  const test = HIT_TESTS[operator];
  if (!test || !digits || (operator === '%' && Number(digits) === 0))
    throw new UserError(`The hit condition "${text}" is not understood. Write 5, ==5, >5, >=5 or %5.`);
  return (hits) => test(hits, Number(digits));
}

/** Decides what one hit of a breakpoint does: the condition first, then the hit count, then the log message. */
export class HitRules {
  private readonly condition: Snippet | undefined;
  private readonly countsAsHit: ((hits: number) => boolean) | undefined;
  private readonly message: readonly (string | Snippet)[] | undefined;
  /** The latest of each method, since a class may be redefined or loaded again and again. */
  private readonly locations = new Map<MethodId, Location>();
  private hits = 0;
  private hasFailed = false;

  constructor(
    private readonly host: Pick<Debuggee, 'vm' | 'context' | 'expressions'>,
    private readonly breakpoint: Breakpoint,
  ) {
    const { condition, hitCondition, logMessage } = breakpoint.spec;
    this.condition = condition?.trim() ? host.expressions.snippet(condition) : undefined;
    this.countsAsHit = hitCondition?.trim() ? parseHitCondition(hitCondition) : undefined;
    this.message = logMessage
      ? splitLogMessage(logMessage).map((part) => ('code' in part ? host.expressions.snippet(part.code) : part.text))
      : undefined;
  }

  /** The VM can then suspend all threads itself, with no delay in which they run on. */
  get alwaysStopsAll(): boolean {
    return this.stopsAll && !this.condition && !this.countsAsHit && !this.message;
  }

  armedAt(location: Location): void {
    if (this.locations.size >= MOST_PLACES) this.locations.clear();
    this.locations.set(location.method, location);
  }

  async judge(
    frame: Frame,
    reason: StopCause['reason'],
    values: readonly StopValue[] = [],
  ): Promise<StopCause | undefined> {
    const cause = { reason, breakpointIds: [this.breakpoint.id], suspendAll: this.stopsAll };
    const { expressions, context } = this.host;
    const { place } = this.breakpoint.spec;
    const origin =
      place.kind === 'line' ? { path: place.file.path, line: this.breakpoint.status.line ?? place.line } : undefined;
    if (await this.isMeantForOuterCode(frame)) return undefined;
    try {
      if (this.condition && !(await expressions.test(this.condition, frame, values))) return undefined;
    } catch (error) {
      if (error instanceof Cancelled || isVmGone(error) || this.hasFailed) return undefined;
      if ((await this.isMeantForElsewhere(frame)) || this.hasFailed) return undefined;
      this.hasFailed = true;
      const text = `The condition "${this.condition?.text}" failed: ${wordsFor(error)}`;
      await context.listener.logged(`${text}\nFrom now on, a hit at which it fails counts as false.`, origin);
      return { ...cause, description: 'Paused because a condition failed', text };
    }
    if (this.countsAsHit && !this.countsAsHit(++this.hits)) return undefined;
    if (!this.message) return cause;

    let line = '';
    let isIncomplete = false;
    const failure = (error: Error): string => {
      isIncomplete = true;
      return `<${wordsFor(error).split('\n')[0]}>`;
    };
    // One after another, since they may have side effects.
    for (const part of this.message)
      line += typeof part === 'string' ? part : await expressions.text(part, frame, values).catch(failure);
    if (!isIncomplete || !(await this.isMeantForElsewhere(frame))) await context.listener.logged(line, origin);
    return undefined;
  }

  /** A line with lambdas has code in several methods. Whether another of them has variables that this one lacks. */
  private async isMeantForElsewhere({ location }: Frame): Promise<boolean> {
    const [own, all] = await Promise.all([this.namedAt(location), this.namedEverywhere()]);
    const mayReachOwn = (other: NamedVariables): boolean => (other.isInner && !own.isInner) || hasAll(other, own);
    return all.some((other) => !hasAll(own, other) && mayReachOwn(other));
  }

  /** A lambda can reach the variables of its creator too, but a rule about those alone is not about the lambda. */
  private async isMeantForOuterCode({ location }: Frame): Promise<boolean> {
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
    const snippets = [this.condition, ...(this.message ?? [])].filter((part) => typeof part === 'object');
    const method = this.host.vm.types.methodAt(location);
    const [variables = [], info, className] = await Promise.all([
      method.variables(),
      method.info(),
      method.owner.name(),
    ]);
    const names = variables
      .filter(({ start, length }) => location.index >= start && location.index < start + length)
      .map(({ name }) => name)
      .filter((name) => snippets.some(({ words }) => words.has(name)));
    return { names, isInner: (info !== undefined && isLambdaBody(info)) || /\$\d/.test(className) };
  }

  private get stopsAll(): boolean {
    return (this.breakpoint.spec.suspend ?? this.host.context.settings().suspend) === 'all';
  }
}
