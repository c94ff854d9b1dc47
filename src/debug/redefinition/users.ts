import type { ClassFile, ClassMember } from '../../java/classfile/classFile';
import { Access } from '../../java/descriptors';
import { mentionTest } from '../../java/source/declarations';

type Members = Pick<ClassFile, 'fields' | 'methods' | 'constants'>;

type UserTest = (text: string, isKotlin: boolean) => boolean;

/** Kotlin calls these without naming them. */
const OPERATOR =
  /^((plus|minus|times|div|rem)(Assign)?|unary(Plus|Minus)|not|inc|dec|range(To|Until)|contains|[gs]et(Value)?|invoke|compareTo|iterator|next|hasNext|component\d+|provideDelegate)$/;

/**
 * Tells by its text whether a source may compile to other code since a class has changed. Undefined if none can.
 * `inKotlin` are the names of what has changed in a way that only Kotlin's compiler sees.
 */
export function userTest(before: Members, after: ClassFile, inKotlin: readonly string[] = []): UserTest | undefined {
  if (/\$\d/.test(after.name))
    return inKotlin[0] ? (text, isKotlin) => isKotlin && mentionTest(inKotlin)(text) : undefined;
  const simpleName = after.name.replace(/^.*[.$]/, '');
  const spelled = (name: string): string => (name === '<init>' ? simpleName : name);
  const onlyIn = (one: Members, other: Members): string[] => {
    const keys = new Set(visibleMembers(other).map(keyOf));
    const members = visibleMembers(one).filter((member) => !keys.has(keyOf(member)));
    return members.map(({ name }) => spelled(name));
  };
  const constants = [...before.constants].filter(([name, value]) => after.constants.get(name) !== value);
  const gone = [...constants.map(([name]) => name), ...onlyIn(before, after)];
  const added = onlyIn(after, before);
  if (gone.length + added.length + inKotlin.length === 0) return undefined;
  const [usesGone, usesAdded, usesClass] = [mentionTest(gone), mentionTest(added), mentionTest([simpleName])];
  const outdated = [...gone, ...inKotlin.map(spelled)].flatMap(spellingsInKotlin);
  const usesInKotlin = mentionTest([...outdated, ...added.flatMap(spellingsInKotlin)]);
  const hasOperator = outdated.some((name) => OPERATOR.test(name));
  return (text, isKotlin) =>
    // In a template, a name follows a dollar sign.
    isKotlin
      ? hasOperator || usesInKotlin(text.replaceAll('$', ' '))
      : // A new overload may be the better match. Its name alone could bring in half of the project.
        usesGone(text) || (usesAdded(text) && usesClass(text));
}

/** Without what the compiler appends for `internal` and for value classes, and as a property too. */
function spellingsInKotlin(member: string): string[] {
  const name = member.replace(/(?<=.)[$-].*/, '');
  const property = /^[gs]et(\p{Lu}.*)/u.exec(name)?.[1];
  if (!property) return [name];
  return [
    name,
    property,
    `is${property}`,
    property.replace(/^./, (first) => first.toLowerCase()),
    property.toLowerCase(),
  ];
}

function visibleMembers({ fields, methods }: Members): ClassMember[] {
  return [...fields, ...methods].filter(
    ({ name, modifiers }) => !(modifiers & (Access.private | Access.synthetic)) && name !== '<clinit>',
  );
}

function keyOf({ name, signature, modifiers }: ClassMember): string {
  return `${modifiers & Access.static} ${name} ${signature}`;
}
