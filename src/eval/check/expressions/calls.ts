// Finds the methods that a call may mean.
import { Access } from '../../../java/descriptors';
import { mapInOrder } from '../../../util/async';
import { isStatic, type MethodInfo } from '../../../vm/types/typeMirror';
import { asProblem, Problem, suggestions } from '../../problem';
import type { Node, NodeOf } from '../../syntax/ast';
import { after, constant, type Expr } from '../../tree';
import { classTypeOf, erasure, jdkType, OBJECT_TYPE, show, type ClassType, type Type } from '../../types';
import { captured } from '../types/capture';
import { assigned } from '../types/conversions';
import { withArgumentsFrom } from '../types/inference';
import { lateBoundInvocation, NoSuchOverload, prepareInvocation, type Invocation } from './invocation';
import { asDynamic } from '../lateBinding';
import { erased, isJdkInternal, methodsOf, type Signature } from '../resolve/members';
import { mayBeSubtype, meaningOf, valueOf } from '../resolve/names';
import { staticImports } from '../resolve/variables';
import { applicableOverloads } from '../resolve/overloads';
import { followedBy, settled, standingAlone, type Pending } from '../pending';
import type { Scope } from '../scope';
import { resolveType } from '../resolve/typeNames';

export type CallSite = Pick<Invocation, 'at' | 'name' | 'args' | 'typeArgs' | 'nonVirtual' | 'isExact'>;

export function prepareAll(nodes: readonly Node[], scope: Scope): Promise<Pending[]> {
  return mapInOrder(nodes, (node) => scope.prepare(node));
}

export async function prepareCall(node: NodeOf<'call'>, scope: Scope): Promise<Pending> {
  const { at, name, target } = node;
  const meaning = target && (await meaningOf(target, scope));
  const receiver = meaning && !('type' in meaning) ? await valueOf(meaning, at, scope) : undefined;
  const typeArgs = node.typeArgs && (await Promise.all(node.typeArgs.map((each) => resolveType(each, scope))));
  const call = { at, name, typeArgs, args: await prepareAll(node.args, scope), nonVirtual: target?.kind === 'super' };
  if (receiver) return callOn(receiver, call, scope);
  return meaning && 'type' in meaning ? callStatic(meaning.type, call, scope) : callInScope(call, scope);
}

/** A call that the checker itself writes, for a loop or a pattern. */
export async function callMethod(
  target: Expr,
  name: string,
  args: readonly Expr[],
  at: number,
  scope: Scope,
): Promise<Expr> {
  return (await callOn(target, { at, name, args: args.map((arg) => settled(arg, at)) }, scope)).complete(undefined);
}

export async function callOn(target: Expr, call: CallSite, scope: Scope): Promise<Pending> {
  const { classes } = scope;
  const { at, name } = call;
  const { type } = target;
  if (type.kind === 'null' && call.isExact) throw new Problem(at, `Cannot call ${name}(), because the value is null.`);
  if (type.kind !== 'class' && type.kind !== 'array' && type.kind !== 'dynamic')
    throw new Problem(at, `${name}() cannot be called on ${show(type)}.`);
  const candidates = await instanceMethods(type, name, scope);
  if (candidates.some(isSignaturePolymorphic)) return callHandle(target, call, scope);
  const invocation = { ...call, candidates, target, operation: { kind: 'call', name } as const };
  const outcome = candidates.length > 0 ? await prepareInvocation(invocation, scope).catch(asProblem) : undefined;
  if (outcome && !(outcome instanceof Problem)) {
    const keepsEffects = (value: Expr): Expr => (value.kind === 'call' && !value.target ? after(target, value) : value);
    return outcome.value
      ? { ...outcome, ...settled(keepsEffects(outcome.value), at) }
      : followedBy(outcome, keepsEffects);
  }
  // The run-time type has no type arguments, and would let `add(1)` into a list of strings.
  const isMissing =
    !outcome ||
    (outcome instanceof NoSuchOverload &&
      outcome.at === at &&
      (await applicableOverloads(classes, candidates.map(erased), await mapInOrder(call.args, standingAlone), true))
        .length === 0);
  if (!isMissing || call.isExact || call.nonVirtual || !(await mayBeSubtype(type, scope)))
    throw outcome ?? (await noSuchMethod(type, call, scope));
  return lateBoundInvocation({ ...invocation, target: asDynamic(target) }, scope, async (actual = target, args) => {
    const exact = { ...actual, type: await withArgumentsFrom(classes, actual.type, type) };
    return callOn(exact, { ...call, args, isExact: true }, scope);
  });
}

