// What may follow a value and a dot.
import { mapInOrder } from '../../../util/async';
import { asProblem } from '../../problem';
import { late, orLate } from '../check/late';
import type { Candidate, Scope } from '../check/scope';
import { parametersOf } from '../check/typeNames';
import { asMember, CONSTRUCTOR, type Callable } from '../declarations/declarations';
import { bindingsOf, hasUnknown, isNothing, type KClassType, type KType } from '../types/types';
import type { KValue } from '../values';
import { prepareArgument } from './arguments';
import type { Request } from './overloads';
import { Resolution, type Tiers } from './resolution';

/**
 * The members of the value, then its extensions. Those that the compiler would not let the code here see come last, or
 * are put into `hidden` for a caller that has further places to look in.
 */
export async function* tiersOn(value: KValue, request: Request, scope: Scope, hidden?: Candidate[][]): Tiers {
  const { library, site } = scope;
  const { name, args } = request;
  const last = hidden ?? [];
  const visible = async (callables: readonly Callable[], dispatch = value, receiver?: KValue): Promise<Candidate[]> => {
    const isSeen = await mapInOrder(callables, async ({ isPrivate, owner = '' }) => !isPrivate || site.isInside(owner));
    const candidates = callables.map((callable) => ({ callable, dispatch, receiver }));
    last.push(candidates.filter((_, at) => !isSeen[at]));
    return candidates.filter((_, at) => isSeen[at]);
  };
  yield await visible(await library.members(value.type, name));
  const inner = args && /^\p{Lu}/u.test(name) ? await site.nestedClass(value.type, name) : undefined;
  if (inner?.kind === 'class' && (await library.factsOf(inner)).isInner)
    yield await visible(await constructorsOf(inner, scope));
  for (const { value: dispatch } of await scope.receivers())
    yield await visible(await library.members(dispatch.type, name), dispatch, value);
  yield* extensions(value, name, false, scope);
  yield await visible(await library.javaMembers(value.type, name, scope.state.isObserving ?? false));
  if (!hidden) yield* last;
}

export async function* extensions(receiver: KValue, name: string, isLastResort: boolean, { site }: Scope): Tiers {
  for await (const tier of site.topLevel(name, receiver.type, isLastResort))
    yield tier.map((each) => ({ ...each, receiver }));
}

/** `type` has its parameters open. If it comes from an alias, they are not those of its class. */
export async function constructorsOf(type: KClassType, { library }: Scope): Promise<Callable[]> {
  const facts = await library.factsOf(type);
  const all = await facts.named(CONSTRUCTOR);
  if (type.args.every((arg, at) => arg.kind === 'parameter' && arg.name === facts.typeParameters[at]?.name))
    return [...all];
  const typeParameters = parametersOf(type);
  const bindings = bindingsOf(facts.typeParameters, type.args);
  return all.map((each) => ({ ...asMember({ ...each, typeParameters: [] }, bindings), typeParameters }));
}

export async function memberNames(type: KType, { library }: Scope): Promise<string[]> {
  const owners = type.kind === 'class' ? await library.supertypes(type) : [];
  return (await Promise.all(owners.map(async (owner) => (await library.factsOf(owner)).names()))).flat();
}

/** With the static types alone. */
export async function resolveOn(value: KValue, request: Request, scope: Scope): Promise<KValue> {
  // It is never reached, as when a lambda is given the elements of an empty list.
  if (isNothing(value.type)) return value;
  const resolution = new Resolution(request, scope);
  const property = (asked: Request): Promise<KValue | undefined> =>
    new Resolution(asked, scope).first(tiersOn(value, asked, scope));
  const found =
    (await resolution.first(tiersOn(value, request, scope))) ??
    (request.args && (await invokedProperty(request, scope, property))) ??
    (await resolution.first(extensions(value, request.name, true, scope)));
  return found ?? Promise.reject(await resolution.failure(value.type, () => memberNames(value.type, scope)));
}

/** `handler(1)`, where `handler` is no function but holds one. */
export async function invokedProperty(
  request: Request,
  scope: Scope,
  find: (property: Request) => Promise<KValue | undefined>,
): Promise<KValue | undefined> {
  const { name, at } = request;
  const value =
    name === 'invoke' ? undefined : await find({ name, at }).catch((error: unknown) => void asProblem(error));
  const invoke = { ...request, name: 'invoke' };
  if (!value || value.type.kind === 'unknown') return value && memberOf(value, invoke, scope);
  return new Resolution(invoke, scope).first(tiersOn(value, invoke, scope));
}

/** Runs `attempt` with the request's arguments, and again with their values if their types do not decide it. */
export function withArguments(
  first: readonly KValue[],
  request: Request,
  scope: Scope,
  attempt: (operands: readonly KValue[], request: Request, scope: Scope) => Promise<KValue>,
): Promise<KValue> {
  const { args } = request;
  const evaluated = args?.filter(({ node }) => !node) ?? [];
  return orLate([...first, ...evaluated.flatMap(({ value }) => value ?? [])], scope, async (operands, inner) => {
    const renewed = await mapInOrder(args ?? [], async (arg) => {
      if (!arg.node) return { ...arg, value: operands[first.length + evaluated.indexOf(arg)] };
      return inner === scope ? arg : prepareArgument({ ...arg, value: arg.node }, inner);
    });
    return attempt(operands, { ...request, args: args && renewed }, inner);
  });
}

export async function memberOf(value: KValue, request: Request, scope: Scope): Promise<KValue> {
  // A hover cannot call a getter, and only the value's own class tells whether that just reads a field.
  const { isReadOnly, isInPast } = scope.classes.caller;
  const isExact = isInPast && !request.args && !hasUnknown(value.type) && (await scope.library.isFinal(value.type));
  const isHover = isReadOnly && !isExact && scope.state.typingAt === undefined;
  if (isHover && !request.args && !value.isUnboxed && value.expr.type.kind !== 'primitive')
    return late([value], scope, ([self = value], inner) => resolveOn(self, request, inner));
  return withArguments([value], request, scope, ([self = value], renewed, inner) => resolveOn(self, renewed, inner));
}

/** For the calls that operators and loops stand for. */
export function callOn(
  value: KValue,
  name: string,
  args: readonly KValue[],
  at: number,
  scope: Scope,
): Promise<KValue> {
  return memberOf(value, { name, at, args: args.map((each) => ({ value: each })) }, scope);
}
