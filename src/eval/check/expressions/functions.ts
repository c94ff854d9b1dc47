// What lambdas and method references have in common: how they take their types from their target (JLS 15.27.3, 18.2.1).
import { lazy, mapInOrder, PromiseCache } from '../../../util/async';
import type { MethodInfo } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { Problem } from '../../problem';
import type { Expr, Local } from '../../tree';
import { DYNAMIC, keyOf, OBJECT_TYPE, show, substitute, type ClassType, type Type } from '../../types';
import { solvedAlone, type Finish, type Pending } from '../pending';
import { functionOf, groundType } from '../resolve/functions';
import { atLeast, type Signature } from '../resolve/members';
import { applied } from '../types/bounds';
import { assigned } from '../types/conversions';
import type { Inference } from '../types/inference';

/** A function's code, checked for some types of its parameters. Its results wait for their target. */
export interface Body {
  readonly parameters: readonly Local[];
  readonly results: readonly Pending[];
  /** `values` are the results, converted to `returns` unless that is void. */
  build(values: readonly Expr[], returns: Type, of: Type): Expr;
  /** Set for a method reference that has no receiver of its own. */
  readonly isReference?: boolean;
  /** What is evaluated when the function is, around the lambda. */
  around?(lambda: Expr): Expr;
}

export interface FunctionShape {
  readonly at: number;
  /** The numbers of parameters that it may have, the likeliest first. */
  readonly arities: readonly number[];
  /** The types that a lambda states for its parameters. */
  readonly stated?: readonly Type[];
  /** The one method that a reference can mean. */
  exact?(): Promise<{ parameters: readonly Type[]; result: Pending } | undefined>;
  suits(method: Signature, isLenient: boolean): Promise<boolean>;
  bodyFor(parameters: readonly Type[]): Promise<Body>;
}

export class FunctionPending implements Pending {
  readonly type = undefined;
  readonly at = this.shape.at;
  private readonly bodies = new PromiseCache<string, Body>();
  private readonly exact = lazy(async () => this.shape.exact?.());

  constructor(
    private readonly shape: FunctionShape,
    private readonly classes: Classes,
  ) {}

  suits(method: Signature, isLenient: boolean): Promise<boolean> {
    return this.shape.suits(method, isLenient);
  }

  async results(): Promise<readonly Pending[] | undefined> {
    const { stated } = this.shape;
    const exact = await this.exact();
    return exact ? [exact.result] : stated && (await this.bodyFor(stated)).results;
  }

  complete(expected: Type | undefined): Promise<Expr> {
    if (expected?.kind === 'dynamic') return this.withNoInterface();
    if (expected) return solvedAlone(this.classes, (inference) => this.join(inference, expected));
    const words = 'A lambda or method reference needs a target type. Pass it to a method, or cast it to an interface.';
    return Promise.reject(new Problem(this.at, words));
  }

  async join(inference: Inference, target: Type): Promise<Finish> {
    const { at, stated, arities } = this.shape;
    const to = applied(target);
    let finish: Finish | undefined;
    const later = async (inputs: readonly Type[], outputs: Type[], go: () => Promise<Finish>): Promise<Finish> => {
      await inference.when({ inputs, outputs, go: async () => void (finish = await go()) });
      return () => (finish as Finish)();
    };
    if (to.kind === 'unknown') return later([to], [], () => this.join(inference, to));

    const ground = to.kind === 'class' ? await this.interfaceFor(to, inference) : undefined;
    const method = ground && (await functionOf(this.classes, ground));
    const count = method?.parameters.length ?? 0;
    if (!ground || !method || (!this.shape.exact && count !== arities[0])) {
      inference.require(false);
      const words = method ? `takes ${count} parameter(s), not ${arities[0]}` : 'is not a functional interface';
      return () => Promise.reject(new Problem(at, `${show(to)} ${words}.`));
    }
    const known = (type: Type, erasure: Type): Type => atLeast(applied(substitute(type, new Map())), erasure);
    const parameters = (): Type[] =>
      method.parameters.map((type, position) => known(type, method.erasedParameters[position] as Type));
    const build = (body: Body, values: readonly Expr[]): Promise<Expr> =>
      this.built(body, values, applied(ground) as ClassType, known(method.returns, method.erasedReturns));
    const isVoid = method.returns.kind === 'void';

    const exact = await this.exact();
    if (exact) {
      inference.require(exact.parameters.length === count);
      for (const [position, type] of method.parameters.entries())
        await inference.compatible(type, exact.parameters[position] ?? type);
      if (!isVoid) await exact.result.join(inference, method.returns, 'loose');
      return async () => {
        const body = await this.bodyFor(parameters());
        const returns = isVoid ? undefined : applied(method.returns);
        return build(body, await mapInOrder(body.results, (result) => result.complete(returns)));
      };
    }
    const check = async (): Promise<Finish> => {
      const body = await this.bodyFor(stated ?? parameters());
      const { isUnchecked } = inference;
      const finishes = await mapInOrder(body.results, async (result) =>
        isVoid ? () => result.complete(undefined) : result.join(inference, method.returns, 'assignment'),
      );
      inference.isUnchecked = isUnchecked;
      return async () => build(body, await mapInOrder(finishes, (each) => each()));
    };
    if (!stated) return later(method.parameters, [method.returns], check);
    for (const [position, type] of stated.entries()) await inference.same(type, method.parameters[position] as Type);
    return check();
  }

