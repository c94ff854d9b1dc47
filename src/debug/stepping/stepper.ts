import { ifGone } from '../../jdwp/errors';
import type { Location, ThreadId } from '../../jdwp/ids';
import { UserError } from '../../util/errors';
import { isAskedFor, type StopCause } from '../../vm/events/stopCause';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import type { Vm } from '../../vm/vm';
import type { DebugContext } from '../context';
import type { CoroutineRuntime } from '../coroutines/runtime';
import type { AsyncStacks } from '../hops/scheduling/asyncStacks';
import type { Prefetch } from '../prefetch';
import type { Probes } from '../probes/probes';
import type { Redefinitions } from '../redefinition/redefinitions';
import type { Stop } from '../threads/stop';
import type { Stops } from '../threads/stops';
import { courseFrom, reaching } from './coursePlans';
import { Journey, type JourneyLeg, type JourneyPlan } from './following/journey';
import type { Course, StepKind } from './course';
import { StepFilter } from './stepFilter';
import type { StepPlan } from './stepPlan';
import { stepInTargets } from './targets';

export interface StepRequest {
  readonly kind: StepKind;
  readonly byInstruction?: boolean;
  /** The `index` of one of the frame's `stepInTargets`. */
  readonly target?: number;
  /** Keeps the other threads suspended, if they all are. */
  readonly singleThread?: boolean;
  readonly reason?: StepPlan['reason'];
}

/** The steps under way. One that has ended is kept until its thread stops. */
export class Stepper {
  private readonly journeys = new Set<Journey>();
  /** The breakpoints at which the user has last begun to step. */
  private steppedFrom: readonly number[] = [];

  constructor(
    private readonly vm: Vm,
    private readonly context: DebugContext,
    private readonly stops: Stops,
    private readonly redefinitions: Redefinitions,
    private readonly prefetch: Prefetch,
    private readonly probes: Probes,
    private readonly runtime: CoroutineRuntime,
    private readonly asyncStacks: AsyncStacks,
  ) {
    redefinitions.follow(async (types) => {
      await Promise.all(this.legs.flatMap(({ step }) => step?.rebind(types).catch(ifGone) ?? []));
    });
  }

  private get legs(): JourneyLeg[] {
    return [...this.journeys].map(({ leg }) => leg);
  }

  /** Resolves with what resumes the thread, so that the caller can answer its request first. */
  prepare(stop: Stop, request: StepRequest): Promise<() => void> {
    return this.redefinitions.between(() => this.plan(stop, request));
  }

  private async plan(stop: Stop, request: StepRequest): Promise<() => void> {
    const { vm, stops, context, runtime } = this;
    const { byInstruction = false, singleThread, reason = 'step' } = request;
    const { thread } = stop;
    const frame = await thread.frame(0);
    const [filter] = await Promise.all([
      StepFilter.forStepFrom(frame, isAskedFor(stop.cause), context),
      thread.frameCount(),
      frame.method.instructions(),
    ]);
    const { course, onTarget } = await this.aim(frame, request);
    const suspendAll = stops.isAllStopped && !singleThread;
    const journey = new Journey(
      {
        ...{ vm, filter, runtime, byInstruction, suspendAll, reason, onTarget },
        handler: reason === 'restart' ? undefined : stop.cause?.handler,
        onLikelyEnd: (held) => this.prefetch.stopOf(held),
        pastProbes: (location): Promise<Location> => this.pastAddedCode(location),
        onRunFree: () => context.listener.stepRanFree(),
        onHandover: (next) => (stops.followed = next),
      },
      thread.id,
    );
    stop.signal.throwIfAborted();
    // It has requests of its own from now on, also if it never begins.
    stop.signal.addEventListener('abort', () => this.journeys.has(journey) || journey.leg.end(), { once: true });
    const begin = await journey.leg.prepare(frame, course);
    stop.signal.throwIfAborted();
    return () => {
      if (stop.signal.aborted) return;
      this.cancel(thread.id);
      this.journeys.add(journey);
      this.steppedFrom = stop.cause?.breakpointIds ?? this.steppedFrom;
      stops.followed = thread.id;
      stops.resume(thread.id, begin);
      // The step may need a lock or a result from another thread.
      if (suspendAll) stops.thaw();
    };
  }

  /** A thread stops only in the program's own code, past any hook of the recording and any probe. */
  private async pastAddedCode(location: Location): Promise<Location> {
    const index = (await this.vm.types.methodAt(location).recorded())?.stopFor(location.index) ?? location.index;
    return (await this.probes.entranceAt({ ...location, index })).after;
  }

  private async aim(
    frame: Frame,
    { kind, target }: StepRequest,
  ): Promise<Pick<JourneyPlan, 'onTarget'> & { course: Course }> {
    const { sources, listener } = this.context;
    if (target === undefined) return { course: await courseFrom(frame, kind, sources) };
    const chosen = (await stepInTargets(frame)).find(({ index }) => index === target);
    if (!chosen) throw new UserError('That call is not ahead on the current line. Ask for the targets again.');
    const { lambda } = chosen;
    if (!lambda) return { course: { ...(await courseFrom(frame, kind, sources)), target } };
    const { followLambda } = await import('./following/lambdaTrail');
    const course = await reaching(await courseFrom(frame, 'over', sources), frame, lambda.call.next);
    return {
      course: { ...course, target: lambda.call.index },
      onTarget: (leg, at) => followLambda(leg, at, lambda, { listener, asyncStacks: this.asyncStacks }),
    };
  }

  /** Also true for a while after this thread has left its step to another. */
  isStepping(thread: ThreadId): boolean {
    return this.legs.some((leg) => leg.thread === thread && !leg.isOver && !leg.hasWaitedLong);
  }

  /** Whether it was a step that last set the thread going. */
  hasStepped(thread: ThreadId): boolean {
    return this.legs.some((leg) => leg.thread === thread && !leg.isWaiting);
  }

  /** Any stop of its thread ends a step, which would otherwise finish after a later Continue. */
  cancel(thread: ThreadId): void {
    for (const journey of this.journeys) {
      if (journey.leg.thread !== thread || journey.leg.isWaiting) continue;
      journey.leg.end();
      this.journeys.delete(journey);
    }
  }

  /** Ends the steps that no thread is taking. `why` is a sentence. */
  giveUpWaiting(why: string): void {
    for (const leg of this.legs) if (leg.isWaiting) leg.giveUp(why);
  }

  /**
   * A step that waits ends at any other stop. But under load, others keep running into the breakpoint that the user has
   * stepped from, and those stops are in the background, as they are for a step that stays on its thread.
   */
  beforeStop(thread: HeldThread, causes: readonly StopCause[]): Promise<unknown> | undefined {
    const others = this.legs.filter((leg) => !leg.isOver && !leg.isTakenBy(thread.id));
    if (others.length === 0) return undefined;
    const isAside = causes.every(
      ({ reason, suspendAll, breakpointIds }) =>
        !suspendAll && (reason === 'step' || breakpointIds?.every((id) => this.steppedFrom.includes(id))),
    );
    if (!isAside) this.giveUpWaiting('A thread has stopped elsewhere, which ends the step.');
    return Promise.all(others.map(async (leg) => !leg.isOver && (await leg.isResumedBy(thread)) && leg.end()));
  }
}
