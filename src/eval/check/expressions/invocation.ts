// From a set of overloads and some arguments to one call.
import { isStatic } from '../../../vm/types/typeMirror';
import { asProblem, Problem, UnknownName } from '../../problem';
import type { Expr, ExprOf, LateBoundOperation } from '../../tree';
import {
  DYNAMIC,
  fromDescriptor,
  innermostElement,
  isObjectType,
  isReferenceType,
  isUnknown,
  mentioned,
  show,
  type Type,
} from '../../types';
import { assigned, toReference, verified } from '../types/conversions';
import { Inference } from '../types/inference';
import { asDynamic, isUninferred, lateBound } from '../lateBinding';
import { atLeast, functionOf, withTypeArguments, type Signature } from '../resolve/members';
import { bestOverloads, describeMethod, parameterAt, type Choice } from '../resolve/overloads';
import { settled, type Pending, type Scope } from '../scope';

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
    const given = args.map(({ type }) => (type ? show(type) : 'a function')).join(', ');
    super(at, `No ${name} takes (${given}). Candidates: ${candidates.slice(0, 12).map(describeMethod).join(', ')}.`);
  }
}

export async function prepareInvocation(invocation: Invocation, scope: Scope): Promise<Pending> {
  const { at, typeArgs, isExact } = invocation;
  const candidates = invocation.candidates.map((each) => (typeArgs ? withTypeArguments(each, typeArgs) : each));
  let { args } = invocation;
  let choices = await bestOverloads(scope.classes, candidates, args);
  if (choices.length === 0 && !isExact && args.some(({ type }) => type && isUninferred(type))) {
    args = await Promise.all(
      args.map(async (arg) =>
        arg.type && isUninferred(arg.type) ? settled(asDynamic(await arg.complete(undefined)), arg.at) : arg,
      ),
    );
    choices = await bestOverloads(scope.classes, candidates, args);
  }
  const [first] = choices;
  if (!first) throw new NoSuchOverload(invocation);
  const call = { ...invocation, args };

  if (choices.length > 1 && args.some(({ type }) => type?.kind === 'dynamic')) {
    const again = (target: Expr | undefined, actual: readonly Pending[]): Promise<Pending> =>
      prepareInvocation({ ...invocation, target, args: actual, isExact: true }, scope);
    return lateBoundInvocation(call, scope, again);
  }
  if (choices.length > 1 && args.every(({ type }) => type)) {
    throw new Problem(
      at,
      `The call of ${invocation.name} is ambiguous. Cast an argument to choose. Candidates: ${choices.map(({ signature }) => describeMethod(signature)).join(', ')}.`,
    );
  }
  const isStandalone = first.signature.formals.length === 0 || choices.length > 1;
  if (isStandalone)
    return settled(await firstThatSuits(choices, (choice) => complete(call, choice, undefined, scope)), at);

  const { returns, erasedReturns } = first.signature;
  const inference = await inferFromValues(call, first, scope);
  const type = await inference.apply(returns);
  const finish = (expected: Type | undefined): Promise<Expr> => complete(call, first, expected, scope);
  // What a lambda returns, here or in a call further in, may decide the type, and with it the overload of an enclosing call.
  const mayDecide = (arg: Pending, position: number): boolean => {
    const { declared } = parameterAt(first, position);
    return (
      declared.kind === 'class' &&
      inference.mentionsVariable(declared) &&
      (!arg.type || isUnknown(innermostElement(type)))
    );
  };
  if (innermostElement(returns).kind === 'variable' && args.some(mayDecide))
    return settled(await finish(undefined), at);
  return {
    at,
    type: isUnknown(type) && returns.kind === 'variable' ? type : atLeast(type, erasedReturns),
    complete: finish,
  };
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
  const outcomes: (Expr | Problem)[] = [];
  for (const choice of choices) {
    const call = await check(choice).catch(asProblem);
    if (call instanceof UnknownName) throw call;
    if (!(call instanceof Problem) && !(call.kind === 'call' && call.args.some(unboxes))) return call;
    outcomes.push(call);
  }
  const usable = outcomes.find((outcome): outcome is Expr => !(outcome instanceof Problem));
  return usable ?? Promise.reject(outcomes[0] as Problem);
}

/** The lambdas that the value may be. A method reference evaluates its receiver first. */
function lambdasIn(value: Expr): ExprOf<'lambda'>[] {
  if (value.kind === 'conditional') return [value.then, value.otherwise].flatMap(lambdasIn);
  return value.kind === 'sequence' ? lambdasIn(value.result) : value.kind === 'lambda' ? [value] : [];
}

