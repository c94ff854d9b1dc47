import type { Instruction } from './bytecode';
import type { ConstantPool } from './constantPool';

const ARRAY_TYPES = ['boolean', 'char', 'float', 'double', 'byte', 'short', 'int', 'long'];

interface Local {
  readonly name: string;
  readonly slot: number;
  readonly start: number;
  readonly length: number;
}

/** An instruction as javap writes it, with constants and variables by name. */
export function instructionText(
  { name, index, next, targets, constant, slot, numbers = [] }: Instruction,
  pool?: ConstantPool,
  locals: readonly Local[] = [],
): string {
  if (name === 'newarray') return `${name} ${ARRAY_TYPES[(numbers[0] ?? 0) - 4]}`;
  if (name.endsWith('switch'))
    return `${name} { ${targets.map((target, at) => `${numbers[at] ?? 'default'}: ${target}`).join(', ')} }`;
  // A variable comes into scope after the instruction that first stores it.
  const local = locals.find((each) => each.slot === slot && each.start <= next && index < each.start + each.length);
  const operands = [
    ...(constant === undefined ? [] : [pool?.describe(constant) ?? `#${constant}`]),
    ...(slot === undefined || /_\d$/.test(name) ? [] : [slot]),
    ...numbers,
    ...targets,
  ];
  return [name, operands.join(', '), local && `// ${local.name}`].filter(Boolean).join(' ');
}
