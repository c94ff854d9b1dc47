// Finds the methods and constructors that a call may mean.
import { Access } from '../../java/descriptors';
import { isStatic, isSynthetic } from '../../vm/typeMirror';
import { Problem, suggestions } from '../problem';
import type { Node, NodeOf } from '../syntax/ast';
import { after, type Expr } from '../tree';
import { classTypeOf, descriptorOf, jdkType, OBJECT_TYPE, show, type ClassType, type Type } from '../types';
import { nonNull } from './exits';
import { lateInvocation, NoSuchOverload, prepareInvocation, type Invocation } from './invocation';
import { asDynamic } from './late';
import { methodsOf, signatureOf, type Signature } from './members';
import { mayBeSubtype, meaningOf, staticImports, valueOf } from './names';
import { settled, type Pending, type Scope } from './scope';
import { memberType, resolveType } from './typeNames';

export type CallSite = Pick<Invocation, 'at' | 'name' | 'args' | 'typeArgs' | 'nonVirtual' | 'isExact'>;

async function prepareAll(nodes: readonly Node[], scope: Scope): Promise<Pending[]> {
  const args: Pending[] = [];
  for (const node of nodes) args.push(await scope.prepare(node));
  return args;
}

export async function prepareCall(node: NodeOf<'call'>, scope: Scope): Promise<Pending> {
  const { at, name, target } = node;
  const meaning = target && (await meaningOf(target, scope));
  const receiver = meaning && !('type' in meaning) ? await valueOf(meaning, at, scope) : undefined;
  const typeArgs = node.typeArgs && (await Promise.all(node.typeArgs.map((each) => resolveType(each, scope.site))));
  const call = { at, name, typeArgs, args: await prepareAll(node.args, scope), nonVirtual: target?.kind === 'super' };
  return receiver
    ? callOn(receiver, call, scope)
    : meaning && 'type' in meaning
      ? callStatic(meaning.type, call, scope)
      : callInScope(call, scope);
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
  if (
    type.kind !== 'class' &&
    type.kind !== 'array' &&
    type.kind !== 'dynamic' &&
    !(type.kind === 'null' && call.isExact)
  )
    throw new Problem(at, `${name}() cannot be called on ${show(type)}.`);
  if (type.kind === 'null') throw new Problem(at, `Cannot call ${name}(), because the value is null.`);
  const owner = type.kind === 'class' ? type : OBJECT_TYPE;
  const candidates =
    type.kind === 'dynamic'
      ? []
      : (await methodsOf(classes, owner, (method) => method.name === name)).map((method) =>
          withExactResult(method, type),
        );
  const invocation = { ...call, candidates, target, operation: { kind: 'call', name } as const };
  try {
    if (candidates.length === 0) throw await noSuchMethod(owner, call, scope);
    const pending = await prepareInvocation(invocation, scope);
    const keepsEffects = (value: Expr): Expr => (value.kind === 'call' && !value.target ? after(target, value) : value);
    return { ...pending, complete: async (expected) => keepsEffects(await pending.complete(expected)) };
  } catch (error) {
    const isMissing =
      error instanceof Problem && error.at === at && (candidates.length === 0 || error instanceof NoSuchOverload);
    if (!isMissing || call.isExact || call.nonVirtual || !(await mayBeSubtype(type, scope))) throw error;
    return lateInvocation({ ...invocation, target: asDynamic(target) }, scope, (actual, args) =>
      callOn(actual as Expr, { ...call, args, isExact: true }, scope),
    );
  }
}

/** `clone` on an array and `getClass` have more exact types than their declarations. */
function withExactResult(method: Signature, target: Type): Signature {
  if (method.info.name === 'clone' && target.kind === 'array') return { ...method, returns: target };
  return method.info.name === 'getClass'
    ? { ...method, returns: jdkType('java.lang.Class', { kind: 'wildcard', bound: target }) }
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
  const { site, classes } = scope;
  const enclosing = await site.enclosing();
  for (const { type: mirror, instance } of enclosing) {
    const type = await classTypeOf(mirror);
    const isMember =
      (
        await methodsOf(
          classes,
          type,
          ({ name, owner, modifiers }) => name === call.name && (owner === mirror || !(modifiers & Access.private)),
        )
      ).length > 0;
    if (isMember) return instance ? callOn(instance, call, scope) : callStatic(type, call, scope);
  }
  const imported = await Promise.all(
    (await staticImports(call.name, site)).map((type) =>
      methodsOf(classes, type, (method) => method.name === call.name && isStatic(method)),
    ),
  );
  const candidates = imported.flat();
  const owner = candidates[0] && (await classTypeOf(candidates[0].info.owner));
  if (owner)
    return prepareInvocation({ ...call, candidates, operation: { kind: 'staticCall', name: call.name, owner } }, scope);
  if (enclosing[0]?.instance) return callOn(enclosing[0].instance, call, scope);
  throw await noSuchMethod(await classTypeOf(site.home), call, scope);
}

