import { required } from '../../util/errors';
import { isStatic } from '../../vm/typeMirror';
import { Problem } from '../problem';
import type { NodeOf } from '../syntax/ast';
import { isNullTest, NOTHING, read, saved, sequence, when, type Expr, type Local, type Stmt } from '../tree';
import { INT, show, substitute, type ClassType, type Type } from '../types';
import { callOn, callStatic, construct } from './calls';
import { assigned, cast } from './conversions';
import { closeExit, newExit, raise } from './exits';
import { atLeast, functionOf, methodsOf } from './members';
import { meaningOf, valueOf } from './names';
import { settled, type Pending, type Scope } from './scope';
import { resolveType } from './typeNames';

interface Target {
  readonly of: ClassType;
  readonly parameters: readonly Type[];
  readonly returns: Type;
}

async function targetOf(expected: Type | undefined, at: number, { classes }: Scope): Promise<Target> {
  const method = expected && (await functionOf(classes, expected));
  if (!method || expected.kind !== 'class') {
    throw new Problem(
      at,
      expected
        ? `${show(expected)} is not a functional interface.`
        : 'A lambda or method reference needs a target type. Pass it to a method, or cast it to an interface.',
    );
  }
  const known = (type: Type, erasure: Type): Type => atLeast(substitute(type, new Map()), erasure);
  return {
    of: expected,
    parameters: method.parameters.map((type, position) => known(type, method.erasedParameters[position] as Type)),
    returns: known(method.returns, method.erasedReturns),
  };
}

async function withResult(
  { of, returns }: Target,
  parameters: readonly Local[],
  value: Expr,
  at: number,
  { classes }: Scope,
): Promise<Expr> {
  const body =
    returns.kind === 'void' ? sequence([{ kind: 'do', value }], NOTHING) : await assigned(classes, value, returns, at);
  return { kind: 'lambda', of, parameters, body, returned: [value.type], type: of };
}

export async function checkLambda(node: NodeOf<'lambda'>, expected: Type | undefined, scope: Scope): Promise<Expr> {
  const { at, body } = node;
  const target = await targetOf(expected, at, scope);
  if (target.parameters.length !== node.parameters.length)
    throw new Problem(
      at,
      `A ${show(target.of)} takes ${target.parameters.length} parameters, not ${node.parameters.length}.`,
    );
  const parameters = await Promise.all(
    node.parameters.map(async ({ name, type }, position) => ({
      name,
      type: type ? await resolveType(type, scope.site) : (target.parameters[position] as Type),
    })),
  );
  const exit = newExit(target.returns);
  const inner = scope.lambda(parameters, exit);
  if ('kind' in body)
    return withResult(
      target,
      parameters,
      await inner.check(body, target.returns.kind === 'void' ? undefined : target.returns),
      body.at,
      scope,
    );

  const statements = await scope.checker.statements(body, inner);
  const isVoid = target.returns.kind === 'void';
  const misfit = exit.results.find(({ value }) => isVoid !== (value === undefined));
  if (misfit)
    throw new Problem(misfit.at, `A ${show(target.of)} ${isVoid ? 'returns nothing' : 'must return a value'}.`);
  if (!isVoid && exit.results.length === 0 && !['throw', 'loop'].includes(body.at(-1)?.kind ?? ''))
    throw new Problem(at, `A ${show(target.of)} must return a value.`);
  const fallOff = isVoid ? [] : [raise('java.lang.IllegalStateException', 'The lambda ended without a return.')];
  const result = await closeExit(exit, [...statements, ...fallOff], target.returns, (value, where) =>
    assigned(scope.classes, value, target.returns, where),
  );
  return {
    kind: 'lambda',
    of: target.of,
    parameters,
    body: result,
    returned: exit.results.flatMap(({ value }) => value?.type ?? []),
    type: target.of,
  };
}

/** Rewrites a method reference as the lambda that makes the call. */
export async function checkMethodReference(
  node: NodeOf<'methodReference'>,
  expected: Type | undefined,
  scope: Scope,
): Promise<Expr> {
  const { at, name } = node;
  const { classes } = scope;
  const target = await targetOf(expected, at, scope);
  const parameters = target.parameters.map((type) => ({ name: '', type }));
  const argsOf = (locals: readonly Local[]): Pending[] => locals.map((local) => settled(read(local), at));
  const finish = async (call: Pending, locals = parameters): Promise<Expr> =>
    withResult(
      target,
      locals,
      await call.complete(target.returns.kind === 'void' ? undefined : target.returns),
      at,
      scope,
    );
  const meaning =
    node.target.kind === 'type'
      ? { type: await resolveType(node.target, scope.site) }
      : await meaningOf(node.target, scope);

  if (!('type' in meaning)) {
    // The receiver is evaluated once, when the reference is.
    const [save, receiver] = saved(await valueOf(meaning, at, scope));
    const lambda = await finish(
      await callOn(receiver, { at, name, args: argsOf(parameters), nonVirtual: node.target.kind === 'super' }, scope),
    );
    const nullCheck: Stmt = when(
      isNullTest(receiver),
      raise('java.lang.NullPointerException', `The receiver of ::${name} is null`),
    );
    return sequence([save, nullCheck], lambda);
  }
  const { type } = meaning;
  if (name === 'new' && type.kind === 'array') {
    const size = await assigned(classes, read(required(parameters[0], 'array size')), INT, at);
    return finish(settled({ kind: 'newArray', sizes: [size], type }, at));
  }
  if (name === 'new')
    return finish(await construct(type, { at, name: `constructor of ${show(type)}`, args: argsOf(parameters) }, scope));

  const [first, ...rest] = parameters;
  const named = type.kind === 'class' ? await methodsOf(classes, type, (method) => method.name === name) : [];
  const takes = (count: number, wantStatic: boolean): boolean =>
    named.some(({ info, parameters: declared }) => isStatic(info) === wantStatic && declared.length === count);
  const asStatic = async (): Promise<Expr> =>
    finish(await callStatic(type as ClassType, { at, name, args: argsOf(parameters) }, scope));
  const asUnbound = async (self: Local): Promise<Expr> => {
    // Where inference has not found the parameter's type, the reference names it.
    const isKnown = await classes.isSubtype(self.type, type);
    const receiver = isKnown || self.type.kind === 'primitive' ? self : { name: '', type };
    const view = isKnown && type.kind === 'class' ? await classes.asSupertype(self.type, type.descriptor) : undefined;
    if (!isKnown) await cast(classes, read(self), type, at);
    const call = await callOn(
      await cast(classes, read(receiver), view ?? type, at),
      { at, name, args: argsOf(rest), isExact: !takes(rest.length, false) },
      scope,
    );
    return finish(call, [receiver, ...rest]);
  };
  if (!first || (type.kind === 'class' && named.every(({ info }) => isStatic(info)))) return asStatic();
  if (!takes(parameters.length, true)) return asUnbound(first);
  return asStatic().catch((error: unknown) =>
    error instanceof Problem ? asUnbound(first) : Promise.reject(error as Error),
  );
}