export async function instanceMethods(type: Type, name: string, { classes }: Scope): Promise<Signature[]> {
  if (type.kind !== 'class' && type.kind !== 'array') return [];
  const owner = type.kind === 'class' ? await captured(classes, type) : OBJECT_TYPE;
  const named = await methodsOf(classes, owner, (method) => method.name === name);
  return named.map((method) => withExactResult(method, type));
}

function isSignaturePolymorphic({ info }: Signature): boolean {
  return (
    (info.modifiers & Access.native) !== 0 &&
    /^Ljava\/lang\/invoke\/(Method|Var)Handle;/.test(info.owner.knownSignature ?? '')
  );
}

/** Such a method exists only as an instruction (JLS 15.12.3), so the call goes through `invokeWithArguments`. */
async function callHandle(target: Expr, { at, name, args }: CallSite, scope: Scope): Promise<Pending> {
  let handle = target;
  if (!name.startsWith('invoke')) {
    const modes = jdkType('java.lang.invoke.VarHandle$AccessMode');
    const modeName = [settled(constant(name), at)];
    const mode = await callStatic(modes, { at, name: 'valueFromMethodName', args: modeName }, scope);
    handle = await callMethod(target, 'toMethodHandle', [await mode.complete(undefined)], at, scope);
  }
  const elements = await mapInOrder(args, async (arg) =>
    assigned(scope.classes, await arg.complete(undefined), OBJECT_TYPE, arg.at),
  );
  const all: Expr = { kind: 'arrayOf', elements, type: { kind: 'array', element: OBJECT_TYPE } };
  return settled(await callMethod(handle, 'invokeWithArguments', [all], at, scope), at);
}

/** `clone` on an array and `getClass` have more exact types than their declarations. */
function withExactResult(method: Signature, target: Type): Signature {
  if (method.info.name === 'clone' && target.kind === 'array') return { ...method, returns: target };
  return method.info.name === 'getClass'
    ? { ...method, returns: jdkType('java.lang.Class', { kind: 'wildcard', bound: erasure(target) }) }
    : method;
}

export async function callStatic(owner: ClassType, call: CallSite, scope: Scope): Promise<Pending> {
  const named = await methodsOf(scope.classes, owner, ({ name }) => name === call.name);
  if (named.length === 0) throw await noSuchMethod(owner, call, scope);
  const candidates = named.filter(({ info }) => isStatic(info));
  if (candidates.length === 0)
    throw new Problem(call.at, `${call.name}() is not static, so it needs an instance of ${show(owner)}.`);
  return prepareInvocation({ ...call, candidates, operation: { kind: 'staticCall', name: call.name, owner } }, scope);
}

async function callInScope(call: CallSite, scope: Scope): Promise<Pending> {
  const { env, classes } = scope;
  const enclosing = await scope.enclosing();
  for (const each of enclosing) {
    const mirror = await classes.mirror(each.type);
    const isMember = ({ name, owner, modifiers }: MethodInfo): boolean =>
      name === call.name && (owner === mirror || !(modifiers & Access.private));
    const members = await methodsOf(classes, each.type, isMember);
    const instance = members.some(({ info }) => !isStatic(info)) ? await each.instance() : undefined;
    if (members.length > 0) return instance ? callOn(instance, call, scope) : callStatic(each.type, call, scope);
  }
  const imported = await Promise.all(
    (await staticImports(call.name, env)).map((type) =>
      methodsOf(classes, type, (method) => method.name === call.name && isStatic(method)),
    ),
  );
  const candidates = imported.flat();
  const owner = candidates[0] && (await classTypeOf(candidates[0].info.owner));
  if (owner)
    return prepareInvocation({ ...call, candidates, operation: { kind: 'staticCall', name: call.name, owner } }, scope);
  const self = await enclosing[0]?.instance();
  if (self) return callOn(self, call, scope);
  throw await noSuchMethod(await classTypeOf(env.home), call, scope);
}

async function noSuchMethod(type: Type, { at, name }: CallSite, { classes }: Scope): Promise<Problem> {
  const methods = await methodsOf(classes, type.kind === 'class' ? type : OBJECT_TYPE, (each) => !isJdkInternal(each));
  const names = methods.map(({ info }) => info.name);
  return new Problem(at, `${show(type)} has no method ${name}.${suggestions(name, names)}`);
}
