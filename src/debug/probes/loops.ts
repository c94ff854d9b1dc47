// A frame keeps the code that it started with, and the JVM no longer compiles that once its class has been redefined. So
// it matters which frames may last: those in loops.
import { isInvoke, type Instruction } from '../../java/classfile/bytecode';
import { hasLoop, reachable, successors } from '../../java/classfile/flow';
import { filterAsync } from '../../util/async';
import { codeOf } from '../../vm/types/methodMirror';
import type { MethodInfo, TypeMirror } from '../../vm/types/typeMirror';

/** Judging so many hits takes less than loading the agent. */
const FEW_TURNS = 200;

export function isInLoop(code: readonly Instruction[], instruction: Instruction): boolean {
  return hasLoop(code) && reachable(code, successors(instruction)).has(instruction);
}

export async function methodsWithLoops(type: TypeMirror): Promise<MethodInfo[]> {
  return filterAsync(await ownMethods(type), async (method) => hasLoop(await codeOf(method).instructions()));
}

/** Whether a long loop is around the place, or calls its method, directly or through other methods of that class. */
export async function isLedToByLoop(method: MethodInfo, index: number): Promise<boolean> {
  if (turnsAt(await codeOf(method).instructions(), index) > FEW_TURNS) return true;
  const { owner } = method;
  const [methods, className] = await Promise.all([ownMethods(owner), owner.name()]);
  const code = Promise.all(methods.map((each) => codeOf(each).instructions()));
  const [bodies, pool] = await Promise.all([code, owner.constantPool()]);
  const leading = new Set([method.name + method.signature]);
  const leads = (instruction: Instruction): boolean => {
    const callee = isInvoke(instruction) ? pool?.member(instruction.constant ?? 0) : undefined;
    return callee?.className === className && leading.has(callee.name + callee.descriptor);
  };
  for (let known = 0; known < leading.size;) {
    known = leading.size;
    for (const [at, { name, signature }] of methods.entries()) {
      const body = bodies[at] ?? [];
      const calls = body.filter(leads);
      if (calls.some((call) => turnsAt(body, call.index) > FEW_TURNS)) return true;
      if (calls.length > 0) leading.add(name + signature);
    }
  }
  return false;
}

/** How often the loops around a place turn at most. That is guessed only for the likes of `for (…; i < 10; i++)`. */
function turnsAt(code: readonly Instruction[], index: number): number {
  const turnsOf = (jump: Instruction, position: number): number => {
    const start = jump.targets.find((target) => target <= index);
    if (start === undefined || jump.index < index) return 1;
    const head = code.findIndex((each) => each.index === start);
    const [load, limit, test, step] = [code[head], code[head + 1], code[head + 2], code[position - 1]];
    const counts = step?.name === 'iinc' && step.slot === load?.slot && /^if_icmpg[et]$/.test(test?.name ?? '');
    const bound = /^(iconst_\d|[bs]ipush)$/.test(limit?.name ?? '') ? (limit?.numbers?.[0] ?? 5) : Infinity;
    return counts ? Math.max(bound, 1) : Infinity;
  };
  return code.map(turnsOf).reduce((product, turns) => product * turns, 1);
}

/** Those that edits have added are in another class. */
export async function ownMethods(type: TypeMirror): Promise<MethodInfo[]> {
  return (await type.methods()).filter(({ added }) => !added);
}
