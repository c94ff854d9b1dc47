// The variables that the code declares.
import { int } from '../../../java/primitives';
import { Problem } from '../../problem';
import { constant, read, store, type Expr, type Local, type Stmt } from '../../tree';
import { DYNAMIC, OBJECT_TYPE, type Type } from '../../types';
import { adapted, toJvm } from '../conversions';
import { jvmTypeOf } from '../types/builtins';
import { isSubtype } from '../types/inference';
import { mayBeNull, settled, show, type KType } from '../types/types';
import type { KValue } from '../values';
import type { Scope } from './scope';

let paths = 0;

/** Smart casts go by path, so two variables of one name must differ in it. */
export function newPath(): string {
  return `#${paths++}`;
}

export function placeOf(target: Expr, type: KType, { classes }: Scope): KValue {
  return {
    expr: target,
    type,
    assign: async (value) => ({
      kind: 'assign',
      target,
      value: await toJvm(classes, value, target.type),
      type: target.type,
    }),
  };
}

/** The value, if a place of this type takes it. */
export async function fitted(value: KValue, type: KType, at: number, scope: Scope): Promise<KValue> {
  const { isObserving = false } = scope.state;
  const fits = await isSubtype(scope.library, value.type, type, isObserving ? 'numbers' : 'nulls');
  if (!fits || (value.expr.type.kind === 'null' && value.type.isNullable && !mayBeNull(type)))
    throw new Problem(at, `Type mismatch: ${show(value.type)} was given where ${show(type)} is needed.`);
  return adapted(value, type, isObserving);
}

/** A lambda has only copies of variables, so one that it shares is kept in an array of one element. */
export function cellFor(initial: Expr, type: Type): [Stmt, Expr] {
  const cell = { name: '', type: { kind: 'array', element: type.kind === 'primitive' ? type : OBJECT_TYPE } } as const;
  return [
    store(cell, { kind: 'arrayOf', elements: [initial], type: cell.type }),
    { kind: 'element', array: read(cell), index: constant(int(0)), type: cell.type.element },
  ];
}

/** Puts the variable into the scope, and gives what sets it. */
export async function declareVariable(
  name: string,
  value: KValue,
  written: KType | undefined,
  isVar: boolean,
  scope: Scope,
): Promise<Stmt> {
  const { assigned, shared } = scope.state.script;
  const type = written ?? settled(value.type);
  const isShared = shared.has(name);
  const isLate = type.kind === 'unknown' && value.expr.type.kind === 'dynamic' && !isShared;
  const local: Local = { name, type: isLate ? DYNAMIC : jvmTypeOf(type) };
  const initial = await toJvm(scope.classes, value, local.type);
  const [set, target] = isShared ? cellFor(initial, local.type) : [store(local, initial), read(local)];
  const stable = assigned.has(name) ? {} : { path: newPath(), lateType: written ? undefined : value.lateType };
  scope.variables.set(name, { ...placeOf(target, type, scope), ...stable, isVar });
  return set;
}
