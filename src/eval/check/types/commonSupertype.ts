// The least upper bound (JLS 4.10.4) and the greatest lower bound (JLS 5.1.10) of reference types.
import { filterAsync, mapInOrder } from '../../../util/async';
import type { Classes } from '../../classes';
import {
  ANY,
  doubtOf,
  erasure,
  intersection,
  isObjectType,
  isReferenceType,
  jdkType,
  keyOf,
  OBJECT_TYPE,
  partsOfType,
  upperBound,
  variableOf,
  type ClassType,
  type Type,
} from '../../types';

/** For a class whose supertypes nest its argument ever deeper. */
const MAX_DEPTH = 6;
const ANY_ARRAY = intersection([jdkType('java.io.Serializable'), jdkType('java.lang.Cloneable')]);

function distinct<T extends Type>(types: readonly T[]): T[] {
  return [...new Map(types.map((type) => [keyOf(type), type])).values()];
}

/** A variable, the variables that bound it, and so on. */
function variablesAbove(type: Type, depth = 0): Type[] {
  const variable = variableOf(type);
  return variable && depth < MAX_DEPTH ? [type, ...variablesAbove(variable.upper, depth + 1)] : [];
}

/** `seen` ends the bound of Integer and String, each of which is Comparable to itself. */
export async function commonSupertype(
  classes: Classes,
  given: readonly Type[],
  seen: readonly string[] = [],
): Promise<Type> {
  const types = distinct(given.filter(({ kind }) => kind !== 'null'));
  const [first = OBJECT_TYPE] = types;
  if (types.length < 2) return first;
  const variable = variablesAbove(first).find((each) =>
    types.every((type) => variablesAbove(type).some((other) => keyOf(other) === keyOf(each))),
  );
  if (variable) return variable;
  const elements = types.flatMap((type) =>
    type.kind === 'array' && isReferenceType(type.element) ? type.element : [],
  );
  if (elements.length === types.length)
    return { kind: 'array', element: await commonSupertype(classes, elements, seen) };

  const all = types.map((type) => (type.kind === 'array' ? ANY_ARRAY : type));
  const nearest = await nearestShared(classes, all);
  const bound = intersection(await mapInOrder(nearest, (type) => withCommonArguments(classes, type, all, seen)));
  const standIn = types.map(doubtOf).find(Boolean);
  return standIn && bound.kind === 'class' ? { ...bound, standIn } : bound;
}

async function nearestShared(classes: Classes, types: readonly Type[]): Promise<ClassType[]> {
  const [first] = types;
  if (first?.kind !== 'class' || types.some((type) => isObjectType(type))) return [];
  const shared = await filterAsync(await classes.supertypes(first), async (candidate) =>
    (await Promise.all(types.map((each) => classes.isSubtype(each, candidate)))).every(Boolean),
  );
  return filterAsync(shared, async (above) => {
    const below = await filterAsync(shared, (other) => classes.isSubtype(other, above));
    return below.length === 1 && !isObjectType(above);
  });
}

async function withCommonArguments(
  classes: Classes,
  type: ClassType,
  all: readonly Type[],
  seen: readonly string[],
): Promise<Type> {
  if (type.args.length === 0) return type;
  const views = await Promise.all(all.map((each) => classes.asSupertype(each, type.descriptor)));
  if (views.some((view) => !view?.args.length)) return erasure(type);
  const key = views.map((view) => keyOf(view as Type)).join();
  const args = await mapInOrder([...type.args.keys()], async (position): Promise<Type> => {
    const given = distinct(views.map((view) => view?.args[position] ?? ANY));
    const only = given.length === 1 ? given[0] : given.find(doubtOf);
    if (only || seen.includes(key) || seen.length > MAX_DEPTH) return only ?? ANY;
    const lower = given.find((arg) => arg.kind === 'wildcard' && arg.isLower);
    const takesAll = (arg: Type): boolean =>
      arg === lower || (lower?.kind === 'wildcard' && keyOf(arg) === keyOf(lower.bound as Type));
    if (lower && given.every(takesAll)) return lower;
    return { kind: 'wildcard', bound: await commonSupertype(classes, given.map(upperBound), [...seen, key]) };
  });
  return { ...type, args, implied: undefined };
}

export async function commonSubtype(
  classes: Classes,
  given: readonly Type[],
  isSubtype: (from: Type, to: Type) => Promise<boolean>,
): Promise<Type> {
  let kept: Type[] = [];
  for (const type of distinct(given)) {
    if ((await filterAsync(kept, (other) => isSubtype(other, type))).length > 0) continue;
    kept = [...(await filterAsync(kept, async (other) => !(await isSubtype(type, other)))), type];
  }
  if (kept.length < 2) return kept[0] ?? OBJECT_TYPE;
  const parts = kept.flatMap((type) => (type.kind === 'class' ? partsOfType(type) : []));
  const needed = parts.filter(
    (part, at) => !isObjectType(part) && parts.findIndex((other) => other.descriptor === part.descriptor) === at,
  );
  const interfaces = await filterAsync(needed, async (part) => (await classes.mirror(part)).isInterface);
  return intersection([...needed.filter((part) => !interfaces.includes(part)), ...interfaces]);
}
