// A class file with its attributes, for comparing the code of two versions.
import { ByteReader } from '../../util/bytes';
import type { ClassMember } from './classFile';
import { ConstantPool } from './constantPool';

export type Attributes = ReadonlyMap<string, Buffer>;

export interface MemberParts extends ClassMember {
  readonly attributes: Attributes;
}

export interface ClassParts {
  readonly pool: ConstantPool;
  readonly modifiers: number;
  readonly fields: readonly MemberParts[];
  readonly methods: readonly MemberParts[];
  readonly attributes: Attributes;
  /** The text of each, since a dynamic call has its constants apart from the code. */
  readonly bootstraps: readonly string[];
}

export function partsOf(bytes: Buffer): ClassParts {
  const input = new ByteReader(bytes.subarray(8));
  const pool = new ConstantPool(input, input.u2());
  const modifiers = input.u2();
  input.take(4);
  input.take(2 * input.u2());
  const member = (): MemberParts => ({
    modifiers: input.u2(),
    name: pool.utf8(input.u2()),
    signature: pool.utf8(input.u2()),
    attributes: attributesIn(input, pool),
  });
  const [fields, methods] = [tableIn(input, member), tableIn(input, member)];
  const attributes = attributesIn(input, pool);
  const bootstraps = tableOf(attributes.get('BootstrapMethods'), (each) =>
    [each.u2(), ...tableIn(each, () => each.u2())].map((index) => pool.describe(index)).join(),
  );
  return { pool, modifiers, fields, methods, attributes, bootstraps };
}

export function attributesIn(input: ByteReader, pool: ConstantPool): Attributes {
  return new Map(tableIn(input, () => [pool.utf8(input.u2()), input.bytes(input.s4())]));
}

export function tableIn<T>(input: ByteReader, read: () => T): T[] {
  return Array.from({ length: input.u2() }, read);
}

export function tableOf<T>(attribute: Buffer | undefined, read: (input: ByteReader) => T): T[] {
  const input = attribute && new ByteReader(attribute);
  return input ? tableIn(input, () => read(input)) : [];
}
