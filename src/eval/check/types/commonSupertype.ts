// The least upper bound of reference types (JLS 4.10.4).
import { filterAsync } from '../../../util/async';
import type { Classes } from '../../classes';
import {
  descriptorOf,
  intersection,
  isObjectType,
  isReferenceType,
  isUnknown,
  merged,
  OBJECT_TYPE,
  UNKNOWN,
  upperBound,
  type Type,
} from '../../types';

/** The bound of Integer and String has no end, since each is Comparable to itself. */
const MAX_DEPTH = 2;

export async function commonSupertype(classes: Classes, given: readonly Type[], depth = 0): Promise<Type> {
  const types = given.filter(({ kind }) => kind !== 'null');
  const [first = OBJECT_TYPE] = types;
  if (types.length < 2) return first;
  const elements = types.flatMap((type) =>
    type.kind === 'array' && isReferenceType(type.element) ? type.element : [],
  );
  if (elements.length === types.length)
    return { kind: 'array', element: await commonSupertype(classes, elements, depth) };

  const coversAll = async (candidate: Type): Promise<boolean> =>
    (await Promise.all(types.map((each) => classes.isSubtype(each, candidate)))).every(Boolean);
  let nearest = (await filterAsync(types, coversAll)).slice(0, 1);
  if (nearest.length === 0 && first.kind === 'class') {
    const shared = await filterAsync(await classes.supertypes(first), coversAll);
    nearest = await filterAsync(shared, async (above) => {
      const below = await filterAsync(shared, (other) => classes.isSubtype(other, above));
      return below.length === 1 && !isObjectType(above);
    });
  }
  return intersection(await Promise.all(nearest.map((type) => withCommonArguments(classes, type, types, depth))));
}

async function withCommonArguments(classes: Classes, type: Type, all: readonly Type[], depth: number): Promise<Type> {
  if (type.kind !== 'class' || type.args.length === 0) return type;
  const views = await Promise.all(all.map((each) => classes.asSupertype(each, type.descriptor)));
  const args = type.args.map(async (_, position): Promise<Type> => {
    const known = views.map((view) => view?.args[position] ?? UNKNOWN).filter((arg) => !isUnknown(arg));
    const bounds = known.map(upperBound);
    if (new Set(bounds.map(descriptorOf)).size <= 1) return known.reduce(merged, UNKNOWN);
    return depth < MAX_DEPTH ? { kind: 'wildcard', bound: await commonSupertype(classes, bounds, depth + 1) } : UNKNOWN;
  });
  return { ...type, args: await Promise.all(args) };
}
