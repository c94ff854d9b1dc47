import type { Expr } from '../tree';
import { unboxedTag, variableOf, type Type } from '../types';
import type { Signature } from './resolve/members';
import { applied } from './types/bounds';
import { captured } from './types/capture';
import { fitsIn } from './types/conversions';
import { Inference } from './types/inference';
import type { Classes } from '../classes';

/** What may happen to a value on its way: nothing but widening, also boxing, or also the narrowing of a constant. */
export type Context = 'strict' | 'loose' | 'assignment';

/** Gives the tree, once the inference is solved. It is not yet converted to its target. */
export type Finish = () => Promise<Expr>;

/** An expression whose type arguments, or whole meaning, may depend on where its value goes. */
export interface Pending {
  readonly at: number;
  /** As far as it is known yet. Undefined for a lambda or method reference. */
  readonly type: Type | undefined;
  /** Set if nothing about it depends on its target. */
  readonly value?: Expr;
  /** The result of a generic method, which never makes a conditional numeric (JLS 15.25). */
  readonly isGeneric?: boolean;
  /** A conditional in parentheses. As a lambda's result, javac 17 and 25 never take it for a primitive, unlike JLS 15.12.2.5. */
  readonly isVeiled?: boolean;
  /** Adds what it takes for the value to go where `target` is declared. */
  join(inference: Inference, target: Type, context: Context): Promise<Finish>;
  complete(expected: Type | undefined): Promise<Expr>;
  /** For a function: whether its shape alone allows this method (JLS 15.12.2.1). */
  suits?(method: Signature, isLenient: boolean): Promise<boolean>;
  /** For a function that states its parameters: what it returns, which may tell overloads apart. */
  results?(): Promise<readonly Pending[] | undefined>;
}

export function settled(value: Expr, at: number): Pending {
  const finish = (): Promise<Expr> => Promise.resolve(value);
  let type: Promise<Type> | undefined;
  return {
    at,
    value,
    type: value.type,
    complete: finish,
    async join(inference, target, context) {
      const to = applied(target);
      const bound = context !== 'assignment' && to.kind === 'unknown' ? boundOfCapture(value.type) : undefined;
      if (bound) return inference.compatible(bound, to).then(() => finish);
      const isNarrowed = context === 'assignment' && fitsIn(value, unboxedTag(to));
      // Only an unknown or a parameterized type can tell a capture from its wildcard.
      const mayTell = to.kind === 'unknown' || (to.kind === 'class' && to.args.length > 0) || to.kind === 'array';
      const from = mayTell ? await (type ??= captured(inference.classes, value.type)) : value.type;
      if (!isNarrowed) await inference.compatible(from, to, context === 'strict');
      return finish;
    },
  };
}

/** javac infers from the bound of an argument that is a capture, where the specification would keep the capture. */
function boundOfCapture(type: Type): Type | undefined {
  const variable = variableOf(type);
  return typeof variable?.name === 'number' ? (boundOfCapture(variable.upper) ?? variable.upper) : undefined;
}

/** `complete` for an expression that only has to join an inference of its own. */
export async function solvedAlone(classes: Classes, join: (inference: Inference) => Promise<Finish>): Promise<Expr> {
  const inference = new Inference(classes);
  const finish = await join(inference);
  await inference.solve();
  return finish();
}

/** The same expression, with a last step on its tree. */
export function followedBy(pending: Pending, step: (value: Expr) => Expr | Promise<Expr>): Pending {
  return {
    ...pending,
    value: undefined,
    complete: async (expected) => step(await pending.complete(expected)),
    async join(...given) {
      const finish = await pending.join(...given);
      return async () => step(await finish());
    },
  };
}

/** It takes the type that it has with no target. A function has none, and stays as it is. */
export async function standingAlone(pending: Pending): Promise<Pending> {
  return pending.value || !pending.type ? pending : settled(await pending.complete(undefined), pending.at);
}
