// Bytecode in the pieces that were statements, and where a new object can have gone among them.
import { isInvoke, isReturn, type Instruction } from '../../../java/classfile/bytecode';
import type { MethodMirror } from '../../../vm/types/methodMirror';

type Statement = readonly Instruction[];

async function statementsOf(method: MethodMirror): Promise<Statement[]> {
  const [code, pool] = await Promise.all([method.instructions(), method.constantPool()]);
  const called = (each: Instruction | undefined): { name: string; descriptor: string } | undefined =>
    each && isInvoke(each) ? pool?.member(each.constant ?? 0) : undefined;
  const isLast = (instruction: Instruction, before: Instruction | undefined): boolean => {
    const call = called(instruction);
    if (call) return call.descriptor.endsWith('V') && call.name !== '<init>';
    // A method reference tests its receiver for null within an expression.
    if (instruction.name.startsWith('pop')) return !/^(requireNonNull|getClass)$/.test(called(before)?.name ?? '');
    return isReturn(instruction) || /^([ilfda]store|put(field|static)|athrow)/.test(instruction.name);
  };
  const statements: Instruction[][] = [[]];
  for (const [position, instruction] of code.entries()) {
    statements.at(-1)?.push(instruction);
    if (isLast(instruction, code[position - 1])) statements.push([]);
  }
  return statements;
}

function loadedBy(statement: Statement, before = Infinity): number[] {
  return statement.flatMap(({ name, slot = 0, index }) => (name.startsWith('aload') && index < before ? slot : []));
}

function holding(statements: readonly Statement[], index: number): number {
  return statements.findIndex((statement) => statement.some((instruction) => instruction.index === index));
}

/** The variables that the statement at this offset has read so far. */
export async function slotsUsedAt(method: MethodMirror, index: number): Promise<number[]> {
  const statements = await statementsOf(method);
  return loadedBy(statements[holding(statements, index)] ?? [], index);
}

/**
 * How what was made at offset `from` takes part in the statement at `to`: it is the `same` statement, or that reads a
 * variable which was given the object `itself` or something `derived` from it. `firstLocal` is the first slot that no
 * caller has filled. Only code after offset `since` counts as one round of a loop.
 */
export async function wayBetween(
  method: MethodMirror,
  { from, to, since, firstLocal }: { from: number; to: number; since: number; firstLocal: number },
): Promise<'same' | 'itself' | 'derived' | undefined> {
  const statements = await statementsOf(method);
  const [first, last] = [holding(statements, from), holding(statements, to)];
  if (first === last) return 'same';
  const made = statements[first] ?? [];
  const kept = made.at(-1);
  const calls = made.filter((each) => isInvoke(each) && each.index > from && each.name !== 'invokespecial');
  const way = calls.length === 0 ? 'itself' : 'derived';
  const skips = ({ index, targets }: Instruction): boolean =>
    index < from && targets.some((target) => target > (kept?.index ?? 0) && target <= to);
  const mayBeSkipped = statements.flat().some(skips);
  if (kept?.name.startsWith('put')) {
    const isRead = statements[last]?.some(({ name, constant }) => name.startsWith('get') && constant === kept.constant);
    return isRead && last === first + 1 && !mayBeSkipped ? way : undefined;
  }
  // As in `if (task == null) task = …`, the variable may still have an older one.
  const givesOlder = (statement: Statement): boolean =>
    statement.at(-1)?.name.startsWith('astore') === true &&
    statement.at(-1)?.slot === kept?.slot &&
    !statement.some(({ name }) => /^(invokedynamic|new|aconst_null)$/.test(name));
  if (mayBeSkipped && statements.slice(0, last).some(givesOlder)) return undefined;
  // A collection that outlives the round may hold what an earlier round has made.
  const repeats = statements
    .flat()
    .some(({ index, targets }) => index > from && targets.some((target) => target <= since));
  const slots = new Set<number>();
  for (const [position, statement] of statements.slice(first, last).entries()) {
    const hasIt = position === 0 || loadedBy(statement).some((slot) => slots.has(slot));
    const [start, end] = [statement[0], statement.at(-1)];
    if (end?.name.startsWith('astore')) slots[hasIt ? 'add' : 'delete'](end.slot ?? 0);
    else if (hasIt && !repeats && start?.name.startsWith('aload') && (start.slot ?? 0) >= firstLocal)
      slots.add(start.slot ?? 0);
  }
  return loadedBy(statements[last] ?? [], to).some((slot) => slots.has(slot)) ? way : undefined;
}
