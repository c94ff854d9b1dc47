// The library's code cannot run on a collection as it was. These of its functions come down to reads that the past answers.
import { OBJECT, STRING } from '../../../java/descriptors';
import { int } from '../../../java/primitives';
import { required } from '../../../util/errors';
import { and, conditional, constant, not, or, saved, sequence, type Expr } from '../../tree';
import { BOOLEAN, INT, OBJECT_TYPE } from '../../types';
import { callOf, isNull, methodOf, toNumber, toObject } from '../conversions';
import type { Callable, Use } from './declarations';
import { declare } from './signatures';

const [COLLECTION, LIST, MAP] = ['Ljava/util/Collection;', 'Ljava/util/List;', 'Ljava/util/Map;'];
const ZERO = constant(int(0));

/** `call` calls a method of the receiver. */
type Reading = (call: (head: string, ...args: Expr[]) => Promise<Expr>, use: Use, self: Expr) => Promise<Expr>;

function reading(head: string, owner: string, read: Reading): Callable {
  return declare(head, async (use) => {
    const [save, self] = saved(await toObject(use.classes, required(use.receiver, 'receiver')));
    const call = async (method: string, ...args: Expr[]): Promise<Expr> =>
      callOf(await methodOf(use.classes, owner, method), self, args);
    return { expr: sequence([save], await read(call, use, self)), type: use.returns };
  });
}

function isBelow(left: Expr, right: Expr): Expr {
  return { kind: 'binary', operator: '<', left, right, type: BOOLEAN };
}

const firstIndex: Reading = () => Promise.resolve(ZERO);
const givenIndex: Reading = (_, { classes, args }) => toNumber(classes, required(args[0], 'argument'), 'I');
const lastIndex: Reading = async (call) => ({
  kind: 'binary',
  operator: '-',
  left: await call('size('),
  right: constant(int(1)),
  type: INT,
});

function at(index: Reading): Reading {
  return async (call, ...rest) => call('get(I', await index(call, ...rest));
}

function orNullAt(place: Reading): Reading {
  return async (call, ...rest) => {
    const [save, index] = saved(await place(call, ...rest));
    const isThere = and(not(isBelow(index, ZERO)), isBelow(index, await call('size(')));
    return sequence([save], conditional(isThere, await call('get(I', index), constant(null), OBJECT_TYPE));
  };
}

let all: readonly Callable[] | undefined;

export function pastReads(name: string): Callable[] {
  const ofAny = (type: string, owner: string): Callable[] => [
    reading(`${type}.isNotEmpty(): Boolean`, owner, async (call) => not(await call('isEmpty('))),
    reading(`${type}?.isNullOrEmpty(): Boolean`, owner, async (call, _, self) =>
      or(isNull(self), await call('isEmpty(')),
    ),
  ];
  all ??= [
    ...ofAny('Collection<*>', COLLECTION),
    ...ofAny('Map<*,*>', MAP),
    ...ofAny('String', STRING),
    reading('Map<*,*>.contains(key: Any?): Boolean', MAP, async (call, { classes, args }) =>
      call(`containsKey(${OBJECT}`, await toObject(classes, required(args[0], 'argument'))),
    ),
    reading('List<*>.lastIndex: Int', LIST, lastIndex),
    reading('<T> List<T>.first(): T', LIST, at(firstIndex)),
    reading('<T> List<T>.last(): T', LIST, at(lastIndex)),
    reading('<T> List<T>.firstOrNull(): T?', LIST, orNullAt(firstIndex)),
    reading('<T> List<T>.lastOrNull(): T?', LIST, orNullAt(lastIndex)),
    reading('<T> List<T>.getOrNull(index: Int): T?', LIST, orNullAt(givenIndex)),
  ];
  return all.filter((each) => each.name === name);
}
