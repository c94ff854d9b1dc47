import { isInvoke } from '../../java/classfile/bytecode';
import type { MethodMirror } from '../../vm/types/methodMirror';
import { findStateMachine, memberOf, type MethodCode, type StateMachine } from './stateMachine';

/** From the first offset up to the second, which is not part of it. */
type Span = readonly [number, number];

const analysed = new WeakMap<MethodMirror, SuspendCode>();

/** The code that the compiler has added to a suspend function. It has line numbers, but the user must never stop in it. */
export class SuspendCode {
  readonly machine: StateMachine | undefined;
  /** Where the function returns because it has been suspended. */
  readonly leaves: readonly number[];
  private readonly leaveSpans: readonly Span[];
  /** A thread that is in one of them passes only that one. */
  private readonly passages: readonly (readonly Span[])[];

  private constructor(method: MethodCode | undefined) {
    const machine = (this.machine = method && findStateMachine(method));
    const points = machine?.points ?? [];
    this.leaves = points.map(({ leave }) => leave);
    this.leaveSpans = points.map(({ leave, resume }) => [leave, resume]);
    const afterCalls = points.map(({ call, leave }): Span => [call.next, leave]);
    const restoring = points.map(({ resume, join }): Span => [resume, join]);
    this.passages = machine
      ? [
          [[0, machine.start], ...restoring, [machine.end, Infinity]],
          ...[...afterCalls, ...this.leaveSpans].map((span) => [span]),
        ]
      : (method ? afterTailCalls(method) : []).map((span) => [span]);
  }

  static async of(method: MethodMirror): Promise<SuspendCode> {
    const [code, lines, pool] = await Promise.all([method.instructions(), method.lines(), method.constantPool()]);
    const found = analysed.get(method) ?? new SuspendCode(pool && { code, pool, lines });
    analysed.set(method, found);
    return found;
  }

  isAdded(index: number): boolean {
    return this.passages.some((spans) => holds(spans, index));
  }

  /** Whether a thread at `from` may come to `index` before it is in the function's own code. */
  leadsThrough(from: number, index: number): boolean {
    return this.passages.some((spans) => holds(spans, from) && holds(spans, index));
  }

  isLeaving(index: number): boolean {
    return holds(this.leaveSpans, index);
  }
}

function holds(spans: readonly Span[], index: number): boolean {
  return spans.some(([from, to]) => from <= index && index < to);
}

/** A tail call's result is returned as it is, or first compared with the marker of a suspension. */
function afterTailCalls({ code, pool }: MethodCode): Span[] {
  return code.flatMap((call, at): Span[] => {
    if (!isInvoke(call) || !memberOf(call, pool)?.descriptor.endsWith(')Ljava/lang/Object;')) return [];
    const rest = code.slice(at + 1, at + 5);
    const isCompared = rest[0]?.name === 'dup' && memberOf(rest[1], pool)?.name === 'getCOROUTINE_SUSPENDED';
    const exit = isCompared ? rest[3] : rest.find(({ name }) => name !== 'nop');
    return exit?.name === 'areturn' ? [[call.next, exit.next]] : [];
  });
}
