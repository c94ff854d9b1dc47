// Finishes a call of one candidate: checks its lambdas, infers its type arguments, and makes the tree.
import { mapInOrder } from '../../../util/async';
import { required } from '../../../util/errors';
import { asProblem, Problem } from '../../problem';
import { zero, type Stmt } from '../../tree';
import {
  checkFunction,
  isFunctionNode,
  ownShape,
  shapeOf,
  statedTypes,
  type FunctionNode,
  type Shape,
} from '../check/lambdas';
import type { Scope } from '../check/scope';
import { adapted } from '../conversions';
import type { Parameter, Use } from '../declarations/declarations';
import type { Node } from '../syntax/ast';
import { jvmTypeOf } from '../types/builtins';
import type { Inference } from '../types/inference';
import {
  classType,
  functionType,
  isUnit,
  keyOf,
  settled,
  show,
  someType,
  substitute,
  UNIT,
  UNKNOWN,
  type KType,
} from '../types/types';
import { after, kept, type KValue } from '../values';
import { arrayOf, isWholeArray, type Argument } from './arguments';
import type { Fit, Request } from './overloads';

/** The candidate does not take what a lambda gives. Another may. */
export class Misfit extends Problem {}

/** The candidates of one call share what they have checked, since most give their lambdas the same parameters. */
export class Invocation {
  private readonly checked = new Map<Node, Map<string, Promise<KValue>>>();

  constructor(
    private readonly request: Request,
    private readonly scope: Scope,
  ) {}

  /** Gives the way to make the tree, so that only the winner's is made. */
  async complete(fit: Fit): Promise<() => Promise<KValue>> {
    const { args = [], expected } = this.request;
    const { callable, inference, bindings } = fit;
    const returns = substitute(callable.returns, bindings);
    const wanted = fit.declared.map((type) => substitute(type, bindings));
    const values = args.map(({ value }) => value);
    if (expected && !isUnit(expected)) await inference.prefer(returns, expected);
    // A lambda's parameters may rest on any other argument.
    const order = [...args.entries()].sort(
      ([, a], [, b]) => Number(isFunctionNode(a.node)) - Number(isFunctionNode(b.node)),
    );
    for (const [at, { node }] of order) {
      const type = wanted[at] as KType;
      if (isFunctionNode(node)) values[at] = await this.function(node, type, inference);
      else if (node) values[at] = await this.reopened(node, values[at], type, inference);
    }
    const solve = (types: readonly KType[]): Promise<KType[]> =>
      mapInOrder(types, (type) => this.fixed(type, inference));
    const solved = await solve([returns, ...bindings.values()]);
    const parameters = await mapInOrder(callable.parameters, async (each) => ({
      ...each,
      type: await this.fixed(substitute(each.type, bindings), inference),
    }));
    const targets = await solve([...wanted, substitute(callable.receiver ?? UNKNOWN, bindings)]);
    const adapt = (value: KValue, at: number): KValue =>
      adapted(value, targets.at(at) ?? UNKNOWN, this.scope.state.isObserving);
    const receiver = fit.receiver && adapt(fit.receiver, -1);
    return () =>
      this.build(
        { ...fit, receiver },
        values.map((value, at) => adapt(required(value, 'argument'), at)),
        parameters,
        solved,
      );
  }

  private async fixed(type: KType, inference: Inference): Promise<KType> {
    const { at, name } = this.request;
    return (
      (await inference.fix(type)) ??
      Promise.reject(new Misfit(at, `The arguments of ${name} do not meet the bounds of its type parameters.`))
    );
  }

  private async need(given: KType, type: KType, at: number, inference: Inference): Promise<void> {
    const before = inference.copy();
    if (await inference.subtype(given, type)) return;
    throw new Misfit(at, `Type mismatch: ${show(given)} was given where ${show(await before.guess(type))} is needed.`);
  }

  private once(node: Node, types: readonly KType[], check: () => Promise<KValue>): Promise<KValue> {
    const byTypes = this.checked.get(node) ?? new Map<string, Promise<KValue>>();
    const key = types.map(keyOf).join();
    const value = byTypes.get(key) ?? check();
    this.checked.set(node, byTypes.set(key, value));
    return value;
  }

  private async reopened(node: Node, first: KValue | undefined, type: KType, inference: Inference): Promise<KValue> {
    const expected = await inference.guess(type);
    const value =
      first && expected.kind === 'unknown'
        ? first
        : await this.once(node, [expected], () => this.scope.check(node, expected));
    await this.need(value.type, type, node.at, inference);
    inference.isOpen ||= Boolean(value.isOpen);
    return value;
  }

