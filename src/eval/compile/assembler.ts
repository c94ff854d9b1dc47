// Writes the code of one method.
import { ConstantTag } from '../../java/classfile/constantPool';
import { MNEMONICS } from '../../java/classfile/opcodes';
import { parseMethodDescriptor, slotsOf } from '../../java/descriptors';
import { isPrimitiveTag, PRIMITIVES, type Primitive } from '../../java/primitives';
import { ByteWriter } from '../../util/bytes';
import { required, UserError } from '../../util/errors';
import type { Attributes, ClassWriter } from './classWriter';

/** Jumps have 16 bits with a sign. */
const MAX_CODE = 32_000;
const MAX_STACK = 2000;
/** JVMS 4.7.4 */
const [ONE_ON_STACK_FRAME, OBJECT_ITEM] = [247, 7];

type MemberInstruction =
  `invoke${'virtual' | 'static' | 'special' | 'interface'}` | `${'get' | 'put'}${'field' | 'static'}`;

export function tooLarge(): UserError {
  return new UserError('The lambda is too large to compile. Split it up.');
}

/** The letter with which the JVM's instructions for this type start. */
export function prefixFor(descriptor: string): string {
  return descriptor.length > 1
    ? 'a'
    : (({ J: 'l', F: 'f', D: 'd', V: '' } as Record<string, string>)[descriptor] ?? 'i');
}

/** How an instruction names the class of this descriptor. */
export function internalName(descriptor: string): string {
  return descriptor.startsWith('L') ? descriptor.slice(1, -1) : descriptor;
}

export class Assembler {
  private readonly pool = this.owner.pool;
  private readonly code = new ByteWriter();
  private readonly places = new Map<symbol, number>();
  private readonly jumps: { from: number; to: symbol }[] = [];
  private readonly handlers: symbol[][] = [];
  private readonly frames: { offset: number; className: string }[] = [];
  private instructions = 0;

  constructor(private readonly owner: ClassWriter) {}

  op(...names: string[]): this {
    for (const name of names) {
      const opcode = MNEMONICS.indexOf(name);
      this.code.u1(required(opcode < 0 ? undefined : opcode, `opcode ${name}`));
      this.instructions++;
    }
    return this;
  }

  variable(name: string, slot: number): this {
    this.op('wide', name).code.u2(slot);
    return this;
  }

  push(value: Primitive | string | number): this {
    if (typeof value === 'number') return this.push({ tag: 'I', value });
    const isWide = typeof value !== 'string' && slotsOf(value.tag) === 2;
    return this.withIndex(isWide ? 'ldc2_w' : 'ldc_w', this.pool.constant(value));
  }

  withClass(name: string, className: string): this {
    return this.withIndex(name, this.pool.class(className));
  }

  member(name: MemberInstruction, owner: string, member: string, descriptor: string): this {
    const isInterface = name === 'invokeinterface';
    const tag = isInterface
      ? ConstantTag.interfaceMethod
      : descriptor.startsWith('(')
        ? ConstantTag.method
        : ConstantTag.field;
    this.withIndex(name, this.pool.member(tag, owner, member, descriptor));
    if (isInterface)
      this.code.u1(parseMethodDescriptor(descriptor).parameters.reduce((sum, each) => sum + slotsOf(each), 1)).u1(0);
    return this;
  }

  /** Nothing happens to a reference. */
  box(descriptor: string): this {
    if (!isPrimitiveTag(descriptor)) return this;
    const box = PRIMITIVES[descriptor].box.replaceAll('.', '/');
    return this.member('invokestatic', box, 'valueOf', `(${descriptor})L${box};`);
  }

  unbox(descriptor: string): this {
    if (!isPrimitiveTag(descriptor)) return this;
    const box = PRIMITIVES[descriptor].box.replaceAll('.', '/');
    return this.withClass('checkcast', box).member(
      'invokevirtual',
      box,
      `${PRIMITIVES[descriptor].name}Value`,
      `()${descriptor}`,
    );
  }

  newIntArray(): this {
    this.op('newarray').code.u1(10);
    return this;
  }

  jump(name: string, to: symbol): this {
    this.jumps.push({ from: this.code.length, to });
    return this.withIndex(name, 0);
  }

  mark(label = Symbol()): symbol {
    this.places.set(label, this.code.length);
    return label;
  }

  /** For the verifier of newer class files: here, the variables are as at the start, and one object is on the stack. */
  frameWith(className: string): void {
    this.frames.push({ offset: this.code.length, className });
  }

  /** Inner ranges must be added first. */
  catchAll(start: symbol, end: symbol, handler: symbol): void {
    this.handlers.push([start, end, handler]);
  }

  finish(locals: number): Attributes {
    if (this.code.length > MAX_CODE) throw tooLarge();
    const offsetOf = (label: symbol): number => required(this.places.get(label), 'label');
    const code = this.code.toBuffer();
    for (const { from, to } of this.jumps) code.writeInt16BE(offsetOf(to) - from, from + 1);
    // No instruction pushes more than two slots.
    const content = new ByteWriter().u2(Math.min(2 * this.instructions, MAX_STACK)).u2(locals);
    content.s4(code.length).bytes(code).u2(this.handlers.length);
    for (const labels of this.handlers) for (const word of [...labels.map(offsetOf), 0]) content.u2(word);
    const frames = new ByteWriter().u2(this.frames.length);
    for (const [position, { offset, className }] of this.frames.entries()) {
      const distance = offset - (this.frames[position - 1]?.offset ?? -1) - 1;
      frames.u1(ONE_ON_STACK_FRAME).u2(distance).u1(OBJECT_ITEM).u2(this.pool.class(className));
    }
    const own = this.owner.attributes({ StackMapTable: this.frames.length > 0 ? frames : undefined });
    return { Code: content.bytes(own.toBuffer()) };
  }

  private withIndex(name: string, index: number): this {
    this.op(name).code.u2(index);
    return this;
  }
}
