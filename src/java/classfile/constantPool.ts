import type { ByteReader } from '../../util/bytes';
import { typeName } from '../descriptors';
import { primitiveLiteral, stringLiteral } from '../literals';
import type { Primitive } from '../primitives';
import { decodeJavaString } from '../wtf8';

export const ConstantTag = {
  utf8: 1,
  int: 3,
  float: 4,
  long: 5,
  double: 6,
  class: 7,
  string: 8,
  field: 9,
  method: 10,
  interfaceMethod: 11,
  nameAndType: 12,
  methodHandle: 15,
  methodType: 16,
  dynamic: 17,
  invokeDynamic: 18,
  module: 19,
  package: 20,
} as const;

interface Entry {
  readonly tag: number;
  readonly text?: string;
  readonly number?: Primitive;
  readonly first?: number;
  readonly second?: number;
}

export interface MemberReference {
  /** Empty for a dynamic call site, which has no class. */
  readonly className: string;
  readonly name: string;
  readonly descriptor: string;
}

/** A constant pool (JVMS 4.4), from a class file or from the running VM. */
export class ConstantPool {
  private readonly entries: (Entry | undefined)[] = [undefined];
  /** Thousands of entries can share one long text, and a copy for each would fill the memory. */
  private readonly classNamesByText = new Map<number | undefined, string>();

  constructor(input: ByteReader, count: number) {
    while (this.entries.length < count) {
      const entry = readEntry(input);
      this.entries.push(entry);
      if (entry.tag === ConstantTag.long || entry.tag === ConstantTag.double) this.entries.push(undefined);
    }
  }

  utf8(index: number | undefined): string {
    return this.entry(index, ConstantTag.utf8).text ?? '';
  }

  className(index: number | undefined): string {
    const { first } = this.entry(index, ConstantTag.class);
    const name = this.utf8(first);
    const known = this.classNamesByText.get(first) ?? typeName(name.startsWith('[') ? name : `L${name};`);
    this.classNamesByText.set(first, known);
    return known;
  }

  moduleName(index: number): string {
    return this.utf8(this.entry(index, ConstantTag.module).first);
  }

  /** Every class that the code mentions, which includes all its nested classes. */
  classNames(): string[] {
    return this.entries.flatMap((entry, index) => (entry?.tag === ConstantTag.class ? [this.className(index)] : []));
  }

  /** Whether a name, a descriptor or a string passes the test. */
  hasText(test: (text: string) => boolean): boolean {
    return this.entries.some((entry) => entry?.text !== undefined && test(entry.text));
  }

  strings(): string[] {
    return this.entries.flatMap((entry) => (entry?.tag === ConstantTag.string ? [this.utf8(entry.first)] : []));
  }

  member(index: number): MemberReference {
    const { field, method, interfaceMethod, dynamic, invokeDynamic } = ConstantTag;
    const { tag, first, second } = this.entry(index, field, method, interfaceMethod, dynamic, invokeDynamic);
    const nameAndType = this.entry(second, ConstantTag.nameAndType);
    const className = tag === dynamic || tag === invokeDynamic ? '' : this.className(first);
    return { className, name: this.utf8(nameAndType.first), descriptor: this.utf8(nameAndType.second) };
  }

  /** The place of a dynamic call's entry in the attribute BootstrapMethods. */
  bootstrapOf(index: number | undefined): number {
    return this.entry(index, ConstantTag.invokeDynamic).first ?? 0;
  }

  /** The constant as a bytecode listing shows it. */
  describe(index: number): string {
    const { tag, number, first, second } = this.entry(index, ...Object.values(ConstantTag));
    if (number) return primitiveLiteral(number);
    if (tag === ConstantTag.class) return this.className(index);
    if (tag === ConstantTag.string) return stringLiteral(this.utf8(first));
    if (tag === ConstantTag.methodType) return this.utf8(first);
    const { className, name, descriptor } = this.member(tag === ConstantTag.methodHandle ? (second ?? 0) : index);
    return `${className && `${className}.`}${name}:${descriptor}`;
  }

  private entry(index: number | undefined, ...tags: number[]): Entry {
    const entry = this.entries[index ?? 0];
    if (!entry || !tags.includes(entry.tag)) throw new RangeError(`constant #${index} is missing or of the wrong kind`);
    return entry;
  }
}

function readEntry(input: ByteReader): Entry {
  const tag = input.u1();
  switch (tag) {
    case ConstantTag.utf8:
      return { tag, text: decodeJavaString(input.bytes(input.u2())) };
    case ConstantTag.int:
      return { tag, number: { tag: 'I', value: input.s4() } };
    case ConstantTag.float:
      return { tag, number: { tag: 'F', value: input.f4() } };
    case ConstantTag.long:
      return { tag, number: { tag: 'J', value: input.s8() } };
    case ConstantTag.double:
      return { tag, number: { tag: 'D', value: input.f8() } };
    case ConstantTag.methodHandle:
      return { tag, first: input.u1(), second: input.u2() };
    case ConstantTag.class:
    case ConstantTag.string:
    case ConstantTag.methodType:
    case ConstantTag.module:
    case ConstantTag.package:
      return { tag, first: input.u2() };
    case ConstantTag.field:
    case ConstantTag.method:
    case ConstantTag.interfaceMethod:
    case ConstantTag.nameAndType:
    case ConstantTag.dynamic:
    case ConstantTag.invokeDynamic:
      return { tag, first: input.u2(), second: input.u2() };
    default:
      throw new RangeError(`unknown constant tag ${tag}`);
  }
}
