// A frame keeps the code that it started with, and the JVM no longer compiles that once its class has been redefined. So
// it matters which frames may last: those in loops.
import { isInvoke, type Instruction } from '../../java/classfile/bytecode';
import { hasLoop, reachable, successors } from '../../java/classfile/flow';
import { filterAsync } from '../../util/async';
import { codeOf } from '../../vm/types/methodMirror';
import type { MethodInfo, TypeMirror } from '../../vm/types/typeMirror';

export function isInLoop(code: readonly Instruction[], instruction: Instruction): boolean {
  return hasLoop(code) && reachable(code, successors(instruction)).has(instruction);
}

export async function methodsWithLoops(type: TypeMirror): Promise<MethodInfo[]> {
  return filterAsync(await ownMethods(type), async (method) => hasLoop(await codeOf(method).instructions()));
}

/** Whether a loop of the method's own class calls it, directly or through other methods of that class. */
export async function isCalledFromLoop(method: MethodInfo): Promise<boolean> {
  const { owner } = method;
  const [methods, pool, className] = await Promise.all([ownMethods(owner), owner.constantPool(), owner.name()]);
  const bodies = await Promise.all(methods.map((each) => codeOf(each).instructions()));
  const leading = new Set([method.name + method.signature]);
  const leads = (instruction: Instruction): boolean => {
    const callee = isInvoke(instruction) ? pool?.member(instruction.constant ?? 0) : undefined;
    return callee?.className === className && leading.has(callee.name + callee.descriptor);
  };
  for (let known = 0; known < leading.size;) {
    known = leading.size;
    for (const [at, { name, signature }] of methods.entries()) {
      const code = bodies[at] ?? [];
      const calls = code.filter(leads);
      if (calls.some((call) => isInLoop(code, call))) return true;
      if (calls.length > 0) leading.add(name + signature);
    }
  }
  return false;
}

/** Those that edits have added are in another class. */
async function ownMethods(type: TypeMirror): Promise<MethodInfo[]> {
  return (await type.methods()).filter(({ added }) => !added);
}
