// Lambdas, and references to functions and properties, which become lambdas.
import { mapInOrder } from '../../../util/async';
import { functionOf } from '../../check/resolve/functions';
import { asProblem, Problem } from '../../problem';
import { read, type Expr, type Local } from '../../tree';
import { OBJECT_TYPE, type ClassType } from '../../types';
import { objectOf } from '../declarations/objects';
import { Doubtful } from '../problems';
import type { Binding, Node, NodeOf } from '../syntax/ast';
import { builtinOf, referenceTypeOf } from '../types/builtins';
import { functionType, isFunction, isNamed, settled, show, UNKNOWN, type KClassType, type KType } from '../types/types';
import { after, kept, type KValue } from '../values';
import { closeExit, newExit } from './jumps';
import type { Scope } from './scope';
import { resolveType } from './typeNames';
import { newPath } from './variables';

export type FunctionNode = NodeOf<'lambda' | 'reference'>;

export function isFunctionNode(node: Node | undefined): node is FunctionNode {
  return node?.kind === 'lambda' || (node?.kind === 'reference' && node.name !== 'class');
}

/** What a function type, or an interface with one method, asks of a lambda. */
export interface Shape {
  readonly of: KClassType;
  /** A receiver is the first. */
  readonly parameters: readonly KType[];
  readonly hasReceiver: boolean;
  readonly returns: KType;
}

export async function shapeOf(type: KType, { library, classes }: Scope): Promise<Shape | undefined> {
  if (type.kind !== 'class') return undefined;
  const plain = (arg: KType | undefined): KType => ({ ...(arg ?? UNKNOWN), projection: undefined });
  if (isFunction(type)) {
    const { args, isSuspend, hasReceiver = false } = type;
    const continuation = isSuspend ? args.at(-2) : undefined;
    const returns = continuation?.kind === 'class' ? continuation.args[0] : args.at(-1);
    return {
      of: type,
      parameters: args.slice(0, isSuspend ? -2 : -1).map(plain),
      hasReceiver,
      returns: plain(returns),
    };
  }
  // A method that has a value class in its signature has a name of the compiler's, and is not found.
  const info = builtinOf(type) ? undefined : (await functionOf(classes, referenceTypeOf(type)))?.info;
  const method = info && (await library.members(type, info.name)).find((each) => each.method === info);
  if (!method) return undefined;
  const parameters = [...(method.receiver ? [method.receiver] : []), ...method.parameters.map((each) => each.type)];
  return { of: type, parameters, hasReceiver: method.receiver !== undefined, returns: method.returns };
}

/** The shape of a lambda that goes where no function is declared. */
export async function ownShape(node: FunctionNode, scope: Scope): Promise<Shape> {
  if (node.kind === 'reference')
    throw new Problem(
      node.at,
      'A reference is supported only where a function is needed. Declare its type, as in val f: (Int) -> Int = ….',
    );
  const unwritten = node.parameters?.find(({ type }) => !type);
  if (unwritten)
    throw new Problem(
      unwritten.at,
      "The function's parameters have no types here. Declare its type, as in val f: (Int) -> Int = ….",
    );
  const parameters = (await statedTypes(node, scope)).map((each) => each ?? UNKNOWN);
  return { of: functionType(parameters, UNKNOWN), parameters, hasReceiver: false, returns: UNKNOWN };
}

export function suits(node: FunctionNode, { parameters, hasReceiver }: Shape): boolean {
  const count = parameters.length - Number(hasReceiver);
  return node.kind === 'reference' || (node.parameters ? node.parameters.length === count : count <= 1);
}

/** The types that are written for its parameters. A reference to a class's member has that class first. */
export async function statedTypes(node: FunctionNode, scope: Scope): Promise<(KType | undefined)[]> {
  if (node.kind === 'lambda')
    return mapInOrder(node.parameters ?? [], async ({ type }) => type && resolveType(type, scope));
  const owner = await classBefore(node, scope);
  return owner && !(await isStatic(owner, node.name, scope)) ? [owner] : [];
}

async function classBefore({ target }: NodeOf<'reference'>, scope: Scope): Promise<KClassType | undefined> {
  const dotted = (node: Node): string | undefined => {
    const outer = node.kind === 'member' ? dotted(node.target) : undefined;
    return node.kind === 'name' ? node.name : outer && `${outer}.${(node as NodeOf<'member'>).name}`;
  };
  const name = target && dotted(target);
  if (!target || !name || !/(^|\.)\p{Lu}[^.]*$/u.test(name)) return undefined;
  const type = await resolveType({ at: target.at, name, args: [] }, scope).catch(
    (error: unknown) => void asProblem(error),
  );
  if (type?.kind !== 'class') return undefined;
  const isObject = !builtinOf(type) && isNamed((await objectOf(type, scope.library))?.type, type.name);
  return isObject ? undefined : type;
}

