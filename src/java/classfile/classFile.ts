import { ByteReader } from '../../util/bytes';
import { ConstantPool } from './constantPool';
import { Access } from '../descriptors';

export interface ClassMember {
  readonly name: string;
  readonly signature: string;
  readonly modifiers: number;
}

/** The shape of a class, as its class file (JVMS 4) gives it. */
export interface ClassFile {
  readonly name: string;
  readonly superclass: string | undefined;
  readonly interfaces: readonly string[];
  readonly fields: readonly ClassMember[];
  readonly methods: readonly ClassMember[];
  readonly sourceFile: string | undefined;
  readonly mentionedClasses: readonly string[];
}

export const CLASS_MAGIC = 0xcafebabe | 0;

/** Throws a RangeError if the bytes are not a whole class file. */
export function parseClassFile(bytes: Buffer): ClassFile {
  const input = new ByteReader(bytes);
  if (input.s4() !== CLASS_MAGIC) throw new RangeError('not a class file');
  input.take(4);
  const pool = new ConstantPool(input, input.u2());
  const table = <T>(read: () => T): T[] => Array.from({ length: input.u2() }, read);
  const attributes = (): Map<string, Buffer> => new Map(table(() => [pool.utf8(input.u2()), input.bytes(input.s4())]));
  const member = (): ClassMember => {
    const result = { modifiers: input.u2(), name: pool.utf8(input.u2()), signature: pool.utf8(input.u2()) };
    attributes();
    return result;
  };

  input.u2();
  const name = pool.className(input.u2());
  const superIndex = input.u2();
  const interfaces = table(() => pool.className(input.u2()));
  const fields = table(member);
  const methods = table(member);
  const sourceFile = attributes().get('SourceFile');
  return {
    name,
    superclass: superIndex === 0 ? undefined : pool.className(superIndex),
    interfaces,
    fields,
    methods,
    sourceFile: sourceFile && pool.utf8(new ByteReader(sourceFile).u2()),
    mentionedClasses: pool.classNames(),
  };
}

/** Any of the forms that the launcher accepts since Java 25: static or not, with arguments or without. */
export function isMainMethod({ name, signature, modifiers }: ClassMember): boolean {
  return (
    name === 'main' && !(modifiers & Access.private) && (signature === '([Ljava/lang/String;)V' || signature === '()V')
  );
}
