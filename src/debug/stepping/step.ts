import { isReturn } from '../../java/classfile/bytecode';
import { ifGone } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { awaitedLater } from '../../util/async';
import type { StopCause } from '../../vm/events/stopCause';
import type { Frame } from '../../vm/threads/frame';
import type { MethodMirror } from '../../vm/types/methodMirror';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import { isSuspending, suspendCodeOf } from '../coroutines/runtime';
import { bodyStartOf } from '../methodBodies';
import type { CoroutineTrail } from './following/coroutineTrail';
import { courseToOwnCode, isBeforeFirstLine, TO_FIRST_LINE } from './coursePlans';
import { firstOwnLineOf } from './inlinedCode';
import type { Course, StepKind } from './course';
import { ReturnedValues } from './returnedValues';
import type { StepFilter } from './stepFilter';
import type { StepPlan } from './stepPlan';
import type { Arrival, StepRequests } from './stepRequests';
import { covers, StepRuns, type Anchor, type Run } from './stepRuns';
import { isEmptyConstructor, isPlainAccessor, isUnwrittenCallback } from './unwrittenCode';

/** Each hit by a recursive call costs round trips. Past this many, the agent's own step is cheaper. */
const MAX_RECURSIVE_HITS = 100;
/** A heavy call that recurses would be slowed by the breakpoints that wait for its result. */
const MAX_HITS_FOR_RESULT = 50;

/** `wait` lets the thread go, until some thread resumes the coroutine. */
type Next = Run | 'stop' | 'run free' | 'wait';

/** One step of one thread. Each time that the thread comes up, this decides whether it ends there or how it goes on. */
export class Step {
  private readonly returned: ReturnedValues;
  private readonly runs: StepRuns;
  private trail: CoroutineTrail | undefined;
  private kind: StepKind;
  private target: number | undefined;
  /** The height of a frame that Step In must not look inside. */
  private skipped: number | undefined;
  private recursiveHits = 0;
  /** The stepped method has returned into hidden code. */
  private hasLeft = false;
  /** The user has picked the call to enter, and it has not been entered yet. */
  private isAimed: boolean;
  /** Where their own code starts, for the methods that Step In has entered in a Java agent's or a library's code. */
  private readonly bodyStarts = new Map<MethodMirror, number>();
  /** The step has ended but for a probe, whose turn comes first, as a breakpoint's would. */
  private isPassingProbe = false;
  private isJudging = false;

  private constructor(
    private readonly vm: Vm,
    private readonly thread: ThreadId,
    private readonly plan: StepPlan,
    private anchor: Anchor,
    private readonly filter: StepFilter,
    { kind, target, resumed }: Course,
  ) {
    this.kind = target === undefined ? kind : 'over';
    this.target = target;
    this.isAimed = target !== undefined;
    this.returned = new ReturnedValues(resumed?.result);
    this.runs = new StepRuns(vm, thread, plan, this.returned, (requests, frame, how) =>
      this.arrive(requests, frame, how),
    );
  }

  /** `begin` must be called just before the thread resumes. */
  static async from(
    vm: Vm,
    frame: Frame,
    course: Course,
    filter: StepFilter,
    plan: StepPlan,
  ): Promise<{ step: Step; begin: () => void }> {
    const { thread, method, location } = frame;
    const { line, passed, resumed } = course;
    const anchor = {
      method,
      height: await thread.frameCount(),
      line,
      index: resumed ? undefined : location.index,
      passed,
    };
    const step = new Step(vm, thread.id, plan, anchor, filter, course);
    await Promise.all([step.followCoroutine(frame, course), step.checkTarget(frame)]);
    return { step, begin: await step.planRun(frame, 0, 'go on') };
  }

  cancel(): void {
    this.runs.end();
  }

  /** A redefinition drops the step's breakpoints too, so it is planned again from wherever the thread is. */
  async rebind(types: readonly TypeMirror[]): Promise<void> {
    if (this.runs.isOver || !(types.includes(this.anchor.method.owner) || this.runs.current?.breaksIn(types))) return;
    await this.vm.suspensions.whilePaused(this.thread, async (thread) => {
      const above = (await thread.frameCount()) - this.anchor.height;
      if (above >= 0) {
        const { method } = await thread.frame(above);
        const { index, line } = this.anchor;
        this.runs.endsInReplacedCode ||= method.isObsolete;
        this.anchor = { ...this.anchor, method, line: index === undefined ? line : await method.lineAt(index) };
      }
      // Between two instructions of the stepped frame, it may just have passed a breakpoint whose event is now void.
      if (above <= 0) return this.runs.next()?.stepByAgent('into', true, []);
      (await this.planRun(await thread.frame(0), above, this.skipped ? 'unwind' : 'go on'))();
    });
  }

