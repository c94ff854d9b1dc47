// Expressions whose value is one of several results: the conditional and the switch (JLS 15.25, 15.28.1).
import { NULL } from '../../../jdwp/values';
import { mapInOrder } from '../../../util/async';
import type { Classes } from '../../classes';
import { Problem } from '../../problem';
import type { NodeOf } from '../../syntax/ast';
import { conditional, primitiveConstant, type Expr } from '../../tree';
import { doubtOf, jdkType, unboxedTag, variableOf, type Type } from '../../types';
import { unlessDeciding } from '../doubts';
import { settled, solvedAlone, standingAlone, type Pending } from '../pending';
import { every } from '../resolve/overloads';
import type { Scope } from '../scope';
import { applied } from '../types/bounds';
import { assigned } from '../types/conversions';
import { checkCondition } from './conditions';
import { unify } from './operators';

const NUMERIC = ['java.lang.Number', 'java.lang.Character'].map((name) => jdkType(name));

/** With a target, each result converts to it alone, and numbers are not promoted to each other. */
export async function oneOf(
  classes: Classes,
  at: number,
  results: readonly Pending[],
  build: (values: readonly Expr[], type: Type) => Expr,
): Promise<Pending> {
  const join: Pending['join'] = async (inference, target, context) => {
    const finishes = await mapInOrder(results, (result) => result.join(inference, target, context));
    return async () => {
      const type = applied(target);
      const convert = async (position: number): Promise<Expr> =>
        assigned(classes, (await finishes[position]?.()) as Expr, type, results[position]?.at ?? at);
      return build(await mapInOrder([...results.keys()], convert), type);
    };
  };
  const alone = async (expected?: Type): Promise<Expr> => {
    const values = await mapInOrder(results, (result) => result.complete(result.type ? undefined : expected));
    const { type, adapt } = await unify(classes, values);
    return build(withoutGuesses(values).map(adapt), type);
  };
  const sketches = results.flatMap(({ type, value }): Expr[] =>
    type ? [value ?? { kind: 'known', value: NULL, type }] : [],
  );
  const functions = results.filter(({ type }) => !type);
  return {
    at,
    type: functions.length > 0 ? undefined : (await unify(classes, sketches)).type,
    join,
    complete: (expected) =>
      !expected || expected.kind === 'dynamic'
        ? alone(expected)
        : solvedAlone(classes, (inference) => join(inference, expected, 'assignment')),
    suits: async (...given) => (await mapInOrder(functions, async (each) => each.suits?.(...given))).every(Boolean),
    async results() {
      const all = await mapInOrder(results, async (each) => each.results?.());
      return all.every((each) => each !== undefined) ? all.flat() : undefined;
    },
  };
}

/** Beside a number of another type, a box would be unboxed and promoted, and an Object would not. */
function withoutGuesses(values: readonly Expr[]): readonly Expr[] {
  const isLost = ({ type }: Expr): boolean => doubtOf(type) === 'lost';
  const tags = values.filter((value) => !isLost(value)).map(({ type }) => unboxedTag(type));
  if (tags.length === 0 || tags.some((tag) => !tag || tag === 'Z')) return values;
  const words = 'whether the results are promoted to one type of number';
  return values.map((value) => (isLost(value) ? unlessDeciding(value, NUMERIC, words, tags) : value));
}

export async function prepareConditional(node: NodeOf<'conditional'>, scope: Scope): Promise<Pending> {
  const { at } = node;
  const test = await checkCondition(node.test, scope);
  const branches = [
    await scope.inner(test.whenTrue).prepare(node.then),
    await scope.inner(test.whenFalse).prepare(node.otherwise),
  ];
  if (branches.some(({ type }) => type?.kind === 'void'))
    throw new Problem(at, 'Both branches of ?: must have a value.');
  const known = primitiveConstant(test);
  const pending = await oneOf(scope.classes, at, branches, (values, type) => {
    const [then, otherwise] = values as [Expr, Expr];
    const isConstant = known && values.every((branch) => branch.kind === 'constant' && branch.value !== null);
    return isConstant
      ? { ...(known.value ? then : otherwise), constantOf: undefined, keptIn: undefined }
      : conditional(test, then, otherwise, type);
  });
  const isStandalone = pending.type?.kind === 'dynamic' || (await every(branches, isBooleanOrNumeric));
  if (!isStandalone) return { ...pending, isGeneric: true };
  return { ...settled(await pending.complete(undefined), at), isVeiled: node.isParenthesized };
}

async function isBooleanOrNumeric(branch: Pending): Promise<boolean> {
  const { type } = branch.isGeneric ? { type: undefined } : await standingAlone(branch);
  if (!type) return false;
  return type.kind === 'null' || doubtOf(type) === 'lost' || (!variableOf(type) && unboxedTag(type) !== undefined);
}
