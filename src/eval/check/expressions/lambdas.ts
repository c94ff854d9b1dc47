import { isStatic } from '../../../vm/types/typeMirror';
import { asProblem, Problem } from '../../problem';
import type { NodeOf } from '../../syntax/ast';
import { conditional, NOTHING, read, saved, sequence, type Expr, type Local } from '../../tree';
import {
  BOOLEAN,
  DYNAMIC,
  INT,
  OBJECT_TYPE,
  show,
  VOID_TYPE,
  substitute,
  type ClassType,
  type Type,
} from '../../types';
import { callOn, callStatic } from './calls';
import { assigned, cast } from '../types/conversions';
import { construct } from './creation';
import { closeExit, completesNormally, newExit, nonNull, raise } from '../statements/exits';
import { isUninferred } from '../lateBinding';
import { atLeast, functionOf, methodsOf } from '../resolve/members';
import { meaningOf, valueOf } from '../resolve/names';
import { settled, type Pending, type Scope } from '../scope';
import { resolveType } from '../resolve/typeNames';

interface FunctionType {
  readonly of: ClassType | undefined;
  readonly parameters: readonly Type[];
  readonly returns: Type;
}

/** For a late-bound call, which finds the interface only at run time. */
function openTarget(parameterCount: number): FunctionType {
  return { of: undefined, parameters: Array.from({ length: parameterCount }, () => DYNAMIC), returns: DYNAMIC };
}

async function targetOf(expected: Type | undefined, at: number, { classes }: Scope): Promise<FunctionType> {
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
  { of, returns }: FunctionType,
  parameters: readonly Local[],
  result: Pending,
  { classes }: Scope,
): Promise<Expr> {
  const value = await result.complete(returns.kind === 'void' ? undefined : returns);
  const isVoid = (of ? returns : value.type).kind === 'void';
  const body = isVoid ? sequence([{ kind: 'do', value }], NOTHING) : await assigned(classes, value, returns, result.at);
  return { kind: 'lambda', of, parameters, body, returned: [value.type], type: of ?? OBJECT_TYPE };
}

export async function checkLambda(node: NodeOf<'lambda'>, expected: Type | undefined, scope: Scope): Promise<Expr> {
  const { at, body } = node;
  const target = expected === DYNAMIC ? openTarget(node.parameters.length) : await targetOf(expected, at, scope);
  const type = target.of ?? OBJECT_TYPE;
  if (target.parameters.length !== node.parameters.length)
    throw new Problem(
      at,
      `${show(type)} takes ${target.parameters.length} parameter(s), not ${node.parameters.length}.`,
    );
  const parameters = await Promise.all(
    node.parameters.map(async ({ name, type: written }, position) => ({
      name,
      type: written ? await resolveType(written, scope.env) : (target.parameters[position] as Type),
    })),
  );
  const exit = newExit(target.returns);
  const inner = scope.lambda(parameters, exit);
  if ('kind' in body) return withResult(target, parameters, await inner.prepare(body), scope);

  const statements = await scope.checker.statements(body, inner);
  const returns = target.of || exit.results.some(({ value }) => value) ? target.returns : VOID_TYPE;
  const isVoid = returns.kind === 'void';
  const misfit = exit.results.find(({ value }) => isVoid !== (value === undefined || value.type.kind === 'void'));
  if (misfit || (!isVoid && exit.results.length === 0 && completesNormally(statements)))
    throw new Problem(misfit?.at ?? at, `A lambda for ${show(type)} must return ${isVoid ? 'nothing' : 'a value'}.`);
  const fallOff = isVoid ? [] : [raise('java.lang.IllegalStateException', 'The lambda ended without a return.')];
  const result = await closeExit(exit, [...statements, ...fallOff], returns, (value, where) =>
    assigned(scope.classes, value, returns, where),
  );
  const returned = exit.results.flatMap(({ value }) => value?.type ?? []);
  return { kind: 'lambda', of: target.of, parameters, body: result, returned, type };
}

/** Rewrites a method reference as the lambda that makes the call. */
export async function checkMethodReference(
  node: NodeOf<'methodReference'>,
  expected: Type | undefined,
  scope: Scope,
): Promise<Expr> {
  if (expected !== DYNAMIC) return referenceAs(await targetOf(expected, node.at, scope), node, scope);
  // Only the method's own parameters can tell how many the function has.
  const problems: Problem[] = [];
  for (const count of [1, 2, 0]) {
    const outcome = await referenceAs(openTarget(count), node, scope).catch(asProblem);
    if (!(outcome instanceof Problem)) return outcome;
    problems.push(outcome);
  }
  throw problems[0] as Problem;
}

async function referenceAs(target: FunctionType, node: NodeOf<'methodReference'>, scope: Scope): Promise<Expr> {
  const { at, name } = node;
  const { classes } = scope;
  const parameters = target.parameters.map((type) => ({ name: '', type }));
  const argsOf = (locals: readonly Local[]): Pending[] => locals.map((local) => settled(read(local), at));
  const finish = (call: Pending, locals = parameters): Promise<Expr> => withResult(target, locals, call, scope);
  const meaning =
    node.target.kind === 'type'
      ? { type: await resolveType(node.target, scope.env) }
      : await meaningOf(node.target, scope);

  if (!('type' in meaning)) {
    // The receiver is evaluated once, when the reference is.
    const [save, receiver] = saved(nonNull(await valueOf(meaning, at, scope), `The receiver of ::${name} is null`));
    const lambda = await finish(
      await callOn(receiver, { at, name, args: argsOf(parameters), nonVirtual: node.target.kind === 'super' }, scope),
    );
    return sequence([save], lambda);
  }
  const { type } = meaning;
  if (name === 'new' && type.kind === 'array') {
    const [length, extra] = parameters;
    if (!length || extra) throw new Problem(at, `${show(type)}::new takes one parameter, the length.`);
    const size = await assigned(classes, read(length), INT, at);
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
  const asUnbound = async (self: Local, keepsType = false): Promise<Expr> => {
    // Where inference has not found the parameter's type, the reference names it.
    const isKnown = await classes.isSubtype(self.type, type);
    const receiver = isKnown || keepsType || self.type.kind === 'primitive' ? self : { name: '', type };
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
  const outcome = await asStatic().catch(asProblem);
  if (outcome instanceof Problem) return asUnbound(first);
  const rival =
    isUninferred(first.type) && takes(rest.length, false) && (await asUnbound(first, true).catch(asProblem));
  return rival ? byFirstArgument(first, type, rival, outcome) : outcome;
}

/** Where a class has both forms, as `BigDecimal::add` does, and the types cannot tell which is meant. */
function byFirstArgument(first: Local, type: Type, unbound: Expr | Problem, asStatic: Expr): Expr {
  if (unbound instanceof Problem || unbound.kind !== 'lambda' || asStatic.kind !== 'lambda') return asStatic;
  const [then, otherwise] = [unbound.body, asStatic.body];
  if ((then.type.kind === 'void') !== (otherwise.type.kind === 'void')) return unbound;
  const test: Expr = { kind: 'instanceOf', operand: read(first), of: type, type: BOOLEAN };
  return {
    ...unbound,
    body: conditional(test, then, otherwise, then.type),
    returned: [...unbound.returned, ...asStatic.returned],
  };
}
