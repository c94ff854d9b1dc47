// Writes a class with one method. Its version is 49, the last whose verifier needs no stack map frames.
import { CLASS_MAGIC } from '../../java/classfile/classFile';
import { ConstantTag } from '../../java/classfile/constantPool';
import { MNEMONICS } from '../../java/classfile/opcodes';
import { Access } from '../../java/descriptors';
import type { Primitive } from '../../java/primitives';
import { encodeModifiedUtf8 } from '../../java/wtf8';
import { ByteWriter } from '../../util/bytes';
import { required, UserError } from '../../util/errors';

const VERSION = 49;
/** Jumps have 16 bits with a sign. */
const MAX_CODE = 32_000;
const MAX_STACK = 2000;

interface Method {
  readonly name: string;
  readonly descriptor: string;
  readonly locals: number;
}

export function tooLarge(): UserError {
  return new UserError('The lambda is too large to compile. Split it up.');
}

export class Assembler {
  private readonly pool = new ByteWriter();
  private readonly indexes = new Map<string, number>();
  private poolSize = 1;
  private readonly code = new ByteWriter();
  private readonly places = new Map<symbol, number>();
  private readonly jumps: { from: number; to: symbol }[] = [];
  private readonly handlers: symbol[][] = [];
  private instructions = 0;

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
    if (typeof value === 'string') return this.withIndex('ldc_w', this.entry(ConstantTag.string, this.utf8(value)));
    const bytes = new ByteWriter();
    if (value.tag === 'J') bytes.u1(ConstantTag.long).s8(value.value);
    else if (value.tag === 'D') bytes.u1(ConstantTag.double).f8(value.value);
    else if (value.tag === 'F') bytes.u1(ConstantTag.float).f4(value.value);
    else bytes.u1(ConstantTag.int).s4(Number(value.value));
    const isWide = value.tag === 'J' || value.tag === 'D';
    return this.withIndex(isWide ? 'ldc2_w' : 'ldc_w', this.add(bytes, isWide ? 2 : 1));
  }

  withClass(name: string, className: string): this {
    return this.withIndex(name, this.classEntry(className));
  }

  member(
    name: 'invokevirtual' | 'invokestatic' | 'invokespecial' | 'getfield',
    owner: string,
    member: string,
    descriptor: string,
  ): this {
    const tag = name === 'getfield' ? ConstantTag.field : ConstantTag.method;
    return this.withIndex(name, this.memberEntry(tag, owner, member, descriptor));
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

  /** Inner ranges must be added first. */
  catchAll(start: symbol, end: symbol, handler: symbol): void {
    this.handlers.push([start, end, handler]);
  }

  classFile(className: string, superclass: string, method: Method): Buffer {
    if (this.code.length > MAX_CODE) throw tooLarge();
    const offsetOf = (label: symbol): number => required(this.places.get(label), 'label');
    const code = this.code.toBuffer();
    for (const { from, to } of this.jumps) code.writeInt16BE(offsetOf(to) - from, from + 1);
    const opcode = (name: string): number => MNEMONICS.indexOf(name);
    const constructor = new ByteWriter()
      .u1(opcode('aload_0'))
      .u1(opcode('invokespecial'))
      .u2(this.memberEntry(ConstantTag.method, superclass, '<init>', '()V'))
      .u1(opcode('return'));

    const body = new ByteWriter()
      .u2(Access.public)
      .u2(this.classEntry(className))
      .u2(this.classEntry(superclass))
      .u2(0)
      .u2(0)
      .u2(2);
    const write = ({ name, descriptor, locals }: Method, bytes: Buffer, handlers: readonly symbol[][]): void => {
      // No instruction pushes more than two slots.
      const attribute = new ByteWriter()
        .u2(Math.min(2 * this.instructions, MAX_STACK))
        .u2(locals)
        .s4(bytes.length)
        .bytes(bytes)
        .u2(handlers.length);
      for (const labels of handlers) for (const word of [...labels.map(offsetOf), 0]) attribute.u2(word);
      body
        .u2(Access.public)
        .u2(this.utf8(name))
        .u2(this.utf8(descriptor))
        .u2(1)
        .u2(this.utf8('Code'))
        .s4(attribute.u2(0).length)
        .bytes(attribute.toBuffer());
    };
    write({ name: '<init>', descriptor: '()V', locals: 1 }, constructor.toBuffer(), []);
    write(method, code, this.handlers);
    return new ByteWriter()
      .s4(CLASS_MAGIC)
      .u2(0)
      .u2(VERSION)
      .u2(this.poolSize)
      .bytes(this.pool.toBuffer())
      .bytes(body.u2(0).toBuffer())
      .toBuffer();
  }

  private withIndex(name: string, index: number): this {
    this.op(name).code.u2(index);
    return this;
  }

  private classEntry(className: string): number {
    return this.entry(ConstantTag.class, this.utf8(className));
  }

  private memberEntry(tag: number, owner: string, name: string, descriptor: string): number {
    return this.entry(
      tag,
      this.classEntry(owner),
      this.entry(ConstantTag.nameAndType, this.utf8(name), this.utf8(descriptor)),
    );
  }

  private utf8(text: string): number {
    const bytes = encodeModifiedUtf8(text);
    if (bytes.length > 0xffff) throw new UserError('A string in the lambda is too long for a class file.');
    return this.add(new ByteWriter().u1(ConstantTag.utf8).u2(bytes.length).bytes(bytes));
  }

  private entry(tag: number, ...references: number[]): number {
    return this.add(references.reduce((bytes, index) => bytes.u2(index), new ByteWriter().u1(tag)));
  }

  private add(entry: ByteWriter, slots = 1): number {
    const key = entry.toBuffer().toString('latin1');
    const known = this.indexes.get(key);
    if (known) return known;
    this.indexes.set(key, this.poolSize);
    this.pool.bytes(entry.toBuffer());
    return (this.poolSize += slots) - slots;
  }
}