  private planRun(top: Frame, above: number, run: Run): Promise<() => void> {
    const { anchor, kind, target, isAimed, hasLeft, bodyStarts } = this;
    const excluded = kind === 'into' && !this.plan.byInstruction && !isAimed ? this.filter.agentPatterns : [];
    const followsCoroutine = this.trail?.isWatching ?? false;
    return this.runs.prepare(top, above, run, {
      anchor,
      kind,
      target,
      hasLeft,
      bodyStarts,
      excluded,
      followsCoroutine,
    });
  }

  /** The thread is held somewhere on its way. Ends the step, starts its next run, or lets this one go on. */
  private async arrive(requests: StepRequests, frame: Frame, how: Arrival): Promise<StopCause | undefined> {
    // Entering a method at a breakpoint is two events.
    if (this.isJudging) return undefined;
    this.isJudging = true;
    try {
      if (await this.isLikelyEnd(frame, how)) this.plan.onLikelyEnd(frame.thread);
      const height = await frame.thread.frameCount();
      const next = this.isPassingProbe
        ? 'stop'
        : await this.judge(frame, height, how).catch((error: unknown): Next => ifGone(error) ?? 'stop');
      const end = next === 'stop' ? await this.plan.pastProbes(frame.location).catch(ifGone) : undefined;
      if (requests.isOver || !next) return undefined;
      this.isPassingProbe = end !== undefined && end.index !== frame.location.index;
      if (end && this.isPassingProbe) return void this.runs.next()?.breakAt([frame.method.location(end.index)]);
      if (next === 'stop' || next === 'run free') this.plan.onEnd();
      else if (next === 'wait') this.trail?.wait();
      else (await this.planRun(frame, height - this.anchor.height, next))();
      if (next === 'run free') this.plan.onRunFree();
      if (next !== 'stop') return undefined;
      const values = awaitedLater(this.returned.describe(this.vm.types));
      return { reason: this.plan.reason, suspendAll: this.plan.suspendAll, values };
    } finally {
      this.isJudging = false;
    }
  }

  /** Only the stack's height can tell for sure, and that takes a round trip. */
  private async isLikelyEnd({ method, location }: Frame, how: Arrival): Promise<boolean> {
    if (how !== 'landing' || method !== this.anchor.method || this.kind === 'out') return false;
    return (
      !this.plan.suspendAll && this.recursiveHits === 0 && !covers(this.anchor, await method.lineAt(location.index))
    );
  }

