// A method reference is checked as the lambda that makes the call.
import { Access } from '../../../java/descriptors';
import { NULL } from '../../../jdwp/values';
import { filterAsync, lazy, mapInOrder } from '../../../util/async';
import { isStatic } from '../../../vm/types/typeMirror';
import { asProblem, Problem } from '../../problem';
import type { NodeOf } from '../../syntax/ast';
import { conditional, read, saved, sequence, type Expr, type Local } from '../../tree';
import { BOOLEAN, DYNAMIC, INT, show, withImplied, type ClassType, type Type } from '../../types';
import { isUninferred } from '../lateBinding';
import { settled, type Pending } from '../pending';
import { isVisible, methodsOf, withTypeArguments, type Signature } from '../resolve/members';
import { meaningOf, valueOf } from '../resolve/names';
import { resolveType } from '../resolve/typeNames';
import type { Scope } from '../scope';
import { nonNull } from '../statements/exits';
import { captured } from '../types/capture';
import { assigned, cast } from '../types/conversions';
import { callOn, callStatic, instanceMethods, type CallSite } from './calls';
import { construct, constructorsOf } from './creation';
import { FunctionPending, type Body, type FunctionShape } from './functions';
import { expressionBody } from './lambdas';

/** Only the method's own parameters can tell how many a function with no interface has. */
const ARITIES = [1, 2, 0];

interface Reference {
  readonly site: Omit<CallSite, 'args'>;
  readonly scope: Scope;
}

export async function prepareMethodReference(node: NodeOf<'methodReference'>, scope: Scope): Promise<Pending> {
  const { at, name, target } = node;
  const meaning = target.kind === 'type' ? { type: await resolveType(target, scope) } : await meaningOf(target, scope);
  const typeArgs = node.typeArgs && (await mapInOrder(node.typeArgs, (each) => resolveType(each, scope)));
  const reference = { site: { at, name, typeArgs, nonVirtual: target.kind === 'super' }, scope };
  const shape = !('type' in meaning)
    ? onValue(await valueOf(meaning, at, scope), reference)
    : name === 'new'
      ? ofConstructor(meaning.type, reference)
      : onType(meaning.type, reference);
  return new FunctionPending(shape, scope.classes);
}

/** `receiver` is the class whose instance is the first parameter, if the method needs one. */
function shapeOf(
  { site, scope }: Reference,
  find: () => Promise<readonly Signature[]>,
  bodyOf: (parameters: Local[]) => Promise<Body>,
  { receiver, named }: { receiver?: Type; named?: Type } = {},
): FunctionShape {
  const { at, typeArgs } = site;
  const methods = lazy(find);
  const parametersOf = ({ info, parameters, hidden }: Signature): Type[] =>
    receiver && !isStatic(info) ? [receiver, ...parameters] : parameters.slice(hidden);
  return {
    at,
    arities: ARITIES,
    bodyFor: (types) => bodyOf(types.map((type) => ({ name: '', type }))),
    async suits({ parameters }) {
      const all = await methods();
      const fits = (method: Signature): boolean =>
        (method.info.modifiers & Access.varargs) !== 0 || parametersOf(method).length === parameters.length;
      return all.length === 0 || all.some(fits);
    },
    async exact() {
      const [first, other] = await filterAsync(await methods(), (method) => isVisible(scope.classes, method));
      const method = first && typeArgs ? withTypeArguments(first, typeArgs) : first;
      if (!method || other || method.formals.length > 0 || method.info.modifiers & Access.varargs) return undefined;
      if (named?.kind === 'class' && (await scope.classes.isRaw(named))) return undefined;
      return { parameters: parametersOf(method), result: resultOf(method.returns, at) };
    },
  };
}

function resultOf(type: Type, at: number): Pending {
  return settled({ kind: 'known', value: NULL, type }, at);
}

function callWith({ site }: Reference, parameters: readonly Local[]): CallSite {
  return { ...site, args: parameters.map((local) => settled(read(local), site.at)) };
}

/** The receiver is evaluated once, when the reference is. */
function onValue(value: Expr, reference: Reference): FunctionShape {
  const { site, scope } = reference;
  const [save, receiver] = saved(nonNull(value, `The receiver of ::${site.name} is null`));
  return shapeOf(
    reference,
    () => instanceMethods(value.type, site.name, scope),
    async (parameters) => ({
      ...expressionBody(parameters, await callOn(receiver, callWith(reference, parameters), scope)),
      around: (lambda) => sequence([save], lambda),
    }),
  );
}

