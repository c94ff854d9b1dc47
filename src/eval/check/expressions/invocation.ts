// From a set of overloads and some arguments to one call.
import { mapInOrder } from '../../../util/async';
import { isStatic } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { asProblem, Problem, UnknownName } from '../../problem';
import type { Expr, ExprOf, LateBoundOperation } from '../../tree';
import {
  doubtOf,
  DYNAMIC,
  fromDescriptor,
  isReferenceType,
  show,
  someComponent,
  substitute,
  type Bindings,
  type Type,
} from '../../types';
import { withoutGuess } from '../doubts';
import { applied } from '../types/bounds';
import { assigned, verified } from '../types/conversions';
import { Inference } from '../types/inference';
import { asDynamic, isUninferred, lateBound } from '../lateBinding';
import { settled, solvedAlone, standingAlone, type Context, type Finish, type Pending } from '../pending';
import { atLeast, erased, withTypeArguments, type Signature } from '../resolve/members';
import { mostSpecific } from '../resolve/mostSpecific';
import { applicableOverloads, describeMethod, joinArguments, parameterAt, type Choice } from '../resolve/overloads';
import type { Scope } from '../scope';

export interface Invocation {
  readonly at: number;
  readonly name: string;
  readonly candidates: readonly Signature[];
  readonly target?: Expr;
  readonly args: readonly Pending[];
  readonly typeArgs?: readonly Type[];
  readonly nonVirtual?: boolean;
  /** The types are those of the values already, so there is nothing later to wait for. */
  readonly isExact?: boolean;
  readonly operation: LateBoundOperation;
}

export class NoSuchOverload extends Problem {
  constructor({ at, name, args, candidates }: Invocation) {
    const given = args.slice(candidates[0]?.hidden).map(({ type }) => (type ? show(type) : 'a function'));
    const offered = candidates.slice(0, 12).map(describeMethod);
    super(at, `No ${name} takes (${given.join(', ')}). Candidates: ${offered.join(', ')}.`);
  }
}

export async function prepareInvocation(invocation: Invocation, scope: Scope): Promise<Pending> {
  const { classes } = scope;
  const { at } = invocation;
  const { call, applicable } = await applying(invocation, classes);
  const { args } = call;
  if (applicable.length > 1 && args.some(({ type }) => type?.kind === 'dynamic')) {
    const again = (target: Expr | undefined, actual: readonly Pending[]): Promise<Pending> =>
      prepareInvocation({ ...invocation, target, args: actual, isExact: true }, scope);
    const certain = await mapInOrder([...args.entries()], async ([position, arg]) =>
      arg.value && doubtOf(arg.value.type) === 'lost'
        ? settled(await withoutGuess(arg.value, position, applicable, classes), arg.at)
        : arg,
    );
    return lateBoundInvocation({ ...call, args: certain }, scope, again);
  }
  const choices = await mostSpecific(classes, applicable, args);
  const [choice] = choices;
  if (!choice) throw new NoSuchOverload(call);
  if (choices.length > 1 && args.every(({ type }) => type)) {
    throw new Problem(
      at,
      `The call of ${invocation.name} is ambiguous. Cast an argument to choose. Candidates: ${choices.map(({ signature }) => describeMethod(signature)).join(', ')}.`,
    );
  }
  const alone = (each: Choice, target?: Type): Promise<Expr> =>
    solvedAlone(classes, (inference) => joinCall(call, each, inference, target, 'assignment'));
  if (choices.length > 1) return settled(await firstThatSuits(choices, alone), at);

  const { returns, erasedReturns } = choice.signature;
  const isGeneric = /^<.*\)T[^;]+;/.test(choice.signature.info.generic ?? '');
  const isPoly = !choice.isUnchecked && someComponent(returns, ({ kind }) => kind === 'variable');
  // What is inferred from a value of unknown type must go by that value, and not by what is hoped of it.
  const isOpen =
    returns.kind === 'variable' && args.some(({ type }) => type && (type.kind === 'dynamic' || doubtOf(type)));
  if (!isPoly || isOpen) return { ...settled(await alone(choice), at), isGeneric: isGeneric && !isOpen };
  return {
    at,
    isGeneric: true,
    type: atLeast(substitute(returns, new Map()), erasedReturns),
    join: (inference, target, context) => joinCall(call, choice, inference, target, context),
    complete: (expected) => alone(choice, expected),
  };
}

/** Where javac would find no method, erasures decide, and then the types that the values turn out to have. */
async function applying(given: Invocation, classes: Classes): Promise<{ call: Invocation; applicable: Choice[] }> {
  const { typeArgs, isExact } = given;
  const candidates = given.candidates.map((each) => (typeArgs ? withTypeArguments(each, typeArgs) : each));
  let { args } = given;
  let applicable = await applicableOverloads(classes, candidates, args);
  if (applicable.length === 0) {
    args = await mapInOrder(args, standingAlone);
    applicable = await applicableOverloads(classes, candidates, args, true);
  }
  if (applicable.length === 0 && !isExact && args.some(({ type }) => type && isUninferred(type))) {
    args = args.map((arg) => (arg.value && isUninferred(arg.value.type) ? settled(asDynamic(arg.value), arg.at) : arg));
    applicable = await applicableOverloads(classes, candidates, args, true);
  }
  return { call: { ...given, args }, applicable };
}

