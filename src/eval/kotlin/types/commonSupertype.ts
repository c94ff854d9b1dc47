import { mapInOrder } from '../../../util/async';
import type { Library } from '../declarations/library';
import { ANY, intersection, keyOf, NOTHING, notNull, STAR, UNKNOWN, type KClassType, type KType } from './types';

/** `Comparable<Comparable<…>>` has no end. */
const MAX_DEPTH = 3;
const LIMITS: Partial<Record<string, number>> = {
  Long: Infinity,
  Int: Infinity,
  Short: 2 ** 15,
  Byte: 2 ** 7,
  ULong: Infinity,
  UInt: Infinity,
  UShort: 2 ** 16,
  UByte: 2 ** 8,
};

/** Whether a whole number as it was written can be of this type. */
export function literalFits({ name, literal }: KClassType, to: KType): boolean {
  const limit = to.kind === 'class' ? LIMITS[to.name.replace('kotlin/', '')] : undefined;
  const isUnsigned = (className: string): boolean => className.startsWith('kotlin/U');
  return (
    literal !== undefined &&
    limit !== undefined &&
    literal < limit &&
    to.kind === 'class' &&
    isUnsigned(name) === isUnsigned(to.name)
  );
}

export async function commonSupertype(library: Library, types: readonly KType[], depth = 0): Promise<KType> {
  const marks = {
    isNullable: types.some((each) => each.isNullable),
    isPlatform: types.some((each) => each.isPlatform && !isBottom(each)),
  };
  const present = types.filter((each) => !isBottom(each) && !(each.kind === 'unknown' && each.isFree));
  const classes = present.filter((each) => each.kind === 'class').map(notNull);
  if (classes.length < present.length) return UNKNOWN;
  const exact = classes.filter(({ literal }) => literal === undefined);
  const left = classes.filter((each) => !exact.some((other) => literalFits(each, other)));
  const [first] = left;
  if (!first) return { ...(types[0] ?? NOTHING), isNullable: marks.isNullable };
  if (left.every((each) => keyOf(each) === keyOf(first)))
    return {
      ...first,
      ...marks,
      literal: exact.length > 0 ? undefined : Math.max(...left.map(({ literal = 0 }) => literal)),
    };

  const lists = await mapInOrder(left, (each) => library.supertypes(each));
  const shared = (lists[0] ?? []).filter(({ name }) =>
    lists.every((list) => list.some((other) => other.name === name)),
  );
  const above = await mapInOrder(shared, async (each) =>
    (await library.supertypes(each)).filter(({ name }) => name !== each.name),
  );
  const lowest = shared.filter(({ name }) => !above.flat().some((other) => other.name === name));
  const merged = await mapInOrder(lowest, (each) =>
    withCommonArguments(
      library,
      each,
      lists.map((list) => list.find(({ name }) => name === each.name) ?? each),
      depth,
    ),
  );
  return { ...intersection(merged.length > 0 ? merged : [ANY]), ...marks };
}

function isBottom(type: KType): boolean {
  return type.kind === 'class' && type.name === NOTHING.name;
}

async function withCommonArguments(
  library: Library,
  type: KClassType,
  views: readonly KClassType[],
  depth: number,
): Promise<KClassType> {
  const { typeParameters } = await library.factsOf(type);
  const args = await mapInOrder([...typeParameters.entries()], async ([at, { variance }]): Promise<KType> => {
    const all = views.map((view) => view.args[at] ?? UNKNOWN);
    const [first = UNKNOWN] = all;
    if (all.every((each) => keyOf(each) === keyOf(first))) return first;
    if (variance === 'in' || depth >= MAX_DEPTH || all.some(({ projection }) => projection === 'in')) return STAR;
    const common = await commonSupertype(
      library,
      all.map((each) => ({ ...each, projection: undefined })),
      depth + 1,
    );
    return { ...common, projection: variance ? undefined : 'out' };
  });
  return { ...type, args };
}
