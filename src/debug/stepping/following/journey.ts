import { ifGone } from '../../../jdwp/errors';
import type { Modifier } from '../../../jdwp/events';
import type { ThreadId } from '../../../jdwp/ids';
import { RequestGroup, type Verdict } from '../../../vm/events/eventRequests';
import type { Frame, HeldThread } from '../../../vm/threads/frame';
import type { MethodInfo } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import type { CoroutineRuntime } from '../../coroutines/runtime';
import type { CoroutineTrail } from './coroutineTrail';
import { courseToFirstLine } from '../coursePlans';
import type { Course } from '../course';
import type { Leg, WaitNotes } from './leg';
import { Step } from '../step';
import type { StepFilter } from '../stepFilter';
import type { StepPlan } from '../stepPlan';

/** After this long, the user is told, and other stops no longer stay in the background. */
const LONG_WAIT_MS = 2000;

export interface JourneyPlan extends Omit<StepPlan, 'coroutines' | 'onEnd' | 'onTarget'> {
  readonly vm: Vm;
  readonly filter: StepFilter;
  readonly runtime: CoroutineRuntime;
  /** Takes the place of entering the target. */
  readonly onTarget?: (leg: Leg, frame: Frame) => Promise<void>;
  onHandover(thread: ThreadId): void;
}

/** A step as the user has asked for it. It may pass from thread to thread, and be on none in between. */
export class Journey {
  leg: JourneyLeg;

  constructor(
    readonly plan: JourneyPlan,
    thread: ThreadId,
  ) {
    this.leg = this.newLeg(thread, plan);
  }

  private newLeg(thread: ThreadId, plan: JourneyPlan): JourneyLeg {
    return new JourneyLeg(plan, thread, (next, keepsTarget) => {
      plan.onHandover(next);
      // An exception that was on its way at the start is long caught.
      return (this.leg = this.newLeg(next, {
        ...plan,
        handler: undefined,
        onTarget: keepsTarget ? plan.onTarget : undefined,
      }));
    });
  }
}

export class JourneyLeg implements Leg {
  readonly vm = this.plan.vm;
  readonly requests = new RequestGroup(this.vm.requests);
  step: Step | undefined;
  hasWaitedLong = false;
  private notes: WaitNotes | undefined;
  private timer: NodeJS.Timeout | undefined;
  private trail: CoroutineTrail | undefined;
  private isPastTarget = false;

  constructor(
    private readonly plan: JourneyPlan,
    readonly thread: ThreadId,
    private readonly next: (thread: ThreadId, keepsTarget: boolean) => Leg,
  ) {}

  get isOver(): boolean {
    return this.requests.isCleared;
  }

  /** Its thread has nothing more to do with it. */
  get isWaiting(): boolean {
    return this.notes !== undefined && !this.isOver;
  }

  end(): void {
    clearTimeout(this.timer);
    this.requests.clear();
    this.step?.cancel();
  }

  /** `why` is a sentence. */
  giveUp(why: string): void {
    if (this.isWaiting && this.notes?.whenGivenUp) this.say(`${why} ${this.notes.whenGivenUp}`);
    this.end();
  }

  /** Whether that thread has resumed the step's coroutine. */
  async isResumedBy(thread: HeldThread): Promise<boolean> {
    return this.trail?.isWatching ? this.trail.isRunBy(thread) : false;
  }

  watch(method: MethodInfo, only: readonly Modifier[], hit: (frame: Frame) => Promise<Verdict> | Verdict): void {
    if (this.isOver) return;
    const handle = async (_: unknown, thread: HeldThread): Promise<Verdict> => hit(await thread.frame(0));
    const request = this.vm.requests.addOnEntry(method, { handle }, only);
    request.ready.catch(ifGone);
    this.requests.adopt(request);
  }

  isTakenBy(thread: ThreadId): boolean {
    return thread === this.thread && !this.notes;
  }

  wait(notes: WaitNotes): void {
    if (this.isOver || this.notes) return;
    this.step?.cancel();
    this.notes = notes;
    this.timer = setTimeout(() => ((this.hasWaitedLong = true), this.say(notes.whenLong)), LONG_WAIT_MS).unref();
  }

  handTo(thread: ThreadId): Leg | undefined {
    if (this.isOver) return undefined;
    this.end();
    return this.next(thread, !this.isPastTarget);
  }

  /** Resolves with what must be called just before the thread resumes. */
  async prepare(frame: Frame, course: Course): Promise<() => void> {
    const { plan } = this;
    const { onTarget } = plan;
    const { step, begin } = await Step.from(this.vm, frame, course, plan.filter, {
      ...plan,
      onTarget: onTarget && ((at) => ((this.isPastTarget = true), onTarget(this, at))),
      onEnd: () => this.end(),
      coroutines: () => this.coroutines(),
    });
    this.step = step;
    if (this.isOver || this.notes) step.cancel();
    return begin;
  }

  async stepFrom(frame: Frame, course: Course): Promise<void> {
    if (!this.step) (await this.prepare(frame, course))();
  }

  async enter(frame: Frame): Promise<Verdict> {
    const course = await courseToFirstLine(frame, this.plan);
    if (course) return this.stepFrom(frame, course);
    if (this.isOver) return undefined;
    this.end();
    return { reason: this.plan.reason, suspendAll: this.plan.suspendAll };
  }

  private async coroutines(): Promise<CoroutineTrail | undefined> {
    const { runtime, filter, byInstruction } = this.plan;
    await runtime.listed;
    if (byInstruction || runtime.baseTypes.size === 0 || !this.vm.agent.can('canUseInstanceFilters')) return undefined;
    const { CoroutineTrail } = await import('./coroutineTrail');
    return (this.trail ??= new CoroutineTrail(this, filter, runtime));
  }

  private say(text: string): void {
    this.plan.filter.context.listener.message(text);
  }
}
