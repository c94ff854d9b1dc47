// What a name or a call means, with or without something before it.
import { mapInOrder } from '../../../util/async';
import { required } from '../../../util/errors';
import { expecting } from '../../../util/failures';
import { Problem, UnknownName } from '../../problem';
import { fact, unlessNull } from '../check/branches';
import { orLate, withObservedType } from '../check/late';
import type { Candidate, Scope } from '../check/scope';
import { MAX_NAME_PARTS, resolveType } from '../check/typeNames';
import { objectOf } from '../declarations/objects';
import { Doubtful, OutOfReach } from '../problems';
import type { Node, NodeOf } from '../syntax/ast';
import { hasUnknown, show, type KType } from '../types/types';
import { unit, type KValue } from '../values';
import { prepareArgument } from './arguments';
import { extensions, invokedProperty, memberNames, memberOf, tiersOn, withArguments } from './members';
import { creators, memberOfClass } from './onClasses';
import type { Request } from './overloads';
import { Resolution, type Tiers } from './resolution';

/** A class has its type parameters open. A package is whatever is nothing else, and `first` is where its name starts. */
export type Meaning =
  KValue | { readonly class: KType } | { readonly packageName: string; readonly first: NodeOf<'name'> };

const ABSENT = unit();

export async function meaningOf(node: Node, scope: Scope): Promise<Meaning> {
  const { site, library } = scope;
  if (node.kind === 'name') {
    const value = await valueNamed(node, scope);
    const type = value ? undefined : await site.classNamed(node.name);
    return value ?? (type ? { class: type } : { packageName: node.name, first: node });
  }
  if (node.kind !== 'member') return scope.check(node);
  const { name, at, target } = node;
  if (target.kind === 'reference' && name === 'isInitialized') return scope.check(isInitialized(target));
  const outer = await qualifierOf(target, scope);
  const request = { name, at, isSuper: target.kind === 'super' };
  if ('expr' in outer) {
    refuseMachinery(outer, node);
    return node.isSafe
      ? unlessNull(outer, scope, (value) => memberOf(value, request, scope))
      : memberOf(outer, request, scope);
  }
  if ('class' in outer) {
    const nested = /^\p{Lu}/u.test(name) ? await site.nestedClass(outer.class, name) : undefined;
    // An enum's entry with a body is a nested class too.
    const isEntry =
      nested &&
      (await library.asSupertype(nested, 'kotlin/Enum')) &&
      outer.class.kind === 'class' &&
      (await library.statics(outer.class, name)).length > 0;
    return nested && !isEntry ? { class: nested } : memberOfClass(outer.class, request, scope);
  }
  const path = `${outer.packageName}.${name}`;
  const type = path.split('.').length > MAX_NAME_PARTS ? undefined : await site.classNamed(path);
  const value = type
    ? undefined
    : await new Resolution(request, scope).first([await site.inPackage(outer.packageName, name)]);
  return value ?? (type ? { class: type } : { ...outer, packageName: path });
}

/** A `lateinit` property has a getter that throws, or only a field that is null. */
function isInitialized({ target, name, at }: NodeOf<'reference'>): Node {
  const left: Node = target ? { kind: 'member', at, target, name } : { kind: 'name', at, name };
  const type = { at, name: 'kotlin.UninitializedPropertyAccessException', args: [] };
  return {
    kind: 'try',
    at,
    body: { kind: 'binary', at, operator: '!=', left, right: { kind: 'literal', at, value: null } },
    catches: [{ caught: { at, name: '_', type }, body: { kind: 'literal', at, value: { tag: 'Z', value: false } } }],
  };
}

/** Java may name what the compiler has made of a variable, and that text is then Java. */
function refuseMachinery({ expr }: KValue, { name, at }: NodeOf<'member'>): void {
  const isCell =
    name === 'element' &&
    expr.kind === 'field' &&
    expr.field.owner.knownSignature?.startsWith('Lkotlin/jvm/internal/Ref');
  if (isCell) throw new Problem(at, `${name} is the compiler's, and has no meaning in Kotlin.`);
}

export async function qualifierOf(node: Node, scope: Scope): Promise<Meaning> {
  if (node.kind !== 'super') return meaningOf(node, scope);
  const { value } = (await scope.receivers()).find((each) => each.value.expr.kind === 'given') ?? {};
  if (value?.type.kind !== 'class') throw new Problem(node.at, 'This frame has no super.');
  const [, first, ...also] = await scope.library.supertypes(value.type);
  return { expr: value.expr, type: { ...required(first, 'superclass'), also } };
}

export async function valueOf(meaning: Meaning, at: number, scope: Scope): Promise<KValue> {
  if ('expr' in meaning) return meaning;
  if ('class' in meaning) {
    const value = await objectOf(meaning.class, scope.library);
    return (
      value ??
      Promise.reject(new Problem(at, `${show(meaning.class)} is a class with no companion object, and not a value.`))
    );
  }
  const { first, packageName } = meaning;
  const resolution = new Resolution(first, scope);
  const value = packageName === first.name ? await resolution.first(lastResort(first.name, scope)) : undefined;
  return value ?? Promise.reject(await notFound(resolution, scope));
}

