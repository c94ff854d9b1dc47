import { ByteReader } from '../../util/bytes';
import { MNEMONICS } from './opcodes';

export interface Instruction {
  readonly index: number;
  /** The index of the instruction after it. */
  readonly next: number;
  readonly name: string;
  /** The offsets that it may jump to. A switch has its default last. */
  readonly targets: readonly number[];
  /** An index into the constant pool. */
  readonly constant?: number;
  readonly slot?: number;
  /** Literal operands, or the keys of a switch. */
  readonly numbers?: readonly number[];
}

const LOCAL_ACCESS = /^(?:[ilfda](?:load|store)|ret)(?:_(\d))?$/;
const USES_POOL = /^(ldc2?_w|(get|put)(static|field)|invoke.*|new|anewarray|checkcast|instanceof|multianewarray)$/;
const THROWS = /^(.a(load|store)|[il](div|rem)|newarray|arraylength|athrow|monitor.*)$/;

/** Throws a RangeError if the bytes are not whole instructions. */
export function decodeInstructions(code: Buffer): Instruction[] {
  const input = new ByteReader(code);
  const instructions: Instruction[] = [];
  while (input.remaining > 0) {
    const index = input.offset;
    const first = MNEMONICS[input.u1()];
    const name = first === 'wide' ? MNEMONICS[input.u1()] : first;
    if (!name) throw new RangeError(`unknown opcode at offset ${index}`);
    instructions.push({
      index,
      name,
      targets: [],
      ...readOperands(input, name, index, first === 'wide'),
      next: input.offset,
    });
  }
  return instructions;
}

function readOperands(input: ByteReader, name: string, index: number, isWide: boolean): Partial<Instruction> {
  const slot = (): number => (isWide ? input.u2() : input.u1());
  const local = LOCAL_ACCESS.exec(name);
  if (local) return { slot: local[1] ? Number(local[1]) : slot() };
  if (/^(if|goto|jsr)/.test(name)) return { targets: [index + (name.endsWith('_w') ? input.s4() : input.s2())] };
  if (name.endsWith('switch')) return readSwitch(input, name, index);
  if (USES_POOL.test(name)) {
    const constant = input.u2();
    if (name === 'invokeinterface' || name === 'invokedynamic') input.take(2);
    return { constant, numbers: name === 'multianewarray' ? [input.u1()] : undefined };
  }
  switch (name) {
    case 'ldc':
      return { constant: input.u1() };
    case 'bipush':
    case 'newarray':
      return { numbers: [input.s1()] };
    case 'sipush':
      return { numbers: [input.s2()] };
    case 'iinc':
      return { slot: slot(), numbers: [isWide ? input.s2() : input.s1()] };
    default:
      return {};
  }
}

function readSwitch(input: ByteReader, name: string, index: number): Partial<Instruction> {
  input.take(3 - (index % 4));
  const otherwise = index + input.s4();
  const low = name === 'tableswitch' ? input.s4() : undefined;
  const count = low === undefined ? input.s4() : input.s4() - low + 1;
  if (count < 0 || count > input.remaining) throw new RangeError(`switch at offset ${index} runs past the code`);
  const cases = Array.from({ length: count }, (_, at) => ({
    key: low === undefined ? input.s4() : low + at,
    target: index + input.s4(),
  }));
  return { numbers: cases.map(({ key }) => key), targets: [...cases.map(({ target }) => target), otherwise] };
}

export function isReturn({ name }: Instruction): boolean {
  return name.endsWith('return');
}

export function mayThrow({ name, constant }: Instruction): boolean {
  return constant !== undefined || THROWS.test(name);
}

export function isInvoke({ name }: Instruction): boolean {
  return name.startsWith('invoke');
}
