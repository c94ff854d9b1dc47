import { Problem } from '../problem';
import type { Statement } from '../syntax/ast';
import { NOTHING, read, sequence, type Expr } from '../tree';
import { VOID_TYPE, type Type } from '../types';
import { assigned } from './conversions';
import { closeExit, leave, newExit } from './exits';
import { concatenation, unify } from './operators';
import type { Scope } from './scope';

/** What the value is for: a variable of some type, or being printed. */
export type Destination = Type | 'text' | undefined;

/** The value of a snippet is that of its last expression or declaration, or of a `return`. Its variables go into `scope`. */
export async function checkSnippet(
  statements: readonly Statement[],
  outer: Scope,
  destination: Destination,
): Promise<{ tree: Expr; scope: Scope }> {
  const expected = destination === 'text' ? undefined : destination;
  const exit = newExit(expected);
  const scope = outer.inner([], { returns: exit });
  const last = statements.at(-1) as Statement;
  const body = await scope.checker.statements(last.kind === 'expression' ? statements.slice(0, -1) : statements, scope);
  const declared = last.kind === 'declare' ? scope.find(last.variables.at(-1)?.name ?? '') : undefined;
  let tree = last.kind === 'expression' ? await scope.check(last.value, expected) : declared ? read(declared) : NOTHING;

  if (exit.results.length > 0) {
    const ending = tree === NOTHING ? [] : leave(exit, tree, last.at);
    const results = exit.results.flatMap(({ value }) => (value && value.type.kind !== 'void' ? [value] : []));
    const { type, adapt } =
      results.length > 0 ? await unify(scope.classes, results) : { type: VOID_TYPE, adapt: (value: Expr) => value };
    tree = await closeExit(exit, [...body, ...ending], type, adapt);
  } else if (body.length > 0) tree = sequence(body, tree);

  if (destination && tree.type.kind === 'void') throw new Problem(last.at, 'This has no value.');
  return {
    scope,
    tree:
      destination === 'text'
        ? concatenation([tree])
        : expected
          ? await assigned(scope.classes, tree, expected, last.at)
          : tree,
  };
}