export async function namesInScope(scope: Scope): Promise<string[]> {
  const members = await mapInOrder(await scope.receivers(), ({ value }) => memberNames(value.type, scope));
  return [...scope.names(), ...(await scope.site.variableNames()), ...members.flat()];
}

async function notFound(resolution: Resolution, scope: Scope): Promise<Problem> {
  const { at, message } = await resolution.failure(undefined, () => namesInScope(scope));
  const isVague = (await scope.receivers()).some(({ value }) => value.type.kind === 'unknown');
  return isVague && !scope.state.isObserving ? new Doubtful(at, message) : new UnknownName(at, message);
}

async function variableNamed(name: string, scope: Scope): Promise<KValue | undefined> {
  const own = scope.find(name);
  const value = own?.value ?? (await scope.site.variable(name, scope));
  if (!value) return undefined;
  const isPlace = ['local', 'frameLocal', 'given', 'field', 'element'].includes(value.expr.kind);
  const mayLook = scope.state.isObserving === true && (own?.exists ?? true) && isPlace && hasUnknown(value.type);
  return scope.narrowed(mayLook ? await withObservedType(value, scope) : value);
}

async function valueNamed({ name, at }: Pick<Request, 'name' | 'at'>, scope: Scope): Promise<KValue | undefined> {
  const request = { name, at };
  const property = async (_: unknown, inner: Scope): Promise<KValue> =>
    (await new Resolution(request, inner).first(unqualified(request, inner))) ?? ABSENT;
  const value = (await variableNamed(name, scope)) ?? (await orLate([], scope, property));
  return value === ABSENT ? undefined : value;
}

async function* unqualified(request: Request, scope: Scope): Tiers {
  const { name, args } = request;
  const hidden: Candidate[][] = [];
  for (const { value } of await scope.receivers()) yield* tiersOn(value, request, scope, hidden);
  const type = args && /^\p{Lu}/u.test(name) ? await scope.site.classNamed(name) : undefined;
  if (type) yield* creators(type, request, scope);
  yield* scope.site.topLevel(name, undefined, false);
  if (hidden.flat().length > 0) yield* scope.site.topLevel(name, undefined, true);
  yield* hidden;
}

async function* lastResort(name: string, scope: Scope): Tiers {
  for (const { value } of await scope.receivers()) yield* extensions(value, name, true, scope);
  yield* scope.site.topLevel(name, undefined, true);
}

export async function checkCall(
  { callee, at, ...call }: NodeOf<'call'>,
  expected: KType | undefined,
  scope: Scope,
): Promise<KValue> {
  const requestFor = async (name: string, where: Scope): Promise<Request> => ({
    name,
    at,
    expected,
    typeArguments: await mapInOrder(call.typeArguments, (each) => resolveType(each, where)),
    args: await mapInOrder(call.args, (each) => prepareArgument(each, where)),
    isSuper: callee.kind === 'member' && callee.target.kind === 'super',
  });
  if (callee.kind === 'name')
    return withArguments([], await requestFor(callee.name, scope), scope, (_, request, inner) =>
      callByName(request, inner),
    );
  if (callee.kind !== 'member') return memberOf(await scope.check(callee), await requestFor('invoke', scope), scope);
  const outer = await qualifierOf(callee.target, scope);
  if ('expr' in outer) {
    const on = async (value: KValue): Promise<KValue> => {
      const inner = scope.knowing(fact(value, value.type));
      return memberOf(value, await requestFor(callee.name, inner), inner);
    };
    return callee.isSafe ? unlessNull(outer, scope, on) : memberOf(outer, await requestFor(callee.name, scope), scope);
  }
  if ('class' in outer) return memberOfClass(outer.class, await requestFor(callee.name, scope), scope);
  const type = await scope.site.classNamed(`${outer.packageName}.${callee.name}`);
  const declared = await scope.site.inPackage(outer.packageName, callee.name);
  if (!type && declared.length === 0)
    return memberOf(await valueOf(outer, at, scope), await requestFor(callee.name, scope), scope);
  return withArguments([], await requestFor(callee.name, scope), scope, async (_, request, inner) => {
    const resolution = new Resolution(request, inner);
    const found =
      (type && (await resolution.first(creators(type, request, inner)))) ?? (await resolution.first([declared]));
    return found ?? Promise.reject(await notFound(resolution, inner));
  });
}

async function callByName(request: Request, scope: Scope): Promise<KValue> {
  const { name } = request;
  const resolution = new Resolution(request, scope);
  const found =
    (await invokedProperty(request, scope, () => variableNamed(name, scope).catch(expecting(OutOfReach)))) ??
    (await resolution.first([await scope.site.localFunctions(name, scope)])) ??
    (await resolution.first(unqualified(request, scope))) ??
    (await invokedProperty(request, scope, (property) => valueNamed(property, scope))) ??
    (await resolution.first(lastResort(name, scope)));
  return found ?? Promise.reject(await notFound(resolution, scope));
}
