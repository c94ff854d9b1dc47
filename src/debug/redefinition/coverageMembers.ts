// JaCoCo's agent adds members to each class that it sees loaded, but not at a redefinition, which must keep them.
import type { ClassMember } from '../../java/classfile/classFile';
import { ConstantPool } from '../../java/classfile/constantPool';
import { ByteReader } from '../../util/bytes';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { NewClass } from './classFiles';

const POOL_AT = 8;
const RETURN = Buffer.of(0xb1);
/** `return new boolean[32767]`. A frame that has just entered the old code may still ask for its counters. */
const RETURN_COUNTERS = Buffer.of(0x11, 0x7f, 0xff, 0xbc, 4, 0xb0);
const MAX_LOCALS = 3;

export function isForCoverage({ name }: ClassMember): boolean {
  return name === '$jacocoData' || name === '$jacocoInit';
}

/** The class file, with a stand-in for each such member of `type`. The new code counts nothing. */
export async function withCoverageMembers(type: TypeMirror, { bytes, shape }: NewClass): Promise<Buffer> {
  const [fields, methods] = await Promise.all([type.fields(), type.methods()]);
  const isLacking = ({ name }: ClassMember): boolean =>
    ![...shape.fields, ...shape.methods].some((each) => each.name === name);
  const newFields = fields.filter((field) => isForCoverage(field) && isLacking(field));
  // An interface gets a static initializer with the field.
  const isByAgent = (method: ClassMember): boolean =>
    isForCoverage(method) || (method.name === '<clinit>' && newFields.length > 0);
  const newMethods = methods.filter((method) => isByAgent(method) && isLacking(method));
  return newFields.length + newMethods.length === 0 ? bytes : withMembers(bytes, newFields, newMethods);
}

function withMembers(bytes: Buffer, fields: readonly ClassMember[], methods: readonly ClassMember[]): Buffer {
  const input = new ByteReader(bytes);
  input.take(POOL_AT);
  const poolSize = input.u2();
  new ConstantPool(input, poolSize);
  const pool = bytes.subarray(POOL_AT + 2, input.offset);
  const head = input.bytes(6 + 2 + 2 * bytes.readUInt16BE(input.offset + 6));
  const extended = (added: readonly Buffer[]): Buffer => {
    const count = input.u2();
    const start = input.offset;
    for (let left = count; left > 0; left--) {
      input.take(6);
      for (let attributes = input.u2(); attributes > 0; attributes--) {
        input.take(2);
        input.take(input.s4());
      }
    }
    return Buffer.concat([shorts(count + added.length), bytes.subarray(start, input.offset), ...added]);
  };

  const texts: string[] = [];
  const indexOf = (text: string): number => poolSize + texts.push(text) - 1;
  const declared = ({ modifiers, name, signature }: ClassMember, attributes: number): Buffer =>
    shorts(modifiers & 0xffff, indexOf(name), indexOf(signature), attributes);
  const withCode = (method: ClassMember): Buffer => {
    const code = method.name === '<clinit>' ? RETURN : RETURN_COUNTERS;
    const start = shorts(indexOf('Code'), 0, code.length + 12, 1, MAX_LOCALS, 0, code.length);
    return Buffer.concat([declared(method, 1), start, code, shorts(0, 0)]);
  };
  const members = [extended(fields.map((field) => declared(field, 0))), extended(methods.map(withCode))];
  return Buffer.concat([
    bytes.subarray(0, POOL_AT),
    shorts(poolSize + texts.length),
    pool,
    ...texts.flatMap((text) => [Buffer.of(1), shorts(text.length), Buffer.from(text)]),
    head,
    ...members,
    bytes.subarray(input.offset),
  ]);
}

function shorts(...values: number[]): Buffer {
  return Buffer.from(values.flatMap((value) => [value >> 8, value & 0xff]));
}
