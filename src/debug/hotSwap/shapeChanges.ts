import type { ClassFile, ClassMember } from '../../java/classfile/classFile';
import { parameterList, typeName, withoutPackage } from '../../java/descriptors';
import type { TypeMirror } from '../../vm/types/typeMirror';

/** Visibility, static, final, synchronized or volatile, transient or varargs, abstract. */
const DECLARED_MODIFIERS = 0x4ff;

function describe({ name, signature }: ClassMember): string {
  if (!signature.startsWith('(')) return `the field ${name} (${withoutPackage(typeName(signature))})`;
  if (name.startsWith('lambda$')) return `a lambda (${name})`;
  const parameters = parameterList(signature);
  return name === '<init>' ? `the constructor (${parameters})` : `the method ${name}(${parameters})`;
}

/** How a class file differs from the running class in more than method bodies. The JVM names only the kind of change. */
export async function shapeChanges(type: TypeMirror, next: ClassFile): Promise<string[]> {
  const [fields, methods, superclass, interfaces] = await Promise.all([
    type.fields(),
    type.methods(),
    type.superclass(),
    type.interfaces(),
  ]);
  const [before, after] = [
    [...fields, ...methods],
    [...next.fields, ...next.methods],
  ];
  const twin = (members: readonly ClassMember[], { name, signature }: ClassMember): ClassMember | undefined =>
    members.find((each) => each.name === name && each.signature === signature);
  const supertypes = await Promise.all([...(superclass ? [superclass] : []), ...interfaces].map((each) => each.name()));
  const nextSupertypes = [...(superclass && next.superclass ? [next.superclass] : []), ...next.interfaces];
  return [
    ...after.filter((member) => !twin(before, member)).map((member) => `adds ${describe(member)}`),
    ...before.filter((member) => !twin(after, member)).map((member) => `removes ${describe(member)}`),
    ...after
      .filter((member) => ((twin(before, member) ?? member).modifiers ^ member.modifiers) & DECLARED_MODIFIERS)
      .map((member) => `changes the modifiers of ${describe(member)}`),
    ...(supertypes.join() === nextSupertypes.join() ? [] : [`changes its supertypes to ${nextSupertypes.join(', ')}`]),
  ].map((change) => `${next.name} ${change}`);
}
