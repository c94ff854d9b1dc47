import type { ArithmeticOperator } from '../../../java/arithmetic';
import { int } from '../../../java/primitives';
import { Problem } from '../../problem';
import type { Node, NodeOf } from '../../syntax/ast';
import { constant, saved, sequence, type Expr, type Stmt } from '../../tree';
import { DYNAMIC, primitive, show, unboxedTag } from '../../types';
import { assigned, cast, toReference } from '../types/conversions';
import { lateBound } from '../lateBinding';
import { binaryOperation } from './operators';
import type { Scope } from '../scope';

export async function checkAssignment({ operator, target, value, at }: NodeOf<'assign'>, scope: Scope): Promise<Expr> {
  return withPlace(target, scope, async (place) => {
    if (operator) return update(place, operator, await scope.check(value), false, at, scope);
    const expected = place.kind === 'lateBound' ? undefined : place.type;
    return assignment(place, await assigned(scope.classes, await scope.check(value, expected), place.type, value.at));
  });
}

export function checkIncrement({ operator, operand, isPrefix, at }: NodeOf<'increment'>, scope: Scope): Promise<Expr> {
  return withPlace(operand, scope, (place) => {
    if (place.type.kind !== 'dynamic' && (unboxedTag(place.type) ?? 'Z') === 'Z')
      throw new Problem(at, `The operator ${operator}${operator} cannot be applied to ${show(place.type)}.`);
    return update(place, operator, constant(int(1)), !isPrefix, at, scope);
  });
}

/** A place is still late-bound only in compiled code, where the helper finds it and converts the value. */
function assignment(place: Expr, value: Expr): Expr {
  if (place.kind !== 'lateBound') return { kind: 'assign', target: place, value, type: place.type };
  const name = place.operation?.kind === 'field' ? place.operation.name : '';
  return { ...place, operands: [...place.operands, value], operation: { kind: 'assign', name } };
}

async function withPlace(node: Node, scope: Scope, use: (place: Expr) => Promise<Expr>): Promise<Expr> {
  const checked = async (place: Expr): Promise<Expr> => {
    if (place.kind === 'lateBound' && scope.isCompiled && ['select', 'index', 'name'].includes(node.kind))
      return use(place);
    if (place.kind === 'lateBound' && !scope.isCompiled)
      return lateBound(place.operands, undefined, DYNAMIC, async (operands) => checked(await place.resolve(operands)));
    if (place.keptIn) return checked(place.keptIn);
    if (place.constantOf)
      throw new Problem(
        node.at,
        `${place.constantOf} is a constant, and the compiler copies its value into the code. It cannot be changed.`,
      );
    if (node.kind === 'select' && place.kind === 'sequence') return sequence(place.first, await checked(place.result));
    if (!['local', 'frameLocal', 'field', 'element'].includes(place.kind))
      throw new Problem(node.at, 'Only a variable, a field or an array element can be assigned.');
    if (node.kind === 'name' && place.kind !== 'field' && scope.isCaptured(node.name))
      throw new Problem(
        node.at,
        `A lambda or a class cannot assign the outer variable ${node.name}. Use an array of one element.`,
      );
    return use(place);
  };
  return checked(await scope.check(node));
}

/** A compound assignment. The parts of the place are evaluated once. */
async function update(
  place: Expr,
  operator: ArithmeticOperator,
  operand: Expr,
  givesOld: boolean,
  at: number,
  { classes }: Scope,
): Promise<Expr> {
  const first: Stmt[] = [];
  const once = (value: Expr): Expr => {
    const [save, kept] = saved(value);
    first.push(save);
    return kept;
  };
  let target = place;
  if (place.kind === 'element') target = { ...place, array: once(place.array), index: once(place.index) };
  else if (place.kind === 'field' && place.target) target = { ...place, target: once(place.target) };
  else if (place.kind === 'lateBound') target = { ...place, operands: place.operands.map(once) };
  const old = once(target);
  const result = await binaryOperation(classes, operator, old, operand, at);
  const tag = unboxedTag(place.type);
  const narrowed = tag
    ? await cast(classes, result, primitive(tag), at)
    : await assigned(classes, result, place.type, at);
  const stored = assignment(target, place.type.kind === 'class' ? toReference(narrowed) : narrowed);
  return givesOld ? sequence([...first, { kind: 'do', value: stored }], old) : sequence(first, stored);
}