/**
 * Evaluates the target and the arguments, and only then looks for the method. A lambda among them waits for its target
 * type too, except in compiled code: there it is compiled at once, with parameters of dynamic type.
 */
export async function lateBoundInvocation(
  { at, target, args, operation }: Invocation,
  scope: Scope,
  again: (target: Expr | undefined, args: readonly Pending[]) => Promise<Pending>,
): Promise<Pending> {
  const values = args.filter(({ type }) => type ?? scope.isCompiled);
  const operands: Expr[] = target ? [target] : [];
  for (const arg of values) operands.push(await arg.complete(arg.type ? undefined : DYNAMIC));
  const resolve = async (actual: readonly Expr[]): Promise<Expr> => {
    const known = args.map((arg) =>
      arg.type ? settled(actual[values.indexOf(arg) + (target ? 1 : 0)] as Expr, arg.at) : arg,
    );
    return (await again(target && actual[0], known)).complete(undefined);
  };
  return settled(lateBound(operands, operation, DYNAMIC, resolve), at);
}

/** Of overloads that differ in a lambda's type, the first that suits its body. One that would unbox its result comes last. */
async function firstThatSuits(choices: readonly Choice[], check: (choice: Choice) => Promise<Expr>): Promise<Expr> {
  const unboxes = (arg: Expr): boolean =>
    lambdasIn(arg).some(({ body, returned }) => body.type.kind === 'primitive' && returned.some(isReferenceType));
  const outcomes: (Choice | Problem)[] = [];
  for (const choice of choices) {
    const call = await check(choice).catch(asProblem);
    if (call instanceof UnknownName) throw call;
    if (!(call instanceof Problem) && !(call.kind === 'call' && call.args.some(unboxes))) return call;
    outcomes.push(call instanceof Problem ? call : choice);
  }
  const usable = outcomes.find((outcome): outcome is Choice => !(outcome instanceof Problem));
  return usable ? check(usable) : Promise.reject(outcomes[0] as Problem);
}

/** The lambdas that the value may be. A method reference evaluates its receiver first. */
function lambdasIn(value: Expr): ExprOf<'lambda'>[] {
  if (value.kind === 'conditional') return [value.then, value.otherwise].flatMap(lambdasIn);
  return value.kind === 'sequence' ? lambdasIn(value.result) : value.kind === 'lambda' ? [value] : [];
}

async function joinCall(
  call: Invocation,
  choice: Choice,
  inference: Inference,
  target: Type | undefined,
  context: Context,
): Promise<Finish> {
  const { isUnchecked } = inference;
  const { bindings, finishes } = await joinArguments(inference, choice, call.args, 'loose');
  inference.isUnchecked = isUnchecked;
  const returns = choice.isUnchecked
    ? erased(choice.signature).returns
    : substitute(choice.signature.returns, bindings);
  if (target) await inference.result(returns, target, context === 'strict');
  return async () => {
    const values = await mapInOrder(finishes, (finish) => finish());
    const { info, erasedReturns } = choice.signature;
    const owner = fromDescriptor(await info.owner.signature(), info.owner);
    return {
      kind: 'call',
      method: info,
      target: call.target && !isStatic(info) ? verified(call.target, owner) : undefined,
      args: await passed(values, call, choice, bindings, inference.classes),
      nonVirtual: call.nonVirtual,
      type: atLeast(applied(returns), erasedReturns),
    };
  };
}

/** The arguments as the method takes them. */
async function passed(
  values: readonly Expr[],
  call: Invocation,
  choice: Choice,
  bindings: Bindings,
  classes: Classes,
): Promise<Expr[]> {
  const typeAt = (position: number): Type => {
    const { declared, plain } = parameterAt(choice, position);
    const type = atLeast(applied(substitute(declared, bindings)), plain);
    return declared.kind === 'class' && declared.variable ? plain : type;
  };
  const args = await mapInOrder([...values.entries()], async ([position, value]) => {
    const isLost = value.type.kind === 'class' && value.type.standIn === 'lost';
    const open = call.args.with(position, settled(asDynamic(value), 0));
    const rivals = isLost ? await applicableOverloads(classes, call.candidates, open, true) : [];
    const certain = await withoutGuess(value, position, rivals, classes);
    return assigned(classes, certain, typeAt(position), call.args[position]?.at ?? call.at);
  });
  const last = choice.signature.parameters.length - 1;
  if (!choice.isSpread) return args;
  const rest: Expr = { kind: 'arrayOf', elements: args.slice(last), type: { kind: 'array', element: typeAt(last) } };
  return [...args.slice(0, last), rest];
}
