// Goes through the candidates for a name, from the nearest declarations to the furthest.
import { mapInOrder } from '../../../util/async';
import { Problem, suggestions } from '../../problem';
import type { Candidate, Scope } from '../check/scope';
import { describe } from '../declarations/declarations';
import { Doubtful, NoSuchProperty, Unresolved } from '../problems';
import type { Leniency } from '../types/inference';
import { show, type KType } from '../types/types';
import type { KValue } from '../values';
import { describeArguments } from './arguments';
import { Invocation, Misfit } from './invocation';
import { fitOf, ranked, type Fit, type Request } from './overloads';

export type Tiers = AsyncIterable<readonly Candidate[]>;

const MAX_LISTED = 6;
/** The class that has it may not be loaded. */
const NOT_IN_PAST = 'If a library has it, return to the present, since nothing is loaded or run in the past.';
/** Their overloads all do the same with any value. */
const PRINTING = /^(print|println|append|appendLine)$/;
/** On a value of unknown type, the one extension in reach is seldom what is meant. */
const OPERATOR = /^(plus|minus|times|div|rem|compareTo|get|contains)$/;

export class Resolution {
  /** Those of the right name that did not take the arguments. */
  private readonly passed: Candidate[] = [];

  constructor(
    readonly request: Request,
    private readonly scope: Scope,
  ) {}

  /** Undefined if no candidate takes the arguments. */
  async first(tiers: Tiers | Iterable<readonly Candidate[]>): Promise<KValue | undefined> {
    const { request, scope } = this;
    const leniencies: Leniency[] = scope.state.isObserving ? ['none', 'nulls', 'numbers'] : ['none', 'nulls'];
    for await (const tier of tiers) {
      const candidates = tier.filter(
        ({ callable, receiver }) => Boolean(callable.isProperty) === !request.args && !callable.receiver === !receiver,
      );
      for (const leniency of candidates.length > 0 ? leniencies : []) {
        const fits = (await mapInOrder(candidates, (each) => fitOf(each, request, leniency, scope))).filter(
          (fit) => fit !== undefined,
        );
        if (fits.length > 0) return this.best(await ranked(fits, request.args ?? [], scope));
      }
      this.passed.push(...candidates);
    }
    return undefined;
  }

  private async best(fits: readonly Fit[]): Promise<KValue> {
    const { request, scope } = this;
    const invocation = new Invocation(request, scope);
    const doubt = (): Doubtful =>
      new Doubtful(
        request.at,
        `The types that choose among the overloads of ${request.name} are not known here. Cast the values with as.`,
      );
    const done: { fit: Fit; build: () => Promise<KValue> }[] = [];
    let misfit: Misfit | undefined;
    for (const fit of fits) {
      const { inference } = fit;
      const { conversions } = inference;
      const build = await invocation.complete(fit).catch((error: unknown) => {
        if (!(error instanceof Misfit)) throw error;
        misfit ??= error;
      });
      if (!build) continue;
      const mayBeMember = fit.receiver?.type.kind === 'unknown' && OPERATOR.test(request.name);
      if (inference.isDoubtful && (mayBeMember || !scope.state.isObserving)) throw doubt();
      done.push({ fit, build });
      // Another overload may take a lambda's number as it was written.
      if (
        !inference.isDoubtful &&
        (inference.conversions === conversions || !request.args?.some(({ value }) => !value))
      )
        break;
    }
    const sure = done
      .filter(({ fit }) => !fit.inference.isDoubtful)
      .sort((a, b) => a.fit.inference.conversions - b.fit.inference.conversions);
    const rivals = new Set(
      done.map(
        ({ fit }) =>
          fit.declared.map((each) => show(each)).join() + show(fit.callable.receiver ?? fit.callable.returns),
      ),
    );
    if (done[0]?.fit.inference.isDoubtful && rivals.size > 1 && !PRINTING.test(request.name)) throw doubt();
    const winner = sure[0] ?? done[0];
    // It is not a misfit of the call around this one.
    if (!winner) throw new Problem(misfit?.at ?? request.at, misfit?.message ?? '');
    return winner.build();
  }

  /** Why nothing was found. `names` are those that were in reach. */
  async failure(owner: KType | undefined, names: () => Promise<readonly string[]>): Promise<Unresolved> {
    const { name, at, args } = this.request;
    if (owner?.kind === 'unknown')
      return new Unresolved(at, `The type that should have ${name} is not known here. Cast the value with as.`);
    const listed = [
      ...new Set(this.passed.filter(({ receiver }) => owner ?? !receiver).map(({ callable }) => describe(callable))),
    ];
    if (listed.length > 0) {
      const candidates = listed.slice(0, MAX_LISTED).join('; ') + (listed.length > MAX_LISTED ? '; …' : '.');
      const head = `No ${name}${owner ? ` of ${show(owner)}` : ''} ${args ? `takes ${describeArguments(args)}` : 'is in scope'}`;
      return new Unresolved(at, `${head}. Candidates: ${candidates}`);
    }
    const what = `${args ? 'function' : 'property'} ${name}`;
    const head = owner ? `${show(owner)} has no ${what}` : `Cannot find ${args ? `the ${what}` : name}`;
    const Failure = owner && !args ? NoSuchProperty : Unresolved;
    const note = this.scope.classes.caller.isInPast ? ` ${NOT_IN_PAST}` : '';
    return new Failure(at, `${head}.${note}${suggestions(name, await names())}`);
  }
}