  /** Undefined if this is not a place that the step is after. */
  private async judge(frame: Frame, height: number, how: Arrival): Promise<Next | undefined> {
    const { method, location } = frame;
    const above = height - this.anchor.height;
    if (how === 'step' && (await method.recorded())?.isUnwinding(location.index)) return 'unwind';
    const isInAnchor = above === 0 && method === this.anchor.method;
    const added = isInAnchor ? await suspendCodeOf(method) : undefined;
    if (added?.isLeaving(location.index) && this.trail?.isWatching) return 'wait';
    const isEntering =
      this.kind === 'into' &&
      above >= 0 &&
      (how !== 'landing' || location.index === 0 || location.index === this.bodyStarts.get(method)) &&
      height <= (this.skipped ?? Infinity);
    if (!isEntering && (above > 0 || (above === 0 && this.kind === 'out')))
      return this.judgeInsideCall(frame, height, how);
    if (this.plan.byInstruction) return location.index < 0 ? undefined : 'stop';
    if (this.runs.endsInReplacedCode && method.isObsolete) return 'stop';
    this.skipped = undefined;
    this.recursiveHits = 0;

    if (isInAnchor && how !== 'entry') {
      await this.checkTarget(frame);
      if (added?.isAdded(location.index)) return 'go on';
      if (this.anchor.line !== undefined && covers(this.anchor, await method.lineAt(location.index))) return 'go on';
    }
    // A container may make a bean on the way to its method, and an empty constructor has nothing to show.
    if (isEntering && above > 1 && (await isEmptyConstructor(method))) return 'go on';
    const filter = this.isAimed && isEntering && above === 1 ? this.filter.opened : this.filter;
    const [verdict, bodyStart] = await Promise.all([
      filter.verdict(method, location.index, isEntering && location.index === 0),
      isEntering ? bodyStartOf(method) : 0,
    ]);
    const isCalledBack = verdict === 'stop' && isEntering && above > 1;
    if (isCalledBack && (await isUnwrittenCallback(frame, filter.context.sources))) return 'go on';
    if (verdict === 'stop' && isEntering && !this.isAimed && (await isPlainAccessor(method))) return 'go on';
    if (verdict === 'stop' && isEntering && (await isBeforeFirstLine(frame)))
      return this.passAddedCode(frame, height, TO_FIRST_LINE);
    const ownStart =
      verdict === 'through' && isEntering ? await firstOwnLineOf(method, filter.context.sources) : undefined;
    const start = verdict === 'stop' ? bodyStart : (ownStart ?? 0);
    if (start > 0 && location.index < start) {
      this.bodyStarts.set(method, start);
      return 'go on';
    }
    // Its class may have to be loaded first. A proxy leads on into a framework, which the user has not picked.
    if (isEntering && verdict !== 'out') this.isAimed = false;
    if (verdict === 'stop') {
      const further = isEntering ? undefined : await courseToOwnCode(frame, filter.context.sources);
      return further ? this.passAddedCode(frame, height, further) : verdict;
    }
    if (verdict === 'out') this.skipped = height;
    return above > 0 ? (verdict === 'out' ? 'leave' : 'go on') : this.returnedIntoHiddenCode(frame);
  }

  private async checkTarget(frame: Frame): Promise<void> {
    if (frame.location.index !== this.target) return;
    this.target = undefined;
    if (this.plan.onTarget) await this.plan.onTarget(frame);
    else this.kind = 'into';
  }

  /** The step is to end in this frame, as soon as that is in code that the user has written. */
  private async passAddedCode(frame: Frame, height: number, course: Course): Promise<Next> {
    this.anchor = { method: frame.method, height, line: course.line, passed: course.passed };
    [this.kind, this.target, this.hasLeft] = ['over', undefined, true];
    if (course !== TO_FIRST_LINE) await this.followCoroutine(frame, course);
    return 'go on';
  }

  private async followCoroutine(frame: Frame, course: Course): Promise<void> {
    if (!(await isSuspending(frame.method))) return;
    this.trail ??= await this.plan.coroutines();
    await this.trail?.follow(frame, course);
  }

  private async judgeInsideCall(frame: Frame, height: number, how: Arrival): Promise<Next | undefined> {
    if (how === 'step') return 'unwind';
    const isAtReturn = (await frame.method.instructions()).some(
      (instruction) => instruction.index === frame.location.index && isReturn(instruction),
    );
    const isAwaited = height === (this.skipped ?? this.anchor.height + (this.kind === 'out' ? 0 : 1));
    if (!isAtReturn || !isAwaited) {
      if (++this.recursiveHits === MAX_HITS_FOR_RESULT) this.runs.current?.forgoResult();
      return this.recursiveHits > MAX_RECURSIVE_HITS ? 'unwind' : undefined;
    }
    this.skipped = undefined;
    return 'go on';
  }

  /** The step goes on to the user's code below, or to what the hidden code calls next. With none below, it is over. */
  private async returnedIntoHiddenCode({ thread }: Frame): Promise<Next> {
    const frames = await thread.frames();
    const shown = await this.filter.firstShown(frames);
    this.trail ??= await this.plan.coroutines();
    const sequel = (await this.trail?.left(this.anchor.method, this.kind, frames, shown)) ?? 'down the stack';
    if (sequel === 'when resumed') return 'wait';
    const kind = this.kind === 'out' || sequel === 'after the call' ? 'out' : 'into';
    const anchored = shown && (kind === 'out' ? frames[shown.depth - 1] : shown);
    if (!shown || !anchored || sequel === 'nowhere') return 'run free';
    this.anchor = { method: anchored.method, height: frames.length - anchored.depth, line: undefined };
    [this.kind, this.target, this.hasLeft] = [kind, undefined, true];
    await this.followCoroutine(shown, { kind: 'over', line: undefined });
    return 'go on';
  }
}
