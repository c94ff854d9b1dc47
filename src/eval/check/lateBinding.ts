// Where static types give out, an operation is checked again at run time, against the types of its values.
import type { Expr, LateBoundOperation } from '../tree';
import { doubtOf, DYNAMIC, type Type } from '../types';

export function lateBound(
  operands: readonly Expr[],
  operation: LateBoundOperation | undefined,
  type: Type,
  resolve: (operands: readonly Expr[]) => Promise<Expr>,
): Expr {
  // A member of a value whose type is lost has lost its own.
  const isMember = ['call', 'field', 'index'].includes(operation?.kind ?? '');
  const result = isMember && type.kind === 'dynamic' && operands[0] ? dynamicFor(operands[0].type) : type;
  return { kind: 'lateBound', operands, operation, type: result, resolve };
}

function dynamicFor(type: Type): Type {
  return doubtOf(type) === 'lost' ? { kind: 'dynamic', standIn: 'lost' } : DYNAMIC;
}

/** The same value, to be taken at its run-time type. */
export function asDynamic(value: Expr): Expr {
  return value.type.kind === 'dynamic' ? value : { kind: 'cast', operand: value, type: dynamicFor(value.type) };
}

/** What is left of a type variable that could not be inferred. An operator or a call may well suit the value itself. */
export function isUninferred(type: Type): boolean {
  return (
    type.kind === 'dynamic' ||
    (type.kind === 'class' && /^Ljava\/(lang\/(Object|Number|Comparable)|io\/Serializable);$/.test(type.descriptor))
  );
}
