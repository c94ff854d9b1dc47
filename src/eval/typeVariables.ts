import type { Formal } from './genericSignature';
import { OBJECT_TYPE, substitute, type Bindings, type ClassType, type Type, type TypeVariable } from './types';

/** Their bounds may mention the variables themselves, as in `T extends Comparable<T>`. */
export function newVariables(
  wanted: readonly Omit<TypeVariable, 'upper'>[],
  boundsOf: (made: readonly Type[]) => Type[],
): Type[] {
  const made = wanted.map((each): ClassType & { variable: TypeVariable } => ({
    ...OBJECT_TYPE,
    variable: { ...each, upper: OBJECT_TYPE },
  }));
  const bounds = boundsOf(made);
  // A bound that is itself one of them has its shape only after a round of its own.
  for (let round = 0; round < made.length; round++)
    made.forEach((type, position) => {
      const { variable } = type;
      variable.upper = bounds[position] ?? OBJECT_TYPE;
      Object.assign(type, variable.upper, { variable });
    });
  return made;
}

/** `around`, and the variables that a class or a method declares as its own code sees them. */
export function declaredVariables(formals: readonly Formal[], around: Bindings): Bindings {
  const named = (made: readonly Type[]): Bindings =>
    new Map([...around, ...formals.map(({ name }, position) => [name, made[position] as Type] as const)]);
  const names = formals.map(({ name }) => ({ name }));
  return named(newVariables(names, (made) => formals.map(({ bound }) => substitute(bound, named(made)))));
}
