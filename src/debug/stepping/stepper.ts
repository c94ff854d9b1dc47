import { isInvoke } from '../../java/classfile/bytecode';
import { reachable } from '../../java/classfile/flow';
import { ifGone } from '../../jdwp/errors';
import type { Location, ThreadId } from '../../jdwp/ids';
import { isAskedFor } from '../../vm/events/stopCause';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import { lineIn } from '../../vm/types/methodMirror';
import type { Vm } from '../../vm/vm';
import type { DebugContext } from '../context';
import type { Prefetch } from '../prefetch';
import type { Probes } from '../probes/probes';
import type { Redefinitions } from '../redefinition/redefinitions';
import type { Stop } from '../threads/stop';
import type { Stops } from '../threads/stops';
import { callLabel } from './callLabels';
import { Step, type StepKind, type StepPlan } from './step';
import { StepFilter } from './stepFilter';

export interface StepRequest {
  readonly kind: StepKind;
  readonly byInstruction?: boolean;
  readonly target?: number;
  /** Keeps the other threads suspended, if they all are. */
  readonly singleThread?: boolean;
  readonly reason?: StepPlan['reason'];
}

/** The steps under way: at most one for each thread. */
export class Stepper {
  private readonly steps = new Map<ThreadId, Step>();

  constructor(
    private readonly vm: Vm,
    private readonly context: DebugContext,
    private readonly stops: Stops,
    private readonly redefinitions: Redefinitions,
    private readonly prefetch: Prefetch,
    private readonly probes: Probes,
  ) {
    redefinitions.follow(async (types) => {
      await Promise.all([...this.steps.values()].map((step) => step.rebind(types).catch(ifGone)));
    });
  }

  /** Resolves with what resumes the thread, so that the caller can answer its request first. */
  prepare(stop: Stop, request: StepRequest): Promise<() => void> {
    return this.redefinitions.between(() => this.plan(stop, request));
  }

  private async plan(
    stop: Stop,
    { kind, byInstruction = false, target, singleThread, reason = 'step' }: StepRequest,
  ): Promise<() => void> {
    const { stops, context } = this;
    const { thread } = stop;
    const frame = await thread.frame(0);
    const [filter] = await Promise.all([
      StepFilter.forStepFrom(frame, isAskedFor(stop.cause), context),
      thread.frameCount(),
      frame.method.instructions(),
    ]);
    const suspendAll = stops.isAllStopped && !singleThread;
    const handler = reason === 'restart' ? undefined : stop.cause?.handler;
    const onLikelyEnd = (held: HeldThread): void => this.prefetch.stopOf(held);
    const pastProbes = async (location: Location): Promise<Location> => (await this.probes.entranceAt(location)).after;
    const plan = { kind, byInstruction, target, suspendAll, reason, handler, onLikelyEnd, pastProbes };
    const { step, begin } = await Step.from(this.vm, frame, plan, filter);
    stop.signal.throwIfAborted();
    return () => {
      if (stop.signal.aborted) return;
      this.cancel(thread.id);
      this.steps.set(thread.id, step);
      stops.followed = thread.id;
      stops.resume(thread.id, begin);
      // The step may need a lock or a result from another thread.
      if (suspendAll) stops.thaw();
    };
  }

  isStepping(thread: ThreadId): boolean {
    return this.steps.get(thread)?.isOver === false;
  }

  /** Whether it was a step that last set the thread going. */
  hasStepped(thread: ThreadId): boolean {
    return this.steps.has(thread);
  }

  /** Any stop ends a step, which would otherwise finish after a later Continue. */
  cancel(thread: ThreadId): void {
    this.steps.get(thread)?.cancel();
    this.steps.delete(thread);
  }
}

/** The calls that the rest of a frame's line can make, by offset. */
export async function stepInTargets({ thread, method, location }: Frame): Promise<{ index: number; label: string }[]> {
  const [code, lines, pool] = await Promise.all([method.instructions(), method.lines(), method.constantPool()]);
  const line = lineIn(lines, location.index);
  const elsewhere = code.map(({ index }) => index).filter((index) => lineIn(lines, index) !== line);
  const calls = [...reachable(code, [location.index], elsewhere)].filter(isInvoke).sort((a, b) => a.index - b.index);
  const targets = calls.map(async ({ index, constant = 0 }) => {
    const label = pool && (await callLabel(thread.vm.types, method, pool.member(constant)));
    return label ? [{ index, label }] : [];
  });
  return (await Promise.all(targets)).flat();
}
