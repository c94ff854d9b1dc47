import { mapInOrder } from '../../../util/async';
import { Problem } from '../../problem';
import type { NodeOf, Statement } from '../../syntax/ast';
import { mayEnd, returnsIn } from '../../syntax/flow';
import { NOTHING, sequence, type Expr, type Local } from '../../tree';
import { show, type Type } from '../../types';
import { closeExit, completesNormally, newExit, raise, resultsOf } from '../statements/exits';
import type { Pending } from '../pending';
import type { Scope } from '../scope';
import { resolveType } from '../resolve/typeNames';
import { FunctionPending, type Body } from './functions';

export async function prepareLambda(node: NodeOf<'lambda'>, scope: Scope): Promise<Pending> {
  const { at, body, parameters } = node;
  const written = parameters.flatMap(({ type }) => type ?? []);
  const stated =
    written.length === parameters.length ? await mapInOrder(written, (type) => resolveType(type, scope)) : undefined;
  const returns = 'kind' in body ? [] : returnsIn(body);
  const mayBeVoid =
    'kind' in body ? ['call', 'new', 'assign', 'increment'].includes(body.kind) : returns.every(({ value }) => !value);
  const mayHaveValue = 'kind' in body || returns.some(({ value }) => value) || (returns.length === 0 && !mayEnd(body));
  return new FunctionPending(
    {
      at,
      stated,
      arities: [parameters.length],
      // A body that lacks its value is told so later, which helps more than a list of candidates.
      suits: (method, isLenient) =>
        Promise.resolve(
          method.parameters.length === parameters.length &&
            (method.returns.kind === 'void' ? mayBeVoid : mayHaveValue || isLenient),
        ),
      async bodyFor(types) {
        const locals = parameters.map(({ name }, position) => ({ name, type: types[position] as Type }));
        if ('kind' in body) return expressionBody(locals, await scope.lambda(locals, undefined).prepare(body));
        return blockBody(locals, body, scope, (of) => `A lambda for ${show(of)}`, at);
      },
    },
    scope.classes,
  );
}

export function expressionBody(parameters: readonly Local[], result: Pending): Body {
  const build = ([value = NOTHING]: readonly Expr[], returns: Type): Expr =>
    returns.kind === 'void' ? sequence([{ kind: 'do', value }], NOTHING) : value;
  return { parameters, results: [result], build };
}

/** The body of a lambda, or of a method. */
export async function blockBody(
  parameters: readonly Local[],
  body: readonly Statement[],
  scope: Scope,
  nameOf: (owner: Type) => string,
  at: number,
): Promise<Body> {
  const exit = newExit();
  const statements = await scope.checker.statements(body, scope.lambda(parameters, exit));
  const build = (values: readonly Expr[], returns: Type, owner: Type): Expr => {
    const isVoid = returns.kind === 'void';
    const misfit = exit.results.find(({ value }) => isVoid !== (value === undefined || value.type?.kind === 'void'));
    if (misfit || (!isVoid && exit.results.length === 0 && completesNormally(statements)))
      throw new Problem(misfit?.at ?? at, `${nameOf(owner)} must return ${isVoid ? 'nothing' : 'a value'}.`);
    const fallOff = isVoid ? [] : [raise('java.lang.IllegalStateException', 'The code ended without a return.')];
    return closeExit(exit, [...statements, ...fallOff], returns, values);
  };
  return { parameters, results: resultsOf(exit), build };
}
