// Which of the methods that apply to a call it means (JLS 15.12.2.5).
import { widens } from '../../../java/primitives';
import { filterAsync } from '../../../util/async';
import type { Classes } from '../../classes';
import { isReferenceType, substitute, type Type } from '../../types';
import { declaredVariables } from '../../typeVariables';
import type { Pending } from '../pending';
import { isConvertible } from '../types/conversions';
import { Inference } from '../types/inference';
import { functionOf } from './functions';
import { every, parameterAt, type Choice } from './overloads';

/** More than one is left where javac would call it ambiguous. */
export async function mostSpecific(
  classes: Classes,
  choices: readonly Choice[],
  args: readonly Pending[],
): Promise<readonly Choice[]> {
  if (choices.length < 2) return choices;
  const bestBy = (isAsSpecific: typeof byTypes): Promise<Choice[]> =>
    filterAsync(choices, (a) => every(choices, async (b) => a === b || isAsSpecific(classes, a, b, args)));
  const [exact] = await bestBy(byTypes);
  if (exact) return [exact];
  const best = await bestBy(byErasures);
  if (args.every(({ type }) => type)) return best.length > 0 ? best.slice(0, 1) : choices;

  // Only a lambda's body can tell these apart, so they are tried in turn: with a primitive result, with any, with none.
  const lambdaAt = args.findIndex(({ type }) => !type);
  const ranked = await Promise.all(
    (best.length > 0 ? best : choices).map(async (choice) => {
      const returns = (await functionOf(classes, parameterAt(choice, lambdaAt).plain))?.returns;
      return {
        choice,
        rank: returns?.kind === 'primitive' ? 'ZBSCIJFD'.indexOf(returns.tag) : returns?.kind === 'void' ? 9 : 8,
      };
    }),
  );
  return ranked.sort((a, b) => a.rank - b.rank).map(({ choice }) => choice);
}

function positions(a: Choice, b: Choice, args: readonly Pending[]): number[] {
  const lengths = a.isSpread ? [a, b].map(({ signature }) => signature.parameters.length) : [];
  return [...Array(Math.max(args.length, ...lengths)).keys()];
}

function byErasures(classes: Classes, a: Choice, b: Choice, args: readonly Pending[]): Promise<boolean> {
  return every(positions(a, b, args), async (position) => {
    const isFunction = position < args.length && !args[position]?.type;
    return isFunction || isConvertible(classes, parameterAt(a, position).plain, parameterAt(b, position).plain, false);
  });
}

async function byTypes(classes: Classes, a: Choice, b: Choice, args: readonly Pending[]): Promise<boolean> {
  const inference = new Inference(classes, true);
  const own = declaredVariables(a.signature.formals, new Map());
  const unknowns = await inference.unknownsFor(b.signature.formals);
  for (const position of positions(a, b, args)) {
    const arg = args[position];
    const [mine, theirs] = [parameterAt(a, position).declared, parameterAt(b, position).declared];
    await preferred(inference, substitute(mine, own), substitute(theirs, unknowns), arg ? [arg] : []);
    if (!inference.holds) return false;
  }
  return true;
}

/** Requires `a` to be as good a target for these values as `b`. */
async function preferred(inference: Inference, a: Type, b: Type, values: readonly Pending[]): Promise<void> {
  const { classes } = inference;
  if (a.kind === 'primitive' || b.kind === 'primitive')
    return inference.require(a.kind === 'primitive' && b.kind === 'primitive' && widens(a.tag, b.tag));
  const areFunctions = values.length > 0 && values.every(({ type }) => !type);
  const areUnrelated = areFunctions && !(await classes.isSubtype(a, b)) && !(await classes.isSubtype(b, a));
  const isSameInterface = a.kind === 'class' && b.kind === 'class' && a.descriptor === b.descriptor;
  const [mine, theirs] =
    areUnrelated && !isSameInterface ? await Promise.all([functionOf(classes, a), functionOf(classes, b)]) : [];
  const lists = mine && theirs ? await Promise.all(values.map(async (value) => value.results?.())) : [undefined];
  if (!mine || !theirs || !lists.every((list) => list !== undefined)) return inference.subtype(a, b);

  const results = lists.flat();
  for (const [position, type] of mine.parameters.entries())
    await inference.same(type, theirs.parameters[position] ?? type);
  if (theirs.returns.kind === 'void' || mine.returns.kind === 'void')
    return inference.require(theirs.returns.kind === 'void');
  if (isReferenceType(mine.returns) === isReferenceType(theirs.returns) || results.length === 0)
    return preferred(inference, mine.returns, theirs.returns, results);
  const isPrimitive = ({ value, isVeiled }: Pending): boolean => !isVeiled && value?.type.kind === 'primitive';
  inference.require(results.every((result) => isPrimitive(result) !== isReferenceType(mine.returns)));
}
