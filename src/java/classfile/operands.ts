// Follows a value on the operand stack, which JDWP cannot read, to the call that takes it.
import { parseMethodDescriptor, slotsOf } from '../descriptors';
import type { Instruction } from './bytecode';
import type { ConstantPool } from './constantPool';

export interface Use {
  readonly call: Instruction;
  /** The local variable in which the called method gets the value. */
  readonly slot: number;
}

type Effect = readonly [popped: number, pushed: number];

const sizeOf = (type: string | undefined): number => (type === 'l' || type === 'd' ? 2 : 1);

/** In slots. The first pattern that fits counts. What is not here does not occur among a call's arguments. */
const EFFECTS: readonly (readonly [RegExp, (first?: string, second?: string) => Effect])[] = [
  [/^(?:nop|goto|goto_w|iinc|checkcast)$/, () => [0, 0]],
  [/^(?:bipush|sipush|ldc|ldc_w|new|dup)$/, () => [0, 1]],
  [/^(?:ldc2_w|dup2)$/, () => [0, 2]],
  [/^([ilfda])(?:const_|load)/, (type) => [0, sizeOf(type)]],
  [/^([ilfda])store/, (type) => [sizeOf(type), 0]],
  [/^([ilfdabcs])aload$/, (type) => [2, sizeOf(type)]],
  [/^([ilfdabcs])astore$/, (type) => [2 + sizeOf(type), 0]],
  [/^([il])u?sh[lr]$/, (type) => [sizeOf(type) + 1, sizeOf(type)]],
  [/^([ilfd])(?:add|sub|mul|div|rem|and|or|xor)$/, (type) => [2 * sizeOf(type), sizeOf(type)]],
  [/^([ilfd])neg$/, (type) => [sizeOf(type), sizeOf(type)]],
  [/^([ilfd])2([ilfdbcs])$/, (from, to) => [sizeOf(from), sizeOf(to)]],
  [/^([lfd])cmp/, (type) => [2 * sizeOf(type), 1]],
  [/^(?:if_|pop2$)/, () => [2, 0]],
  [/^(?:if|pop$)/, () => [1, 0]],
  [/^(?:a?newarray|arraylength|instanceof)$/, () => [1, 1]],
  [/^swap$/, () => [2, 2]],
];

function effectOf({ name, constant = 0 }: Instruction, pool: ConstantPool): Effect | undefined {
  const receiver = /static|dynamic/.test(name) ? 0 : 1;
  if (name.startsWith('get')) return [receiver, slotsOf(pool.member(constant).descriptor)];
  if (name.startsWith('put')) return [receiver + slotsOf(pool.member(constant).descriptor), 0];
  if (name.startsWith('invoke')) {
    const { parameters, returns } = parseMethodDescriptor(pool.member(constant).descriptor);
    return [parameters.reduce((sum, each) => sum + slotsOf(each), receiver), slotsOf(returns)];
  }
  for (const [pattern, effect] of EFFECTS) {
    const match = pattern.exec(name);
    if (match) return effect(match[1], match[2]);
  }
  return undefined;
}

/** The call that takes the reference which `maker` leaves on top of the stack. Undefined if anything else takes it. */
export function useOf(code: readonly Instruction[], pool: ConstantPool, maker: Instruction): Use | undefined {
  let [above, next] = [0, maker.next];
  for (const instruction of code) {
    if (instruction.index !== next) continue;
    const effect = effectOf(instruction, pool);
    if (!effect) return undefined;
    const [popped, pushed] = effect;
    if (popped > above)
      return /^invoke(?!dynamic)/.test(instruction.name) ? { call: instruction, slot: popped - above - 1 } : undefined;
    above += pushed - popped;
    // All branches of an expression end with the same stack, so one of them will do.
    next = instruction.name.startsWith('goto') ? (instruction.targets[0] ?? -1) : instruction.next;
  }
  return undefined;
}
