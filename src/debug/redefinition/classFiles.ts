// Class files as hot code replace finds them.
import { readFile, stat } from 'node:fs/promises';
import { hasCode, isByEclipse, parseClassFile, type ClassFile } from '../../java/classfile/classFile';
import { classDescriptor, packageOf } from '../../java/descriptors';
import { filterAsync } from '../../util/async';
import { UserError } from '../../util/errors';
import { isFailure } from '../../util/failures';
import { mapFiles } from '../../util/files';
import type { SourceView, TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';

/** Where the two compilers differ in the members that they add. */
const ECLIPSE_MEMBER = /^(lambda\$\d+|ENUM\$VALUES|\$SWITCH_TABLE\$.*|access\$\d\d?)$/;

export interface NewClass {
  readonly bytes: Buffer;
  readonly shape: ClassFile;
  /** Set if it is a file on the class path, from which the JVM would load it anyway. */
  readonly builtAt?: number;
  readonly file?: string;
  /** Set if these are not the compiler's bytes. */
  readonly rewritten?: Rewritten;
}

/** What goes with a class that was rewritten to fit the JVM. */
export interface Rewritten {
  /** No loader has the class in this shape, or under this name. */
  readonly isFree: boolean;
  /** The classes that hold what was added to it. */
  readonly parts: readonly NewClass[];
  /** For a copy of the class whose loader has the parts. */
  viewFor(type: TypeMirror): Promise<SourceView>;
}

export function classOf(bytes: Buffer): NewClass {
  return { bytes, shape: parseClassFile(bytes) };
}

/** A state machine that was copied with an inline function names no source, nor does the facade of several files. */
export function isFromKotlin({ shape, bytes }: NewClass): boolean {
  return shape.sourceFile?.endsWith('.kt') ?? bytes.includes('Lkotlin/Metadata;');
}

/** The top-level class, which stands for itself and all that is nested in it. */
export function familyOf(className: string): string {
  const end = className.indexOf('$', className.lastIndexOf('.') + 2);
  return end < 0 ? className : className.slice(0, end);
}

/** A top-level class and those nested in it, as far as `read` finds them. Stale files beside them are left out. */
export async function readFamily(
  family: string,
  read: (className: string) => Promise<NewClass | undefined>,
): Promise<NewClass[]> {
  const found: NewClass[] = [];
  const names = new Set([family]);
  for (const name of names) {
    const each = await read(name);
    if (each) found.push(each);
    const elements = each?.shape.mentionedClasses.map((other) => other.replaceAll('[]', '')) ?? [];
    for (const other of elements) if (familyOf(other) === family) names.add(other);
  }
  return found;
}

export async function readClass(file: string): Promise<NewClass> {
  const bytes = await readFile(file);
  try {
    return classOf(bytes);
  } catch (error) {
    if (!isFailure(error, RangeError, UserError)) throw error;
    throw new UserError(`${file} is not a whole class file. Wait for the build to finish, then try again.`);
  }
}

/** Without the work of Eclipse's compiler, which an editor runs at every save, unless the JVM runs such classes. */
export async function rewrittenClasses(vm: Vm, files: readonly string[]): Promise<NewClass[]> {
  const all = await mapFiles(files, async (file) => ({
    ...(await readClass(file)),
    file,
    builtAt: (await stat(file)).mtimeMs,
  }));
  const sourceOf = ({ shape }: NewClass): string => `${packageOf(shape.name)} ${shape.sourceFile}`;
  const foreign = all.filter(({ bytes }) => isByEclipse(bytes));
  const running = new Set((await filterAsync(foreign, ({ shape }) => runsEclipseCode(vm, shape.name))).map(sourceOf));
  // It also compiles what has errors, into code that throws them.
  const isUnwanted = (each: NewClass): boolean =>
    !running.has(sourceOf(each)) || each.bytes.includes('Unresolved compilation problem');
  const unwanted = new Set(foreign.filter(isUnwanted).map(sourceOf));
  return all.filter((each) => hasCode(each.bytes) && !unwanted.has(sourceOf(each)));
}

async function runsEclipseCode(vm: Vm, className: string): Promise<boolean> {
  const types = await vm.types.named(classDescriptor(className));
  const members = await Promise.all(types.flatMap((type) => [type.fields(), type.methods()]));
  return members.flat().some(({ name }) => ECLIPSE_MEMBER.test(name));
}
