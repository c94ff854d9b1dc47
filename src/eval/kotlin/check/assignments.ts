import { mapInOrder } from '../../../util/async';
import { asProblem, Problem } from '../../problem';
import { prepareArgument } from '../calls/arguments';
import { callOn, memberOf, resolveOn } from '../calls/members';
import { meaningOf, qualifierOf, valueOf } from '../calls/names';
import { Doubtful } from '../problems';
import type { Node, NodeOf } from '../syntax/ast';
import { tagOf } from '../types/builtins';
import { STRING } from '../types/types';
import { after, kept, unit, type KValue } from '../values';
import { unlessNull } from './branches';
import { orLate } from './late';
import { OPERATOR_NAMES } from './operators';
import type { Scope } from './scope';
import { fitted } from './variables';

type Change = (place: KValue, scope: Scope) => Promise<KValue>;

/** Gives `change` a place that can be both read and assigned, with what leads to it evaluated once. */
async function onPlace(target: Node, scope: Scope, change: Change): Promise<KValue> {
  const { at } = target;
  const withParts = (
    parts: readonly KValue[],
    placeOf: (held: KValue[], inner: Scope) => Promise<KValue>,
  ): Promise<KValue> =>
    orLate(parts, scope, async (operands, inner) => {
      const held = operands.map((each) => kept({ ...each, path: undefined }));
      return after(
        held.flatMap(([save]) => save),
        await change(
          await placeOf(
            held.map(([, value]) => value),
            inner,
          ),
          inner,
        ),
      );
    });
  if (target.kind === 'index')
    return withParts(
      await mapInOrder([target.target, ...target.indices], (each) => scope.check(each)),
      async ([whole, ...indices], inner) => ({
        ...(await callOn(whole as KValue, 'get', indices, at, inner)),
        isVar: false,
        assign: async (value) => (await callOn(whole as KValue, 'set', [...indices, value], at, inner)).expr,
      }),
    );
  const owner = target.kind === 'member' ? await qualifierOf(target.target, scope) : undefined;
  if (target.kind !== 'member' || !owner || !('expr' in owner))
    return change(await valueOf(await meaningOf(target, scope), at, scope), scope);
  const on = (value: KValue): Promise<KValue> =>
    withParts([value], ([self = value], inner) => resolveOn(self, { name: target.name, at }, inner));
  return target.isSafe ? unlessNull(owner, scope, on) : on(owner);
}

/** Its value is the one that was assigned. */
async function put(place: KValue, given: KValue, at: number, scope: Scope): Promise<KValue> {
  const { assign, type } = place;
  if (!assign) throw new Problem(at, 'This cannot be assigned: it has neither a setter nor a field.');
  // An Int where a Long belongs would fail the program later.
  if (
    type.kind === 'unknown' &&
    given.type.kind === 'class' &&
    given.type.literal !== undefined &&
    place.expr.kind !== 'local' &&
    !scope.state.isObserving
  )
    throw new Doubtful(at, 'The type of this place is not known. Give the number its type, as in 1L or 1.toInt().');
  return orLate([given], scope, async ([operand = given], inner) => {
    const { isObserving, isCompiled } = inner.state;
    if (operand.type.kind === 'unknown' && tagOf(type) && !isObserving && !isCompiled)
      throw new Doubtful(at, 'The type of this value is not known.');
    const [save, value] = kept(await fitted(operand, type, at, inner));
    return after([...save, { kind: 'do', value: await assign(value) }], value);
  });
}

/** Its value is what was assigned, which the console shows. For Kotlin, it has none. */
export async function checkAssignment(
  { operator, target, value: node, at }: NodeOf<'assign'>,
  outer: Scope,
): Promise<KValue> {
  if (!operator && target.kind === 'index') {
    const parts = await mapInOrder([target.target, ...target.indices], (each) => outer.check(each));
    return orLate(parts, outer, async (operands, scope) => {
      const held = operands.map(kept);
      const [whole, ...indices] = held.map(([, value]) => value) as [KValue, ...KValue[]];
      const argument = await prepareArgument({ value: node }, scope);
      const [save, value] = argument.value && !argument.node ? kept(argument.value) : [[]];
      const args = [...indices.map((each) => ({ value: each })), value ? { value } : argument];
      const set = await memberOf(whole, { name: 'set', at, args }, scope);
      return after([...held.flatMap(([first]) => first), ...save, { kind: 'do', value: set.expr }], value ?? unit());
    });
  }
  return onPlace(target, outer, async (place, scope) => {
    if (!operator) return put(place, await scope.check(node, place.type), at, scope);
    const name = OPERATOR_NAMES[operator] ?? '';
    const args = [await prepareArgument({ value: node }, scope)];
    const replace = async (): Promise<KValue> =>
      put(place, await memberOf(place, { name, at, args }, scope), at, scope);
    const { type, isVar } = place;
    if (type.kind !== 'class' || type.name === STRING.name || tagOf(type)) return replace();
    const inPlace = { name: `${name}Assign`, at, args };
    const isPossible = await resolveOn(place, inPlace, scope).then(
      () => true,
      (error: unknown) => asProblem(error) instanceof Doubtful,
    );
    if (!isPossible) return replace();
    if (isVar === undefined)
      throw new Problem(
        at,
        `With no source, it is not known whether ${operator}= changes this object or replaces it. Call ${inPlace.name}, or write x = x ${operator} y.`,
      );
    return isVar
      ? replace().catch((error: unknown) => (asProblem(error), memberOf(place, inPlace, scope)))
      : memberOf(place, inPlace, scope);
  });
}

export function checkIncrement({ operator, target, isPrefix, at }: NodeOf<'increment'>, outer: Scope): Promise<KValue> {
  return onPlace(target, outer, async (place, scope) => {
    const [save, before] = kept(place);
    const changed = await put(place, await callOn(before, operator, [], at, scope), at, scope);
    return after(save, isPrefix ? changed : after([{ kind: 'do', value: changed.expr }], before));
  });
}
