import type { ClassFile, ClassMember } from '../../java/classfile/classFile';
import { Access } from '../../java/descriptors';
import { mentionTest } from '../../java/source/declarations';

type Members = Pick<ClassFile, 'fields' | 'methods' | 'constants'>;

/** Tells by its text whether a source may compile to other code since a class has changed. Undefined if none can. */
export function userTest(before: Members, after: ClassFile): ((text: string) => boolean) | undefined {
  if (/\$\d/.test(after.name)) return undefined;
  const simpleName = after.name.replace(/^.*[.$]/, '');
  const onlyIn = (one: Members, other: Members): string[] => {
    const keys = new Set(visibleMembers(other).map(keyOf));
    const members = visibleMembers(one).filter((member) => !keys.has(keyOf(member)));
    return members.map(({ name }) => (name === '<init>' ? simpleName : name));
  };
  const constants = [...before.constants].filter(([name, value]) => after.constants.get(name) !== value);
  const gone = [...constants.map(([name]) => name), ...onlyIn(before, after)];
  const added = onlyIn(after, before);
  if (gone.length + added.length === 0) return undefined;
  const [usesGone, usesAdded, usesClass] = [mentionTest(gone), mentionTest(added), mentionTest([simpleName])];
  // A new overload may be the better match. Its name alone could bring in half of the project.
  return (text) => usesGone(text) || (usesAdded(text) && usesClass(text));
}

function visibleMembers({ fields, methods }: Members): ClassMember[] {
  return [...fields, ...methods].filter(
    ({ name, modifiers }) => !(modifiers & (Access.private | Access.synthetic)) && name !== '<clinit>',
  );
}

function keyOf({ name, signature, modifiers }: ClassMember): string {
  return `${modifiers & Access.static} ${name} ${signature}`;
}
