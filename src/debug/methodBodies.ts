import type { MethodMirror } from '../vm/types/methodMirror';
import { isStatic } from '../vm/types/typeMirror';
import { suspendCodeOf } from './coroutines/runtime';

/**
 * The offset at which a method's own code starts. A Java agent such as Mockito's puts code before it, which has the first
 * line's number and none of the variables, and which may return without running the method. A suspend
 * function passes its start again each time that it is resumed.
 */
export async function bodyStartOf(method: MethodMirror): Promise<number> {
  const [info, variables = [], recorded] = await Promise.all([method.info(), method.variables(), method.recorded()]);
  const machine = (await suspendCodeOf(method))?.machine;
  if (machine) return machine.start;
  const own = recorded?.sites[0] ?? 0;
  if (!info || (isStatic(info) && info.signature.startsWith('()'))) return own;
  // Slot 0 is `this` or a parameter, to which javac gives a value from the start.
  const starts = variables.filter(({ slot }) => slot === 0).map(({ start }) => start);
  const start = starts.length > 0 ? Math.min(...starts) : 0;
  if (start <= own) return own;
  const [entryLine, line, file] = await Promise.all([
    method.lineAt(0),
    method.lineAt(start),
    method.owner.sourceFile(),
  ]);
  return entryLine === line && file?.endsWith('.java') ? start : own;
}