  /** Stated parameters fill in the wildcards that they stand at (JLS 18.5.3). */
  private async interfaceFor(target: ClassType, inference: Inference): Promise<ClassType> {
    const { classes } = this;
    const { stated = [] } = this.shape;
    const ground = await groundType(classes, target);
    if (stated.length === 0 || !target.args.some(({ kind }) => kind === 'wildcard')) return ground;
    const marks = target.args.map(() => inference.newUnknown());
    const parameters = (await functionOf(classes, { ...ground, args: marks }))?.parameters ?? [];
    const args = ground.args.map((arg, at) =>
      target.args[at]?.kind === 'wildcard' ? (stated[parameters.indexOf(marks[at] as Type)] ?? arg) : arg,
    );
    await inference.subtype({ ...ground, args }, target);
    return { ...ground, args };
  }

  /** For a late-bound call, which finds the interface only at run time. */
  private async withNoInterface(arities = this.shape.arities): Promise<Expr> {
    const [count = 0, ...others] = arities;
    try {
      const body = await this.bodyFor(this.shape.stated ?? Array<Type>(count).fill(DYNAMIC));
      const values = await mapInOrder(body.results, (result) => result.complete(result.type ? undefined : DYNAMIC));
      const isVoid = values.every(({ type }) => type.kind === 'void');
      return await this.built(body, values, undefined, isVoid ? { kind: 'void' } : DYNAMIC);
    } catch (error) {
      if (!(error instanceof Problem) || others.length === 0) throw error;
      return this.withNoInterface(others).catch((other: unknown) =>
        Promise.reject(other instanceof Problem ? error : (other as Error)),
      );
    }
  }

  private bodyFor(parameters: readonly Type[]): Promise<Body> {
    return this.bodies.get(parameters.map(keyOf).join(), () => this.shape.bodyFor(parameters));
  }

  private async built(body: Body, values: readonly Expr[], of: ClassType | undefined, returns: Type): Promise<Expr> {
    const type = of ?? OBJECT_TYPE;
    const converted = await mapInOrder([...values.entries()], async ([position, value]) =>
      returns.kind === 'void' ? value : assigned(this.classes, value, returns, body.results[position]?.at ?? this.at),
    );
    const lambda: Expr = {
      kind: 'lambda',
      of,
      parameters: body.parameters,
      body: body.build(converted, returns, type),
      method: body.isReference ? onlyCalled(values[0], body.parameters) : undefined,
      returned: values.map((value) => value.type),
      type,
    };
    return body.around?.(lambda) ?? lambda;
  }
}

function onlyCalled(value: Expr | undefined, parameters: readonly Local[]): MethodInfo | undefined {
  const localOf = (operand: Expr): Local | undefined =>
    operand.kind === 'cast' ? localOf(operand.operand) : operand.kind === 'local' ? operand.local : undefined;
  if (value?.kind !== 'call') return undefined;
  const operands = value.target ? [value.target, ...value.args] : value.args;
  const isPlain =
    operands.length === parameters.length && operands.every((each, at) => localOf(each) === parameters[at]);
  return isPlain ? value.method : undefined;
}