/** A lambda waits for the arguments that may tell its parameters' types. */
async function nextToCheck(
  waiting: readonly number[],
  { args }: Invocation,
  choice: Choice,
  inference: Inference,
  { classes }: Scope,
): Promise<number> {
  for (const position of waiting.length > 1 ? waiting : []) {
    if (args[position]?.type) return position;
    const method = await functionOf(classes, parameterAt(choice, position).declared);
    const types = await Promise.all((method?.parameters ?? []).map((type) => inference.apply(type)));
    if (!types.some(isUnknown)) return position;
  }
  return waiting[0] as number;
}

async function inferFromValues({ args }: Invocation, choice: Choice, { classes }: Scope): Promise<Inference> {
  const inference = new Inference(classes, choice.signature.formals);
  for (const [position, { type }] of args.entries())
    if (type) await inference.constrain(parameterAt(choice, position).declared, type);
  return inference;
}

async function complete(
  invocation: Invocation,
  choice: Choice,
  expected: Type | undefined,
  scope: Scope,
): Promise<Expr> {
  const { classes } = scope;
  const { info, returns, erasedReturns, parameters, erasedParameters } = choice.signature;
  const inference = await inferFromValues(invocation, choice, scope);
  if (expected && !isObjectType(expected)) await inference.expect(returns, expected);

  const values: Expr[] = [];
  for (let waiting = [...invocation.args.keys()]; waiting.length > 0;) {
    const position = await nextToCheck(waiting, invocation, choice, inference, scope);
    waiting = waiting.filter((other) => other !== position);
    const arg = invocation.args[position] as Pending;
    const { declared, plain } = parameterAt(choice, position);
    const wanted = atLeast(mentioned(await inference.apply(declared)), plain);
    const value = await arg.complete(arg.type ? wanted : await withOpenResult(wanted, declared, inference, scope));
    const lambdas = lambdasIn(value);
    for (const lambda of lambdas) await learnFromLambda(lambda, declared, inference, scope);
    if (lambdas.length === 0) await inference.constrain(declared, value.type);
    values[position] = lambdas.length > 0 ? value : await assigned(classes, value, plain, arg.at);
  }
  if (choice.isSpread) {
    const last = parameters.length - 1;
    const inferred = await inference.apply(parameters[last] as Type);
    const isOwnVariable = innermostElement(parameters[last] as Type).kind === 'variable';
    const elements = values.splice(last);
    const fitsAll =
      inferred.kind === 'array' &&
      (await Promise.all(elements.map(({ type }) => classes.isSubtype(type, inferred.element)))).every(Boolean);
    const type =
      isOwnVariable && !fitsAll ? (erasedParameters[last] as Type) : atLeast(inferred, erasedParameters[last] as Type);
    values.push({ kind: 'arrayOf', elements: isOwnVariable ? elements.map(toReference) : elements, type });
  }
  const owner = fromDescriptor(await info.owner.signature(), info.owner);
  const target = invocation.target && !isStatic(info) ? verified(invocation.target, owner) : undefined;
  return {
    kind: 'call',
    method: info,
    target,
    args: values,
    nonVirtual: invocation.nonVirtual,
    type: atLeast(await inference.apply(returns), erasedReturns),
  };
}

/** A lambda's result helps decide a variable, so a mere guess at that variable must not be forced on it. */
async function withOpenResult(wanted: Type, declared: Type, inference: Inference, { classes }: Scope): Promise<Type> {
  const method = await functionOf(classes, declared);
  if (method?.returns.kind !== 'variable' || declared.kind !== 'class' || wanted.kind !== 'class') return wanted;
  const { name } = method.returns;
  const isResult = (type: Type): boolean => type.kind === 'variable' && type.name === name;
  if (method.parameters.some(isResult)) return wanted;
  const firm = await inference.apply(method.returns, ['exact']);
  return {
    ...wanted,
    args: wanted.args.map((arg, position) => (isResult(mentioned(declared.args[position] ?? arg)) ? firm : arg)),
  };
}

async function learnFromLambda(
  lambda: ExprOf<'lambda'>,
  declared: Type,
  inference: Inference,
  { classes }: Scope,
): Promise<void> {
  const method = inference.mentionsVariable(declared) ? await functionOf(classes, declared) : undefined;
  if (!method) return;
  for (const [position, { type }] of lambda.parameters.entries())
    if (!isObjectType(type)) await inference.constrain(method.parameters[position] as Type, type, 'hint');
  for (const type of lambda.returned) await inference.constrain(method.returns, type);
}