function ofConstructor(type: Type, reference: Reference): FunctionShape {
  const { site, scope } = reference;
  const { at } = site;
  if (type.kind !== 'array') {
    const call = (parameters: Local[]): CallSite => ({
      ...callWith(reference, parameters),
      name: `constructor of ${show(type)}`,
    });
    return shapeOf(
      reference,
      async () => {
        const { candidates, after } = await constructorsOf(type, at, scope);
        return candidates.map((each) => ({
          ...each,
          parameters: each.parameters.slice(0, each.parameters.length - after.length),
        }));
      },
      async (parameters) => expressionBody(parameters, await construct(type, call(parameters), scope)),
      { named: type },
    );
  }
  return {
    at,
    arities: [1],
    suits: ({ parameters }) => Promise.resolve(parameters.length === 1),
    exact: () => Promise.resolve({ parameters: [INT], result: resultOf(type, at) }),
    async bodyFor([given, extra]) {
      if (!given || extra) throw new Problem(at, `${show(type)}::new takes one parameter, the length.`);
      const length = { name: '', type: given };
      const size = await assigned(scope.classes, read(length), INT, at);
      return expressionBody([length], settled({ kind: 'newArray', sizes: [size], type }, at));
    },
  };
}

function onType(type: Type, reference: Reference): FunctionShape {
  const { site, scope } = reference;
  const { classes } = scope;
  const { at, name } = site;
  const named = lazy(async () =>
    type.kind === 'class'
      ? methodsOf(classes, await captured(classes, type), (method) => method.name === name)
      : instanceMethods(type, name, scope),
  );
  const bodyOf = async (parameters: Local[]): Promise<Body> => {
    const [first, ...rest] = parameters;
    const methods = await named();
    const takes = (count: number, wantStatic: boolean): boolean =>
      methods.some(({ info, parameters: declared }) => isStatic(info) === wantStatic && declared.length === count);
    const asStatic = (): Promise<Pending> => callStatic(type as ClassType, callWith(reference, parameters), scope);
    const asUnbound = async (self: Local): Promise<Pending> => {
      const isRaw = type.kind === 'class' && type.args.length === 0;
      const isKnown = isRaw && (await classes.isSubtype(self.type, type));
      const view = isKnown ? await classes.asSupertype(await captured(classes, self.type), type.descriptor) : undefined;
      const receiver = await cast(classes, read(self), view ?? withImplied(type, 'open'), at);
      return callOn(receiver, { ...callWith(reference, rest), isExact: !takes(rest.length, false) }, scope);
    };
    const call = async (): Promise<Pending> => {
      if (!first || (type.kind === 'class' && methods.every(({ info }) => isStatic(info)))) return asStatic();
      if (!takes(parameters.length, true)) return asUnbound(first);
      const outcome = await asStatic().catch(asProblem);
      if (outcome instanceof Problem) return asUnbound(first);
      const rival = isUninferred(first.type) && takes(rest.length, false) && (await asUnbound(first).catch(asProblem));
      return rival && !(rival instanceof Problem) ? byFirstArgument(first, type, rival, outcome) : outcome;
    };
    return { ...expressionBody(parameters, await call()), isReference: true };
  };
  return shapeOf(reference, named, bodyOf, { receiver: type, named: type });
}

/** Where a class has both forms, as `BigDecimal::add` does, and the types cannot tell which is meant. */
async function byFirstArgument(first: Local, type: Type, unbound: Pending, asStatic: Pending): Promise<Pending> {
  const calls = [await unbound.complete(undefined), await asStatic.complete(undefined)] as const;
  if (calls.some((call) => call.type.kind === 'void')) return unbound;
  const [then, otherwise] = calls.map((operand): Expr => ({ kind: 'cast', operand, type: DYNAMIC })) as [Expr, Expr];
  const test: Expr = { kind: 'instanceOf', operand: read(first), of: type, type: BOOLEAN };
  return settled(conditional(test, then, otherwise, DYNAMIC), unbound.at);
}
