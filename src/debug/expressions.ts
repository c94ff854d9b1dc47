import type { Place } from '../eval/check/setValue';
import type { CompiledProbe, ProbeVariable } from '../eval/compile/probeCompiler';
import type { Completion } from '../eval/completions';
import type { Evaluation, Evaluator } from '../eval/evaluator';
import { Snippet } from '../eval/snippet';
import type { Reference, Value } from '../jdwp/values';
import { lazy, withinTime } from '../util/async';
import { UserError } from '../util/errors';
import { unexpected } from '../util/failures';
import { Thrown } from '../vm/calls/calls';
import type { StopValue } from '../vm/events/stopCause';
import { isPresent, NOT_KNOWN } from '../vm/heap/pastHeap';
import { PinSet } from '../vm/heap/pins';
import type { Home } from '../vm/home';
import type { Frame } from '../vm/threads/frame';
import type { Vm } from '../vm/vm';
import type { DebugContext } from './context';
import { exceptionText } from './exceptions/exceptionDetails';
import type { Stop } from './threads/stop';
import { previewsFor } from './values/previews';
import type { Row } from './values/rows';

export const [LOG_LIMIT, EXCEPTION_TEXT_LIMIT] = [100_000, 1000];
const ON_SPARE_THREAD = 'so calls run on another thread. They do not see its ThreadLocals or hold its locks.';

/** `hover` may not assign or call. `console` keeps its variables and has no time limit, since it can be cancelled. */
export type Purpose = 'hover' | 'watch' | 'console';

/** The expression threw. The message names the exception, which can also be expanded. */
export class ExpressionThrew extends UserError {
  constructor(
    readonly exception: Reference,
    message: string,
  ) {
    super(message);
  }
}

/** Every way in which the debugger runs the user's Java, with its limits and the life of its results. */
export class Expressions {
  private loaded: Evaluator | undefined;
  private readonly explained = new Set<string>();
  private endedBy: Error | undefined;
  private readonly running = new Set<AbortController>();

  constructor(
    private readonly vm: Vm,
    private readonly context: DebugContext,
  ) {}

  /** It is a third of the adapter's code, and a first stop does not need it. */
  readonly evaluator = lazy(async (): Promise<Evaluator> => {
    const { Evaluator } = await import('../eval/evaluator');
    return (this.loaded = new Evaluator(this.vm, this.context.sources));
  });

  snippet(text: string): Snippet {
    this.evaluator().catch(unexpected);
    return new Snippet(text);
  }

  /** The result lives as long as the stop. With `assignedTo`, it is converted as if assigned there. */
  async atStop(
    stop: Stop,
    frame: Frame,
    text: string,
    purpose: Purpose,
    cancel: AbortSignal,
    assignedTo?: Place,
  ): Promise<Value> {
    const signal = AbortSignal.any([cancel, stop.signal]);
    const before = frame.thread.callsOnSpare;
    return this.run(new Snippet(text), {
      frame,
      pins: stop.pins,
      signal: purpose === 'console' ? signal : this.withTimeLimit(signal),
      values: text.includes('$') ? await stop.values() : [],
      isReadOnly: purpose === 'hover',
      keepsVariables: purpose === 'console',
      isExplicit: purpose === 'console',
      assignedTo,
    }).finally(() => {
      const { callsOnSpare, isInLeftCall } = frame.thread;
      const why = isInLeftCall ? 'is still in a call that was given up' : 'is paused where it cannot run code';
      if (callsOnSpare === before || frame.thread.past || this.explained.has(why)) return;
      this.explained.add(why);
      this.context.listener.message(`This thread ${why}, ${ON_SPARE_THREAD}`);
    });
  }

  /** Runs Java with `self` as `this`, and no local variables but the given ones. */
  async onObject(
    stop: Stop,
    self: Reference,
    text: string,
    variables: Record<string, Value>,
    cancel: AbortSignal,
  ): Promise<Value> {
    const values = Object.entries(variables).map(([name, value]) => ({ name, value }));
    const signal = this.withTimeLimit(AbortSignal.any([cancel, stop.signal]));
    return this.run(new Snippet(text), { frame: await stop.thread.frame(0), self, pins: stop.pins, signal, values });
  }

  /** The field that an expression such as `order.total` ends in, if it does. */
  async fieldNamed(stop: Stop, frame: Frame, text: string, signal: AbortSignal): Promise<Row['field']> {
    const evaluation = { frame, pins: stop.pins, signal: this.withTimeLimit(signal), values: [], isReadOnly: true };
    return (await this.evaluator()).field(new Snippet(text), { ...evaluation, isRaw: this.isRaw });
  }

