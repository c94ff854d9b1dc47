import { Problem } from '../../problem';
import type { Declarator } from '../../syntax/ast';
import { zero, type Expr, type Local } from '../../tree';
import { isString, type Type } from '../../types';
import { withoutCaptures } from '../types/capture';
import { assigned } from '../types/conversions';
import type { Scope } from '../scope';
import { resolveType } from '../resolve/typeNames';

/** Adds the variable to the scope, and gives it with its first value. */
export async function declare(
  { type: written, name, value: node, isFinal, at }: Declarator,
  scope: Scope,
  given?: Expr,
): Promise<[Local, Expr]> {
  const declared = written.name === 'var' ? undefined : await resolveType(written, scope);
  const value = given ?? (node && (await scope.check(node, declared)));
  const type = declared ?? (value && withoutCaptures(value.type));
  if (!type || type.kind === 'void' || type.kind === 'null')
    throw new Problem(at, `The type of ${name} cannot be inferred. Write it out.`);
  const initial = value ? await assigned(scope.classes, value, type, node?.at ?? at) : zero(type);
  const local = { name, type, constant: isFinal && node ? asConstant(initial, type) : undefined };
  scope.add([local]);
  return [local, initial];
}

/** The value, if it makes a final variable of this type a constant one (JLS 4.12.4). */
export function asConstant(initial: Expr, type: Type): Expr | undefined {
  const isConstant = initial.kind === 'constant' && initial.value !== null;
  return isConstant && (type.kind === 'primitive' || isString(type)) ? initial : undefined;
}
