import type { ThreadId } from '../../jdwp/ids';
import type { Verdict } from '../../vm/events/eventRequests';
import type { Frame } from '../../vm/threads/frame';
import type { MethodMirror } from '../../vm/types/methodMirror';
import type { Vm } from '../../vm/vm';
import { suspendCodeOf } from '../coroutines/runtime';
import { NO_LINE, type Course, type StepKind } from './course';
import { arrivalAt, callerOf, returnsOf, stretchOf } from './resumePoints';
import type { ReturnedValues } from './returnedValues';
import type { StepPlan } from './stepPlan';
import { StepRequests, type Arrival } from './stepRequests';

/** A line that keeps making heavy calls is a loop, and coming up after each would cost more than the calls. */
const MAX_WATCHED_RUNS = 16;

/** The frame that the step is measured against. */
export interface Anchor extends Pick<Course, 'line' | 'passed'> {
  readonly method: MethodMirror;
  /** Counted from the bottom of the stack. */
  readonly height: number;
  /** An offset on the line, by which it is found again after a redefinition has renumbered the lines. */
  readonly index?: number;
}

/** `leave` runs to the end of the method just entered. `unwind` lets the agent step out of a deep recursion. */
export type Run = 'go on' | 'leave' | 'unwind';

/** What the step is after at the start of a run. */
interface Aim {
  readonly anchor: Anchor;
  readonly kind: StepKind;
  readonly target: number | undefined;
  /** The stepped method has returned into hidden code, whose results are of no interest. */
  readonly hasLeft: boolean;
  /** Where the thread is to come up in methods that it has entered. */
  readonly bodyStarts: ReadonlyMap<MethodMirror, number>;
  /** Patterns of the classes whose methods the agent is not to report. */
  readonly excluded: readonly string[];
  readonly followsCoroutine: boolean;
}

/** Whether the step goes on at that line of the anchor. */
export function covers(anchor: Anchor, line: number | undefined): boolean {
  return line === anchor.line || (anchor.passed?.has(line ?? NO_LINE) ?? false);
}

/**
 * The runs of one step. Each has breakpoints at every place where the step can end, so that the code in between runs
 * compiled. The agent's own step serves only where that cannot be done.
 */
export class StepRuns {
  current: StepRequests | undefined;
  /** The step comes up in replaced code, which takes no breakpoints and has no lines. */
  endsInReplacedCode = false;
  isOver = false;
  private watchedRuns = 0;

  constructor(
    private readonly vm: Vm,
    private readonly thread: ThreadId,
    private readonly plan: StepPlan,
    private readonly returned: ReturnedValues,
    private readonly onArrival: (requests: StepRequests, frame: Frame, how: Arrival) => Promise<Verdict>,
  ) {}

  end(): void {
    this.isOver = true;
    this.current?.end();
  }

  /** Ends the current run, and starts one with no requests yet. Undefined once the step is over. */
  next(): StepRequests | undefined {
    this.current?.end();
    return (this.current = this.isOver ? undefined : new StepRequests(this.vm, this.thread, this.onArrival));
  }

  /** Resolves with what starts the run. `top` lies `above` frames over the anchor. */
  async prepare(top: Frame, above: number, run: Run, aim: Aim): Promise<() => void> {
    const { plan } = this;
    const { kind, anchor, excluded } = aim;
    if (run === 'unwind' || this.endsInReplacedCode || !this.vm.agent.can('canGetBytecodes')) {
      const depth = run === 'go on' && (above === 0 || kind === 'into') ? kind : 'out';
      return () =>
        this.next()?.stepByAgent(depth, plan.byInstruction && depth !== 'out', depth === 'into' ? excluded : []);
    }

    const frame = await top.thread.frame(above);
    const isOneInstruction = plan.byInstruction || (above > 0 && anchor.line === undefined);
    const [added, at] = await Promise.all([suspendCodeOf(anchor.method), frame.method.settled(frame.location.index)]);
    const leaves = aim.followsCoroutine ? (added?.leaves ?? []) : [];
    const stretch = await stretchOf(anchor.method, ({ index }, line) => {
      if (kind === 'out' || isOneInstruction) return kind === 'out' || index === at;
      return added?.leadsThrough(at, index) || (covers(anchor, line) && !added?.isLeaving(index));
    });
    const exits = kind === 'out' ? leaves.map((index) => anchor.method.location(index)) : stretch.exits;
    const [caller, ownReturns] = await Promise.all([
      stretch.returns ? callerOf(frame) : [],
      run === 'leave' ? returnsOf(top.method) : [],
    ]);
    if (stretch.returns && (await top.thread.frames(above + 1, 1))[0]?.method.isObsolete) {
      this.endsInReplacedCode = true;
      return this.prepare(top, above, run, aim);
    }
    const target = await arrivalAt(anchor.method, aim.target);
    const handler =
      plan.handler && !this.current ? await arrivalAt(this.vm.types.methodAt(plan.handler), plan.handler.index) : [];
    const hasResults =
      !plan.byInstruction &&
      !aim.hasLeft &&
      (stretch.returns || stretch.afterCalls.length > 0) &&
      this.vm.agent.has('returnValues');
    const isWatched = hasResults && ++this.watchedRuns <= MAX_WATCHED_RUNS;
    if (hasResults)
      this.returned.resumeAt(
        isWatched ? (await top.thread.frames(0, above)).map(({ location }) => location).reverse() : undefined,
      );

    return () => {
      const requests = this.next();
      requests?.breakAt([...exits, ...caller, ...ownReturns, ...target, ...handler]);
      requests?.breakAt(
        [...aim.bodyStarts].flatMap(([code, index]) => (code.isOutdated ? [] : [code.location(index)])),
      );
      requests?.followExceptions(anchor.height - (kind === 'out' ? 1 : 0));
      if (kind === 'into' && run !== 'leave') requests?.enterMethods(excluded);
      const afterCalls = kind === 'over' ? stretch.afterCalls : [];
      if (isWatched) requests?.watchResults(this.returned, anchor.height + (kind === 'out' ? 0 : 1), afterCalls);
    };
  }
}