  /** For Go to Last Write. It runs no code. */
  async homeOf(stop: Stop, frame: Frame, text: string, signal: AbortSignal): Promise<{ home?: Home; value: Value }> {
    const value = await this.atStop(stop, frame, text, 'hover', signal);
    const evaluation = { frame, pins: stop.pins, signal: this.withTimeLimit(signal), values: await stop.values() };
    const rules = { isReadOnly: true, isRaw: this.isRaw };
    return { home: await (await this.evaluator()).home(new Snippet(text), { ...evaluation, ...rules }), value };
  }

  /** What may follow the text before the cursor. */
  async completions(stop: Stop, frame: Frame, before: string, signal: AbortSignal): Promise<Completion[]> {
    const evaluation = { frame, pins: stop.pins, signal: this.withTimeLimit(signal), values: await stop.values() };
    return (await this.evaluator()).completions(before, evaluation);
  }

  test(condition: Snippet, frame: Frame, values: readonly StopValue[]): Promise<boolean> {
    return this.atEvent(condition, frame, values, 'condition', (value) =>
      isPresent(value) ? Promise.reject(new UserError(NOT_KNOWN)) : Promise.resolve(value.value === true),
    );
  }

  /** What string concatenation would make of the value. */
  text(snippet: Snippet, frame: Frame, values: readonly StopValue[]): Promise<string> {
    return this.atEvent(snippet, frame, values, 'text', (value) =>
      previewsFor(this.vm, this.context.settings()).plain(value, LOG_LIMIT),
    );
  }

  /** The same for a probe that is given these variables. Undefined if only the debugger can run it. */
  async compiled(
    snippet: Snippet,
    frame: Frame,
    role: Evaluation['role'],
    variables: readonly ProbeVariable[],
  ): Promise<CompiledProbe | undefined> {
    const evaluator = await this.evaluator();
    const signal = this.withTimeLimit(new AbortController().signal);
    return this.vm.pins.during((pins) =>
      evaluator.compile(snippet, { frame, pins, signal, values: [], role, isRaw: this.isRaw }, variables),
    );
  }

  withTimeLimit(signal: AbortSignal): AbortSignal {
    const ms = this.context.settings().evaluationTimeout;
    return withinTime(signal, ms + this.linkAllowance, timedOut(ms));
  }

  /** Gives up all evaluations. Their calls may still run. */
  close(reason: Error): void {
    this.endedBy = reason;
    for (const control of this.running) control.abort(reason);
  }

  private get isRaw(): boolean {
    return !this.context.settings().showLogicalViews;
  }

  /** The limit is for the user's code. A first evaluation may take dozens of round trips to install the helper. */
  private get linkAllowance(): number {
    const { isFar, roundTripMs } = this.vm.agent;
    return isFar ? 100 * roundTripMs : 0;
  }

  /** This runs thousands of times a second, so it leaves no timer or listener behind. */
  private async atEvent<T>(
    snippet: Snippet,
    frame: Frame,
    values: readonly StopValue[],
    role: Evaluation['role'],
    use: (value: Value) => Promise<T>,
  ): Promise<T> {
    // The agent can be reading while the evaluation is set up.
    frame.readNamed(snippet.words);
    await new Promise(setImmediate);
    const ms = this.context.settings().evaluationTimeout;
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(new UserError(timedOut(ms))), ms + this.linkAllowance);
    const pins = new PinSet(this.vm.pins);
    try {
      return await use(await this.runUnder(limit, snippet, { frame, pins, values, role }));
    } finally {
      clearTimeout(timer);
      pins.release();
    }
  }

  /** It has no time limit of its own. */
  async run(snippet: Snippet, { signal, ...evaluation }: Evaluation): Promise<Value> {
    const control = new AbortController();
    const abort = (): void => control.abort(signal.reason);
    signal.throwIfAborted();
    signal.addEventListener('abort', abort);
    return this.runUnder(control, snippet, evaluation).finally(() => signal.removeEventListener('abort', abort));
  }

  private async runUnder(
    control: AbortController,
    snippet: Snippet,
    evaluation: Omit<Evaluation, 'signal'>,
  ): Promise<Value> {
    const evaluator = this.loaded ?? (await this.evaluator());
    if (this.endedBy) throw this.endedBy;
    this.running.add(control);
    try {
      return await evaluator.run(snippet, { ...evaluation, isRaw: this.isRaw, signal: control.signal });
    } catch (error) {
      throw error instanceof Thrown ? await this.describe(error.exception) : error;
    } finally {
      this.running.delete(control);
    }
  }

  async describe(exception: Reference): Promise<ExpressionThrew> {
    return new ExpressionThrew(exception, thrownText(await exceptionText(this.vm, exception, EXCEPTION_TEXT_LIMIT)));
  }
}

export function thrownText(exception: string): string {
  return `Exception thrown: ${exception}`;
}

export function timedOut(ms: number): string {
  return `Timed out after ${ms / 1000} s. Run it in the Debug Console, which has no limit, or raise jvmDebug.evaluationTimeout.`;
}
