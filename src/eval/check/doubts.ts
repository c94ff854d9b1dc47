// Where the class file has lost a static type, and Java's rules depend on it, the evaluator says so and does not guess.
import type { PrimitiveTag } from '../../java/primitives';
import { filterAsync } from '../../util/async';
import type { Classes } from '../classes';
import { and, not, or, saved, sequence, when, type Expr } from '../tree';
import { BOOLEAN, boxed, descriptorOf, primitive, type Type } from '../types';
import { isVisible } from './resolve/members';
import { describeMethod, parameterAt, type Choice } from './resolve/overloads';

/** Each of their overloads writes what the one for Object does, except that for char[]. */
const PRINTERS =
  /^Ljava\/(lang\/(String|\w*StringBuilder|StringBuffer)|io\/Print\w+);(append|insert|valueOf|print\w*)$/;

/** An argument whose type is lost. If its value suits two of the overloads, either may be the one that javac would take. */
export async function withoutGuess(
  value: Expr,
  position: number,
  overloads: readonly Choice[],
  classes: Classes,
): Promise<Expr> {
  const visible = await filterAsync(overloads, ({ signature }) => isVisible(classes, signature));
  const typeIn = (choice: Choice): Type => parameterAt(choice, position).plain;
  const narrower = await filterAsync(visible, async (choice) => {
    const [type, { owner, name }] = [typeIn(choice), choice.signature.info];
    if (PRINTERS.test(`${owner.knownSignature}${name}`) && type.kind !== 'array') return false;
    const others = visible.map(typeIn).filter((other) => descriptorOf(other) !== descriptorOf(type));
    return (await filterAsync(others, (other) => classes.isSubtype(type, other))).length > 0;
  });
  const names = visible.map(({ signature }) => describeMethod(signature)).join(', ');
  return narrower.length > 0 ? unlessDeciding(value, narrower.map(typeIn), `among ${names}`) : value;
}

/**
 * The value, unless it turns out to be of a type that `decides` something. Its static type may then have been that one.
 * The boxes of `harmless` would give the same result either way.
 */
export function unlessDeciding(
  value: Expr,
  types: readonly Type[],
  decides: string,
  harmless: readonly (PrimitiveTag | undefined)[] = [],
): Expr {
  const [save, kept] = saved(value);
  const is = (of: Type): Expr => ({ kind: 'instanceOf', operand: kept, of, type: BOOLEAN });
  const [tag, ...others] = new Set(harmless);
  const test = types.map(is).reduce(or);
  const message = `The static type of a value is not known, since the class file lacks it and no source gave it, and it decides ${decides}. Cast the value.`;
  const matters = tag && others.length === 0 ? and(test, not(is(boxed(primitive(tag))))) : test;
  return sequence([save, when(matters, { kind: 'raise', message })], kept);
}
