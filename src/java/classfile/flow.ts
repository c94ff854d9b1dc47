// Control flow within a method. JDWP gives no exception tables, so handlers are told by nothing else leading to them.
import { isReturn, type Instruction } from './bytecode';

export function successors(instruction: Instruction): readonly number[] {
  const fallsThrough = !isReturn(instruction) && !/^(goto|athrow|ret$|\w+switch)/.test(instruction.name);
  return fallsThrough ? [instruction.next, ...instruction.targets] : instruction.targets;
}

/** The instructions that can run from `starts` on, without passing one at an offset in `barriers`. */
export function reachable(
  code: readonly Instruction[],
  starts: readonly number[],
  barriers: readonly number[] = [],
): Set<Instruction> {
  const byIndex = new Map(code.map((instruction) => [instruction.index, instruction]));
  const reached = new Set<Instruction>();
  const waiting = [...starts];
  for (let index = waiting.pop(); index !== undefined; index = waiting.pop()) {
    const instruction = byIndex.get(index);
    if (!instruction || reached.has(instruction) || barriers.includes(index)) continue;
    reached.add(instruction);
    waiting.push(...successors(instruction));
  }
  return reached;
}

/** Where the method's exception handlers start. */
export function handlersOf(code: readonly Instruction[]): Instruction[] {
  const entered = new Set([0, ...code.flatMap(successors)]);
  return code.filter(({ index }) => !entered.has(index));
}

export function hasLoop(code: readonly Instruction[]): boolean {
  return code.some(({ index, targets }) => targets.some((target) => target <= index));
}

/** `finally`, `synchronized` and try-with-resources rethrow. A handler that may go on normally swallows. */
export type HandlerKind = 'rethrows' | 'wraps' | 'swallows';

export function handlerKind(code: readonly Instruction[], handler: Instruction): HandlerKind {
  const body = [...reachable(code, [handler.index])];
  if (body.some(isReturn) || body.some(({ index }) => index < handler.index)) return 'swallows';
  const throwsCaught = (athrow: Instruction): boolean => {
    const before = code[code.indexOf(athrow) - 1];
    return (
      handler.name.startsWith('astore') && before?.name.startsWith('aload') === true && before.slot === handler.slot
    );
  };
  const throws = body.filter(({ name }) => name === 'athrow');
  return throws.length === 0 ? 'swallows' : throws.every(throwsCaught) ? 'rethrows' : 'wraps';
}
