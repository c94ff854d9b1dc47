import { ConstantTag } from '../../java/classfile/constantPool';
import type { Primitive } from '../../java/primitives';
import { encodeModifiedUtf8 } from '../../java/wtf8';
import { ByteWriter } from '../../util/bytes';
import { UserError } from '../../util/errors';

/** Builds a constant pool (JVMS 4.4). Each method gives the index of its entry. */
export class PoolWriter {
  private readonly entries = new ByteWriter();
  private readonly indexes = new Map<string, number>();
  private size = 1;

  utf8(text: string): number {
    const bytes = encodeModifiedUtf8(text);
    if (bytes.length > 0xffff) throw new UserError('A string in the lambda is too long for a class file.');
    return this.add(new ByteWriter().u1(ConstantTag.utf8).u2(bytes.length).bytes(bytes));
  }

  constant(value: Primitive | string): number {
    if (typeof value === 'string') return this.entry(ConstantTag.string, this.utf8(value));
    const bytes = new ByteWriter();
    if (value.tag === 'J') bytes.u1(ConstantTag.long).s8(value.value);
    else if (value.tag === 'D') bytes.u1(ConstantTag.double).f8(value.value);
    else if (value.tag === 'F') bytes.u1(ConstantTag.float).f4(value.value);
    else bytes.u1(ConstantTag.int).s4(Number(value.value));
    return this.add(bytes, value.tag === 'J' || value.tag === 'D' ? 2 : 1);
  }

  class(className: string): number {
    return this.entry(ConstantTag.class, this.utf8(className));
  }

  member(tag: number, owner: string, name: string, descriptor: string): number {
    const nameAndType = this.entry(ConstantTag.nameAndType, this.utf8(name), this.utf8(descriptor));
    return this.entry(tag, this.class(owner), nameAndType);
  }

  writeTo(output: ByteWriter): ByteWriter {
    return output.u2(this.size).bytes(this.entries.toBuffer());
  }

  private entry(tag: number, ...references: number[]): number {
    return this.add(references.reduce((bytes, index) => bytes.u2(index), new ByteWriter().u1(tag)));
  }

  private add(entry: ByteWriter, slots = 1): number {
    const key = entry.toBuffer().toString('latin1');
    const known = this.indexes.get(key);
    if (known) return known;
    this.indexes.set(key, this.size);
    this.entries.bytes(entry.toBuffer());
    return (this.size += slots) - slots;
  }
}
