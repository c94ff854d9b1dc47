// Values that come by several ways, and what a test tells of the values that it looked at.
import { mapInOrder } from '../../../util/async';
import { Problem } from '../../problem';
import { conditional, constant, not, type Expr } from '../../tree';
import { DYNAMIC, VOID_TYPE, type Type } from '../../types';
import { adapted, isNull, toJvm, toNumber, toObject } from '../conversions';
import type { Library } from '../declarations/library';
import type { Node } from '../syntax/ast';
import { jvmTypeOf, tagOf } from '../types/builtins';
import { commonSupertype, literalFits } from '../types/commonSupertype';
import { isSubtype } from '../types/inference';
import {
  ANY,
  BOOLEAN,
  hasUnknown,
  intersection,
  isNothing,
  isUnit,
  notNull,
  NOTHING,
  nullable,
  show,
  UNIT,
  UNKNOWN,
  type KType,
} from '../types/types';
import { after, kept, type Facts, type KValue } from '../values';
import type { Scope } from './scope';

export const NULL: KValue = { expr: constant(null), type: nullable(NOTHING) };

export interface Union {
  readonly form: Type;
  /** One for each of the values, all of that form. */
  readonly exprs: readonly Expr[];
  /** The value that a tree made of those has. */
  of(expr: Expr): KValue;
}

/** Where Unit is expected, the values are not used. */
export async function unite(values: readonly KValue[], expected: KType | undefined, scope: Scope): Promise<Union> {
  const fitting = values.map((each) =>
    expected && each.type.kind === 'class' && literalFits(each.type, expected) ? adapted(each, expected) : each,
  );
  const isDropped = isUnit(expected) && !fitting.every(({ type }) => isNothing(type));
  const type = isDropped
    ? UNIT
    : await commonSupertype(
        scope.library,
        fitting.map((each) => each.type),
      );
  const isLate = fitting.some(({ expr }) => expr.type.kind === 'dynamic');
  const form = isUnit(type) ? VOID_TYPE : isLate ? DYNAMIC : jvmTypeOf(type);
  const exprs = await mapInOrder(fitting, (each) => toJvm(scope.classes, adapted(each, type), form));
  const isOpen = fitting.some((each) => each.isOpen);
  const [only, other] = fitting.filter((each) => each !== NULL && !isNothing(each.type));
  const lateType = (): KType | undefined => {
    const found = other ? undefined : only?.lateType?.();
    return found && (fitting.includes(NULL) ? nullable(found) : found);
  };
  return { form, exprs, of: (expr) => ({ expr, type, isOpen, lateType }) };
}

export async function choice(
  test: Expr,
  then: KValue,
  otherwise: KValue,
  expected: KType | undefined,
  scope: Scope,
): Promise<KValue> {
  const union = await unite([then, otherwise], expected, scope);
  const [yes, no] = union.exprs as [Expr, Expr];
  return union.of(conditional(test, yes, no, union.form));
}

export async function nullTest(value: KValue, { classes }: Scope): Promise<Expr> {
  const { expr, isUnboxed, type } = value;
  return isNull(expr.type.kind === 'dynamic' || (isUnboxed && type.isNullable) ? expr : await toObject(classes, value));
}

export function present(value: KValue): KValue {
  return { ...value, type: { ...notNull(value.type), isPlatform: value.type.isPlatform && !tagOf(value.type) } };
}

/** `a?.b` */
export async function unlessNull(
  target: KValue,
  scope: Scope,
  use: (value: KValue) => Promise<KValue>,
): Promise<KValue> {
  if (target.expr.type.kind === 'primitive') return use(target);
  const [save, value] = kept(target);
  const result = await use(present(value));
  const safe = await choice(not(await nullTest(value, scope)), result, NULL, undefined, scope);
  return { ...after(save, safe), path: result.path };
}

export async function checkCondition(node: Node, scope: Scope): Promise<KValue> {
  const value = await scope.check(node, BOOLEAN);
  if (!(await isSubtype(scope.library, value.type, BOOLEAN)))
    throw new Problem(node.at, `A condition must be a Boolean, not ${show(value.type)}.`);
  return { ...value, expr: await toNumber(scope.classes, value, 'Z'), type: BOOLEAN, assign: undefined };
}

export function fact({ path }: KValue, type: KType): Facts | undefined {
  return path === undefined ? undefined : new Map([[path, type]]);
}

export function both(a: Facts | undefined, b: Facts | undefined): Facts {
  return new Map([...(a ?? []), ...(b ?? [])]);
}

/** In `is Ok`, the type arguments are left out, and follow from those of the value's type. */
export async function withImpliedArguments(bare: KType, known: KType, library: Library): Promise<KType> {
  if (bare.kind !== 'class' || known.kind !== 'class' || !hasUnknown(bare)) return bare;
  const marks = bare.args.map((_, at): KType => ({ kind: 'parameter', name: `${at}` }));
  const view = await library.asSupertype({ ...bare, args: marks }, known.name);
  const given = (at: number): KType | undefined =>
    known.args[view?.args.findIndex((arg) => arg.kind === 'parameter' && arg.name === `${at}`) ?? -1];
  return { ...bare, args: bare.args.map((arg, at) => (hasUnknown(arg) ? (given(at) ?? arg) : arg)) };
}

/** What is known of a value of `type` that is also a `tested`. */
export async function narrowedTo(type: KType, tested: KType, { library }: Scope): Promise<KType> {
  if (type.kind !== 'class' || tested.kind !== 'class' || type.name === ANY.name) return tested;
  const isNullable = Boolean(type.isNullable) && Boolean(tested.isNullable);
  if (await library.asSupertype(type, tested.name)) return { ...type, isNullable };
  if (tested.args.length === 0 && (await library.asSupertype(tested, type.name))) return { ...tested, isNullable };
  // A Collection<Int> that is a List<*> is a List<Int>, which its elements will tell.
  const args = tested.args.map((arg) => (type.args.length > 0 && show(arg) === '*' ? UNKNOWN : arg));
  return { ...intersection([{ ...tested, args }, notNull(type)]), isNullable };
}
