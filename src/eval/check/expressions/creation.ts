// `new` for classes, with the arguments that the compiler adds.
import { Access } from '../../../java/descriptors';
import { isSynthetic } from '../../../vm/types/typeMirror';
import { Problem } from '../../problem';
import type { Node, NodeOf } from '../../syntax/ast';
import type { Expr } from '../../tree';
import { descriptorOf, show, type Type } from '../../types';
import { prepareAll, type CallSite } from './calls';
import { nonNull } from '../statements/exits';
import { prepareInvocation } from './invocation';
import { signatureOf } from '../resolve/members';
import { settled, type Pending, type Scope } from '../scope';
import { memberType, resolveType } from '../resolve/typeNames';

export async function prepareNew(node: NodeOf<'new'>, scope: Scope): Promise<Pending> {
  const outer = node.outer && nonNull(await scope.check(node.outer), 'The outer instance is null');
  const inner =
    outer?.type.kind === 'class'
      ? await memberType(await scope.classes.mirror(outer.type), node.type.name, scope.env)
      : undefined;
  const args = await Promise.all((node.type.args ?? []).map((arg) => resolveType(arg, scope.env)));
  const type =
    inner && outer?.type.kind === 'class'
      ? { ...inner, args, outer: outer.type }
      : await resolveType(node.type, scope.env);
  const call = { at: node.at, name: `constructor of ${show(type)}`, args: await prepareAll(node.args, scope) };
  return construct(type, call, scope, { outer, isRaw: !node.type.args });
}

/** A type without arguments infers them, as `<>` does, unless it `isRaw`. */
export async function construct(
  type: Type,
  call: CallSite,
  scope: Scope,
  given: { outer?: Expr; isRaw?: boolean } = {},
): Promise<Pending> {
  const { classes, env } = scope;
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
  const outerClass = modifiers & Access.static ? undefined : await env.outerOf(mirror);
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

async function enclosingInstance(descriptor: string, { env }: Scope): Promise<Expr | undefined> {
  for (const { type, instance } of await env.enclosing())
    if (instance && (await type.isSubtypeOf(descriptor))) return instance;
  return undefined;
}
