import { mapInOrder } from '../../util/async';
import { Problem } from '../problem';
import type { Statement } from '../syntax/ast';
import { NOTHING, read, sequence, type Expr } from '../tree';
import { VOID_TYPE, type Type } from '../types';
import { assigned } from './types/conversions';
import { closeExit, completesNormally, leave, newExit, resultsOf } from './statements/exits';
import { concatenation, unify } from './expressions/operators';
import { settled } from './pending';
import type { Scope } from './scope';
import { checkSwitchStatement } from './statements/switches';

/** What the value is for: a variable of some type, or being printed. */
type Destination = Type | 'text' | undefined;

/** The value of a snippet is that of its last expression or declaration, or of a `return`. Its variables go into `scope`. */
export async function checkSnippet(
  statements: readonly Statement[],
  outer: Scope,
  destination: Destination,
): Promise<{ tree: Expr; scope: Scope }> {
  const expected = destination === 'text' ? undefined : destination;
  const exit = newExit();
  const scope = outer.inner([], { returns: exit });
  const last = statements.at(-1) as Statement;
  const body = await scope.checker.statements(last.kind === 'expression' ? statements.slice(0, -1) : statements, scope);
  const declared = last.kind === 'declare' ? scope.find(last.variables.at(-1)?.name ?? '') : undefined;
  let tree = declared ? read(declared) : NOTHING;
  // A last switch may be meant as a statement or as an expression, so it has a value if the case that runs gives one.
  if (last.kind === 'expression' && last.value.kind === 'switch' && !destination)
    body.push(...(await checkSwitchStatement(last.value, scope.inner([], { yields: exit }))));
  else if (last.kind === 'expression') tree = await scope.check(last.value, expected);

  if (exit.results.length > 0) {
    const all = [...body, ...(tree === NOTHING ? [] : leave(exit, settled(tree, last.at), last.at))];
    const values = await mapInOrder(resultsOf(exit), (result) => result.complete(expected));
    const results = values.filter(({ type }) => type.kind !== 'void');
    const mayBeVoid = results.length < exit.results.length || completesNormally(all);
    const { type, adapt } =
      results.length === 0 || (destination && mayBeVoid)
        ? { type: VOID_TYPE, adapt: (value: Expr) => value }
        : await unify(scope.classes, results);
    const adapted = values.map((value) => (results.includes(value) ? adapt(value) : value));
    tree = closeExit(exit, all, type, adapted, NOTHING);
  } else if (body.length > 0) tree = sequence(body, tree);

  if (destination && tree.type.kind === 'void') throw new Problem(last.at, 'This has no value.');
  if (destination === 'text') return { scope, tree: concatenation([tree]) };
  return { scope, tree: expected ? await assigned(scope.classes, tree, expected, last.at) : tree };
}
