// Where the class file has lost a static type, and Java's rules depend on it, the evaluator says so and does not guess.
import type { PrimitiveTag } from '../../java/primitives';
import { and, not, or, saved, sequence, when, type Expr } from '../tree';
import { BOOLEAN, boxed, primitive, type Type } from '../types';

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
  const message = `The static type of a value is not known without the source of this frame, and it decides ${decides}. Cast the value.`;
  const matters = tag && others.length === 0 ? and(test, not(is(boxed(primitive(tag))))) : test;
  return sequence([save, when(matters, { kind: 'raise', message })], kept);
}
