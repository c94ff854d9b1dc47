// Which classes of an edit the rewriter has to see.
import path from 'node:path';
import { parseClassFile } from '../../../java/classfile/classFile';
import { classDescriptor, withoutPackage } from '../../../java/descriptors';
import { NULL_ID } from '../../../jdwp/ids';
import { filterAsync } from '../../../util/async';
import { required } from '../../../util/errors';
import { ifSystemError } from '../../../util/failures';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import { familyOf, readClass, readFamily, type NewClass } from '../classFiles';
import { hasSameShape, shapeChanges } from '../shapeChanges';

export interface Family {
  readonly name: string;
  readonly members: readonly NewClass[];
  /** The loaded classes of their names. */
  readonly copies: readonly TypeMirror[];
}

/** False for a class with anything that the compiler numbers, which may have changed places in the same shape. */
export async function areBodyEdits(
  vm: Vm,
  classes: readonly NewClass[],
  readRunning: (className: string) => Promise<Buffer | undefined>,
): Promise<boolean> {
  const isBodyEdit = async ({ shape }: NewClass): Promise<boolean> => {
    if (/\$\d/.test(shape.name) || shape.methods.some(({ name }) => /^(lambda|access)\$/.test(name))) return false;
    const running = await readRunning(shape.name);
    if (running) return hasSameShape(parseClassFile(running), shape);
    if (shape.mentionedClasses.some((name) => name.includes('$') && familyOf(name) === familyOf(shape.name)))
      return false;
    const copies = await vm.types.named(classDescriptor(shape.name));
    return (
      copies.length > 0 && (await Promise.all(copies.map((type) => shapeChanges(type, shape)))).flat().length === 0
    );
  };
  return !(await Promise.all(classes.map(isBodyEdit))).includes(false);
}

export async function familiesOf(vm: Vm, classes: readonly NewClass[]): Promise<Family[]> {
  const families = [...new Set(classes.map(({ shape }) => familyOf(shape.name)))].map(async (name): Promise<Family> => {
    const members = await wholeFamily(classes.filter(({ shape }) => familyOf(shape.name) === name));
    const copies = await Promise.all(members.map(({ shape }) => vm.types.named(classDescriptor(shape.name))));
    return { name, members, copies: copies.flat() };
  });
  // Nothing can be defined beside a class of the boot loader.
  const hasLoader = async ({ copies }: Family): Promise<boolean> =>
    !(await Promise.all(copies.map((type) => type.loader()))).includes(NULL_ID);
  return filterAsync(await Promise.all(families), hasLoader);
}

/** Of a family that another build has compiled, only the files that changed were noticed. */
async function wholeFamily(members: readonly NewClass[]): Promise<readonly NewClass[]> {
  const { file, shape } = required(members[0], 'class');
  if (!file) return members;
  return readFamily(familyOf(shape.name), async (name) => {
    const beside = path.join(path.dirname(file), `${withoutPackage(name)}.class`);
    const found = members.find((each) => each.shape.name === name) ?? (await readClass(beside).catch(ifSystemError));
    return found && { ...found, file: beside };
  });
}
