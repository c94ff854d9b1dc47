import type { ClassFile, ClassMember } from '../../java/classfile/classFile';
import { parameterList, typeName, withoutPackage } from '../../java/descriptors';
import { isJdwpError } from '../../jdwp/errors';
import { UserError } from '../../util/errors';
import type { TypeMirror } from '../../vm/types/typeMirror';
import { isForCoverage } from './coverageMembers';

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
    [...fields, ...methods].filter((member) => !isForCoverage(member)),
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

/** The same members, supertypes and nested classes. */
export function hasSameShape(one: ClassFile, other: ClassFile): boolean {
  const textOf = ({ name, superclass, interfaces, fields, methods, mentionedClasses }: ClassFile): string => {
    const nested = mentionedClasses.filter((each) => each.startsWith(`${name}$`));
    return JSON.stringify([
      superclass,
      interfaces,
      fields,
      methods.map((each) => JSON.stringify(each)).sort(),
      nested.sort(),
    ]);
  };
  return textOf(one) === textOf(other);
}

/** Says why the JVM has refused these classes. */
export async function explainRefusal(
  error: unknown,
  changes: readonly { type: TypeMirror; shape: ClassFile }[],
): Promise<never> {
  if (!isJdwpError(error) || error.errorName === 'VM_DEAD') throw error;
  const found = new Set((await Promise.all(changes.map(({ type, shape }) => shapeChanges(type, shape)))).flat());
  if (found.size > 0)
    throw restartNeeded(`${[...found].slice(0, 5).join('; ')}, and this JVM can replace only the bodies of methods.`);
  const names = [...new Set(changes.map(({ shape }) => shape.name))].join(', ');
  const cause =
    error.errorName === 'CLASS_ATTRIBUTE_CHANGE_NOT_IMPLEMENTED'
      ? 'a nested class, record component or permitted subclass was added or removed'
      : error.errorName;
  throw restartNeeded(`the JVM refused ${names}: ${cause}.`);
}

/** Clients that do not read the code know this refusal by its first words, so they must stay. */
export function restartNeeded(reason: string): UserError {
  const advice = 'The program still runs its old code. Restart it to apply the change.';
  return new UserError(`Hot code replace failed: ${reason} ${advice}`, 'restartNeeded');
}
