import { Problem } from '../../problem';
import type { Declarator } from '../../syntax/ast';
import { zero, type Expr, type Local } from '../../tree';
import { isString } from '../../types';
import { assigned } from '../types/conversions';
import type { Scope } from '../scope';
import { resolveType } from '../resolve/typeNames';

/** Adds the variable to the scope, and gives it with its first value. */
export async function declare(
  { type: written, name, value: node, isFinal, at }: Declarator,
  scope: Scope,
  given?: Expr,
): Promise<[Local, Expr]> {
  const declared = written.name === 'var' ? undefined : await resolveType(written, scope.env);
  const value = given ?? (node && (await scope.check(node, declared)));
  const type = declared ?? value?.type;
  if (!type || type.kind === 'void' || type.kind === 'null')
    throw new Problem(at, `The type of ${name} cannot be inferred. Write it out.`);
  const initial = value ? await assigned(scope.classes, value, type, node?.at ?? at) : zero(type);
  const isConstant =
    isFinal &&
    node &&
    initial.kind === 'constant' &&
    initial.value !== null &&
    (type.kind === 'primitive' || isString(type));
  const local = { name, type, constant: isConstant ? initial : undefined };
  scope.add([local]);
  return [local, initial];
}