  private async function(node: FunctionNode, type: KType, inference: Inference): Promise<KValue> {
    const { scope } = this;
    const declared = await shapeOf(type.kind === 'variable' ? await inference.guess(type) : type, scope);
    const open = declared ?? (await ownShape(node, scope));
    const skipped = Number(open.hasReceiver && node.kind === 'lambda');
    for (const [at, stated] of (await statedTypes(node, scope)).entries())
      if (stated) await this.need(open.parameters[at + skipped] ?? UNKNOWN, stated, node.at, inference);
    if (open.hasReceiver) await this.inferFromBuilder(node, open, inference);
    const shape = { ...open, parameters: await mapInOrder(open.parameters, (each) => this.fixed(each, inference)) };
    const check = (expected: KType | undefined): Promise<KValue> =>
      this.once(node, [classType(shape.of.name), ...shape.parameters, expected ?? UNKNOWN], () =>
        checkFunction(node, shape, expected, scope),
      );
    const expected = await inference.guess(shape.returns);
    const isTold = expected.kind !== 'unknown';
    const again = (error: unknown): Promise<KValue> =>
      isTold && asProblem(error) ? check(expected) : Promise.reject(error as Error);
    let value = await (isUnit(expected) ? check(expected) : check(undefined).catch(again));
    if (value.isOpen && isTold) {
      const before = keyOf(value.type);
      value = await check(expected);
      if (keyOf(value.type) !== before) inference.conversions++;
    }
    const own = functionType(shape.parameters, settled(value.type));
    await (declared
      ? this.need(settled(value.type), shape.returns, node.at, inference)
      : this.need(own, type, node.at, inference));
    inference.isOpen ||= Boolean(value.isOpen) && !isTold;
    return { expr: value.expr, type: declared ? { ...shape.of, args: shape.of.args.map(() => UNKNOWN) } : own };
  }

  /** In `buildList { add(1) }`, only what the lambda does to its receiver tells the type argument. */
  private async inferFromBuilder(node: FunctionNode, shape: Shape, inference: Inference): Promise<void> {
    const [receiver] = shape.parameters;
    const guessed = receiver && (await inference.guess(receiver));
    if (receiver?.kind !== 'class' || guessed?.kind !== 'class') return;
    const args = guessed.args.map((arg): KType => (arg.kind === 'unknown' && arg.isFree ? { ...arg, given: [] } : arg));
    if (!args.some((arg) => arg.kind === 'unknown' && arg.given)) return;
    const trial = { ...shape, parameters: [{ ...guessed, args }, ...shape.parameters.slice(1).map(() => UNKNOWN)] };
    await checkFunction(node, trial, UNIT, this.scope).catch(asProblem);
    for (const [at, arg] of args.entries())
      for (const given of arg.kind === 'unknown' ? (arg.given ?? []) : [])
        await inference.prefer(given, receiver.args[at] ?? UNKNOWN);
  }

  private async build(
    fit: Fit,
    given: readonly KValue[],
    parameters: readonly Parameter[],
    [result = UNKNOWN, ...typeArguments]: readonly KType[],
  ): Promise<KValue> {
    const { scope, request } = this;
    const { callable, places } = fit;
    const returns = await scope.library.filled(result);
    const isOpen = fit.inference.isOpen && someType(callable.returns, ({ kind }) => kind === 'parameter');
    if (scope.state.typingAt !== undefined) return { expr: zero(jvmTypeOf(returns)), type: returns, isOpen };
    // Arguments are evaluated in the order in which they are written.
    const first: Stmt[] = [];
    const isReordered = places.some((place, at) => place < (places[at - 1] ?? 0));
    const inOrder = <T extends KValue | undefined>(value: T): T => {
      const [save, read] = value && isReordered ? kept(value) : [[], value];
      first.push(...save);
      return read as T;
    };
    const [dispatch, receiver, values] = [inOrder(fit.dispatch), inOrder(fit.receiver), given.map(inOrder)];
    const args = await mapInOrder([...parameters.entries()], async ([place, parameter]) => {
      const own = values.flatMap((value, at) =>
        places[at] === place ? { value, isArray: isWholeArray(request.args?.[at] as Argument, parameter) } : [],
      );
      return parameter.isVararg && (own.length > 0 || !parameter.hasDefault)
        ? arrayOf(own, parameter.type, scope)
        : own[0]?.value;
    });
    const use: Use = {
      classes: scope.classes,
      at: request.at,
      dispatch,
      receiver,
      args,
      typeArguments,
      returns,
      isSuper: request.isSuper,
      continuation: async () => scope.state.continuation ?? scope.site.continuation(),
    };
    const value = after(first, { ...(await callable.lower(use)), isOpen });
    if (!callable.isProperty) return value;
    const owner = receiver ?? dispatch;
    const isStable = (!owner || owner.path !== undefined) && !scope.state.script.assigned.has(callable.name);
    const path = isStable ? `${owner?.path ?? ''}.${callable.name}` : undefined;
    return scope.narrowed({ ...value, path, isVar: callable.isVar, assign: callable.assign?.bind(callable, use) });
  }
}