/** As in `Math::abs`, a companion's member, or the constructor of a nested class. */
async function isStatic(owner: KClassType, name: string, { library }: Scope): Promise<boolean> {
  if (builtinOf(owner) !== undefined || (await library.members(owner, name)).length > 0) return false;
  const companion = await objectOf(owner, library);
  if (companion && (await library.members(companion.type, name)).length > 0) return true;
  return /^\p{Lu}/u.test(name) || (await library.statics(owner, name)).length > 0;
}

/** The function as an object. Its type is what it returns. `shape` has the final types of its parameters. */
export async function checkFunction(
  node: FunctionNode,
  shape: Shape,
  expected: KType | undefined,
  scope: Scope,
): Promise<KValue> {
  if (node.kind === 'lambda') return checkLambda(node, shape, expected, scope);
  const { at, name, target } = node;
  const owner = await classBefore(node, scope);
  const inner = scope.inner();
  const [save, bound] = target && !owner ? kept(await scope.check(target)) : [[]];
  if (bound) inner.variables.set('.bound', bound);
  const parameters = shape.parameters.map((_, place): Binding => ({ at, name: `.${place}` }));
  const given = [...(bound ? ['.bound'] : []), ...parameters.map((each) => each.name)].map((own): Node => ({
    kind: 'name',
    at,
    name: own,
  }));
  const self = owner && (await isStatic(owner, name, scope)) ? target : target && given.shift();
  if (target && !self)
    throw new Problem(at, `This reference needs an instance, which ${show(shape.of)} does not give it.`);
  const callee: Node = self ? { kind: 'member', at, target: self, name } : { kind: 'name', at, name };
  const as = (body: Node): Promise<KValue> =>
    checkLambda({ kind: 'lambda', at, parameters, body: [body] }, { ...shape, hasReceiver: false }, expected, inner);
  const call: Node = { kind: 'call', at, callee, typeArguments: [], args: given.map((value) => ({ value })) };
  const asProperty = (error: unknown): Promise<KValue> => {
    const problem = asProblem(error);
    if (given.length > 0) throw problem;
    return as(callee).catch((other: unknown) =>
      Promise.reject(asProblem(other) instanceof Doubtful ? asProblem(other) : problem),
    );
  };
  return after(save, await as(call).catch(asProperty));
}

async function checkLambda(
  node: NodeOf<'lambda'>,
  shape: Shape,
  expected: KType | undefined,
  outer: Scope,
): Promise<KValue> {
  const { at, label } = node;
  const { of, hasReceiver } = shape;
  const locals = [...shape.parameters, ...(of.isSuspend ? [UNKNOWN] : [])].map((): Local => ({
    name: '',
    type: OBJECT_TYPE,
  }));
  const values = shape.parameters.map((type, place): KValue => ({
    expr: read(locals[place] as Local),
    type: settled(type),
    path: newPath(),
  }));
  const receivers = values.splice(0, Number(hasReceiver)).map((value) => ({ labels: label ? [label] : [], value }));
  const returns = node.returns && (await resolveType(node.returns, outer));
  const exit = { ...newExit(label, returns ?? expected), isFunction: node.isFunction };
  const scope = outer.inner({
    isCompiled: true,
    loops: [],
    exit,
    receivers: [...receivers, ...outer.state.receivers],
    continuation: of.isSuspend ? read(locals.at(-1) as Local) : outer.state.continuation,
  });
  const unpacking: Node[] = [];
  for (const [place, value] of values.entries()) {
    const binding = node.parameters?.[place] ?? { at, name: 'it' };
    const name = binding.components ? `.whole${place}` : binding.name;
    const stated = binding.type && (await resolveType(binding.type, scope));
    if (name !== '_') scope.variables.set(name, { ...value, type: stated ?? value.type, isVar: false });
    if (binding.components)
      unpacking.push({ kind: 'declare', at, binding, isVar: false, value: { kind: 'name', at, name } });
  }
  const last = await scope.check({ kind: 'block', at, body: [...unpacking, ...node.body] }, exit.expected);
  const result = await closeExit(exit, last, at, scope);
  const type = referenceTypeOf(of) as ClassType;
  const expr: Expr = { kind: 'lambda', of: type, parameters: locals, body: result.expr, returned: [], type };
  return returns ? { expr, type: returns } : { ...result, expr };
}

/** A lambda that is no argument. */
export async function checkLoneFunction(
  node: FunctionNode,
  expected: KType | undefined,
  scope: Scope,
): Promise<KValue> {
  const declared = expected && isFunction(expected) ? await shapeOf(expected, scope) : undefined;
  const shape = declared && suits(node, declared) ? declared : await ownShape(node, scope);
  const value = await checkFunction(node, shape, shape.returns.kind === 'unknown' ? undefined : shape.returns, scope);
  return { expr: value.expr, type: functionType(shape.parameters, settled(value.type), shape.hasReceiver) };
}
