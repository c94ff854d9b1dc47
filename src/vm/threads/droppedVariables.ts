import type { LocalVariable, MethodMirror } from '../types/methodMirror';

export const DROPPED = 'null, or dropped at a suspension because the code does not use it again';

/** Since Kotlin 2.2, a suspension saves null for a variable that is in scope but not read again. */
export async function mayBeDropped(method: MethodMirror, now: number, variable: LocalVariable): Promise<boolean> {
  const table = await method.variables();
  if (!table?.some(({ name }) => name === '$result')) return false;
  const [code, lines, { entryOf }] = await Promise.all([
    method.instructions(),
    method.lines(),
    import('../../java/classfile/kotlinVariables'),
  ]);
  const pool = await method.constantPool();
  const declaredAt = entryOf({ table, lines, instructions: code }, variable, now);
  return code.some(({ name, constant, index }, at) => {
    if (name !== 'invokestatic' || !constant || index < declaredAt || index >= now) return false;
    return code[at - 1]?.slot === variable.slot && pool?.member(constant).name === 'nullOutSpilledVariable';
  });
}
