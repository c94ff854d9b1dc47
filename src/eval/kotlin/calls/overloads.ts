// Which of several declarations a call means.
import { mapInOrder } from '../../../util/async';
import { isFunctionNode, shapeOf, suits } from '../check/lambdas';
import type { Candidate, Scope } from '../check/scope';
import type { Parameter } from '../declarations/declarations';
import { tagOf } from '../types/builtins';
import { Inference, type Leniency } from '../types/inference';
import { FREE, isFunction, substitute, type Bindings, type KType } from '../types/types';
import { placesOf, typeFor, type Argument } from './arguments';

export interface Request {
  readonly name: string;
  readonly at: number;
  /** Undefined for a property. */
  readonly args?: readonly Argument[];
  readonly typeArguments?: readonly KType[];
  readonly expected?: KType;
  readonly isSuper?: boolean;
}

/** A candidate that takes the arguments, as far as that can be told without looking into lambdas. */
export interface Fit extends Candidate {
  readonly inference: Inference;
  readonly bindings: Bindings;
  /** For each argument, its parameter's place, and the type that is declared for it. */
  readonly places: readonly number[];
  readonly declared: readonly KType[];
}

/** For a written number, the first of each pair is the better type. The last ones count only where numbers are widened. */
const PREFERRED = ['IJ', 'IS', 'IB', 'SB', 'IF', 'ID', 'JF', 'JD', 'FD'];

export async function fitOf(
  candidate: Candidate,
  { args = [], typeArguments = [] }: Request,
  leniency: Leniency,
  scope: Scope,
): Promise<Fit | undefined> {
  const { callable, receiver } = candidate;
  const places = placesOf(args, callable.parameters);
  if (!places || (typeArguments.length > 0 && typeArguments.length !== callable.typeParameters.length))
    return undefined;
  const inference = new Inference(scope.library, leniency);
  const bindings = await inference.open(callable.typeParameters, typeArguments);
  if (
    receiver &&
    callable.receiver &&
    !(await inference.subtype(receiver.type, substitute(callable.receiver, bindings)))
  )
    return undefined;
  const declared = args.map((arg, at) => typeFor(arg, callable.parameters[places[at] ?? 0] as Parameter));
  for (const [at, arg] of args.entries())
    if (!(await takes(substitute(declared[at] as KType, bindings), arg, inference, scope))) return undefined;
  return { ...candidate, inference, bindings, places, declared };
}

async function takes(type: KType, { value, node }: Argument, inference: Inference, scope: Scope): Promise<boolean> {
  if (isFunctionNode(node)) {
    const shape = await shapeOf(type, scope);
    return shape ? suits(node, shape) : type.kind !== 'class' || /^kotlin\/(Any|Function)$/.test(type.name);
  }
  if (!value || !node) return !value || inference.subtype(value.type, type);
  if (await inference.copy().subtype(value.type, type)) return true;
  // Its type arguments may yet be what the parameter wants.
  inference.conversions++;
  if (value.type.kind !== 'class' || value.type.args.length === 0)
    return tagOf(value.type) === 'I' && 'JSB'.includes(tagOf(type) ?? '-');
  return inference.copy().subtype({ ...value.type, args: value.type.args.map(() => FREE) }, type);
}

/** The best first. */
export async function ranked(fits: readonly Fit[], args: readonly Argument[], scope: Scope): Promise<Fit[]> {
  const beats = async (a: Fit, b: Fit): Promise<boolean> =>
    a !== b && (await isAsSpecific(a, b, args, scope)) && !(await isAsSpecific(b, a, args, scope));
  const beaten = await mapInOrder(
    fits,
    async (fit) => (await mapInOrder(fits, (other) => beats(other, fit))).filter(Boolean).length,
  );
  const keys = fits.map(({ callable, inference, places }, at) => [
    Number(callable.isPrivate ?? 0),
    beaten[at] ?? 0,
    inference.conversions,
    Math.min(callable.typeParameters.length, 1),
    Number(callable.parameters.some(({ isVararg }) => isVararg)),
    callable.parameters.length - new Set(places).size,
    // Where an empty list leaves the sum's type open.
    Number(args.some(({ node }) => isFunctionNode(node)) && tagOf(callable.returns) !== 'I'),
  ]);
  const compare = (a: number[] = [], b: number[] = []): number =>
    a.map((each, at) => each - (b[at] ?? 0)).find(Boolean) ?? 0;
  return fits.toSorted((a, b) => compare(keys[fits.indexOf(a)], keys[fits.indexOf(b)]));
}

async function isAsSpecific(a: Fit, b: Fit, args: readonly Argument[], scope: Scope): Promise<boolean> {
  const inference = new Inference(scope.library);
  const bindings = await inference.open(b.callable.typeParameters, []);
  const [own, other] = [a.callable.receiver, b.callable.receiver];
  const isBetter = async (mine: KType, theirs: KType): Promise<boolean> =>
    PREFERRED.includes(`${tagOf(mine)}${tagOf(theirs)}`) || inference.subtype(mine, substitute(theirs, bindings));
  if (own && other && !(await isBetter(own, other))) return false;
  for (const [at, { node }] of args.entries()) {
    const [mine, theirs] = [a.declared[at], b.declared[at]] as [KType, KType];
    if (isFunctionNode(node) ? !isFunction(mine) && isFunction(theirs) : !(await isBetter(mine, theirs))) return false;
  }
  return true;
}