async function noSuchMethod(type: ClassType, { at, name }: CallSite, { classes }: Scope): Promise<Problem> {
  const methods = await methodsOf(
    classes,
    type,
    ({ owner, modifiers }) => (modifiers & Access.public) !== 0 || !owner.knownSignature?.startsWith('Ljava/'),
  );
  return new Problem(
    at,
    `${show(type)} has no method ${name}.${suggestions(
      name,
      methods.map(({ info }) => info.name),
    )}`,
  );
}

export async function prepareNew(node: NodeOf<'new'>, scope: Scope): Promise<Pending> {
  const outer = node.outer && nonNull(await scope.check(node.outer), 'The outer instance is null');
  const inner =
    outer?.type.kind === 'class'
      ? await memberType(await scope.classes.mirror(outer.type), node.type.name, scope.site)
      : undefined;
  const args = await Promise.all((node.type.args ?? []).map((arg) => resolveType(arg, scope.site)));
  const type =
    inner && outer?.type.kind === 'class'
      ? { ...inner, args, outer: outer.type }
      : await resolveType(node.type, scope.site);
  return construct(
    type,
    { at: node.at, name: `constructor of ${show(type)}`, args: await prepareAll(node.args, scope) },
    scope,
    { outer, isRaw: !node.type.args },
  );
}

/** A type without arguments infers them, as `<>` does, unless it `isRaw`. */
export async function construct(
  type: Type,
  call: CallSite,
  scope: Scope,
  given: { outer?: Expr; isRaw?: boolean } = {},
): Promise<Pending> {
  const { classes, site } = scope;
  const { at } = call;
  const mirror = type.kind === 'class' ? await classes.mirror(type) : undefined;
  const modifiers = (await mirror?.modifiers()) ?? 0;
  if (type.kind !== 'class' || !mirror || modifiers & (Access.abstract | Access.enum))
    throw new Problem(at, `${show(type)} cannot be instantiated: it is abstract, an enum or no class.`);
  const formals = type.args.length === 0 && !given.isRaw ? await classes.formals(type) : [];
  const returns =
    formals.length > 0 ? { ...type, args: formals.map(({ name }): Type => ({ kind: 'variable', name })) } : type;
  const bindings = await classes.bindings(type);
  const constructors = (await mirror.methods()).filter((method) => method.name === '<init>' && !isSynthetic(method));
  const candidates = constructors.map((method) => ({
    ...signatureOf(method, bindings, formals),
    returns,
    erasedReturns: type,
  }));

  // The compiler passes an inner class its outer instance first, and a local class the variables that it captures last.
  const outerClass = modifiers & Access.static ? undefined : await site.outerOf(mirror);
  const outerDescriptor = await outerClass?.signature();
  const takesOuter = candidates.every(
    ({ erasedParameters: [first] }) => first && descriptorOf(first) === outerDescriptor,
  );
  const outer = takesOuter ? (given.outer ?? (await enclosingInstance(outerDescriptor ?? '', scope))) : undefined;
  if (takesOuter && !outer && !/\$\d/.test(type.descriptor))
    throw new Problem(
      at,
      `${show(type)} is an inner class, and this frame has no instance around it. Write outer.new ${show(type).replace(/.*\./, '')}(…).`,
    );
  const captured = (await mirror.fields())
    .filter(({ name }) => name.startsWith('val$'))
    .map(({ name }): Node => ({ kind: 'name', at, name: name.slice('val$'.length) }));
  const args = [...(outer ? [settled(outer, at)] : []), ...call.args, ...(await prepareAll(captured, scope))];
  return prepareInvocation(
    { ...call, args, candidates, operation: { kind: 'staticCall', name: '<init>', owner: type } },
    scope,
  );
}

async function enclosingInstance(descriptor: string, { site }: Scope): Promise<Expr | undefined> {
  for (const { type, instance } of await site.enclosing())
    if (instance && (await type.isSubtypeOf(descriptor))) return instance;
  return undefined;
}
