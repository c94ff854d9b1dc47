// Writes Java's run-time checks into a tree, in the order and the words of the interpreter.
import { constant, isOwnInstance, partsOf, rewritten, saved, sequence, type Expr, type Stmt } from '../tree';
import { boxed, OBJECT_TYPE, type Type } from '../types';

/** The code of lambdas is left as it is, since that is compiled either way. */
export function withExplicitChecks(tree: Expr): Expr {
  /** The place of an assignment is met as if it were read. */
  const unchecked = new Map<Expr, Expr>();
  return rewritten(tree, (node) => {
    if (!('type' in node)) return node.kind === 'throw' ? { ...node, value: checkedThrown(node.value) } : node;
    const result = checked(
      node.kind === 'assign' ? { ...node, target: unchecked.get(node.target) ?? node.target } : node,
    );
    unchecked.set(result, node);
    return result;
  });
}

function checked(expr: Expr): Expr {
  switch (expr.kind) {
    case 'field':
    case 'element':
      return after(partsOf(expr), (parts) => [checksOf(expr, parts, 'use'), withParts(expr, parts)]);
    case 'assign':
      return after([...partsOf(expr.target), expr.value], (operands) => {
        const [parts, value] = [operands.slice(0, -1), operands.at(-1) as Expr];
        return [checksOf(expr.target, parts, 'assign'), { ...expr, target: withParts(expr.target, parts), value }];
      });
    case 'length':
      return after([expr.array], ([array]) => [[nonNull(array, 'read the length')], { ...expr, array }]);
    case 'call':
      if (!expr.target) return expr;
      return after([expr.target, ...expr.args], ([target, ...args]) => [
        [nonNull(target, `call ${expr.method.name}()`)],
        { ...expr, target, args },
      ]);
    case 'unbox':
      return after([expr.operand], ([operand]) => [
        [nonNull(operand, 'unbox'), cast(operand, boxed(expr.type))],
        { ...expr, operand },
      ]);
    case 'cast':
      if (expr.type.kind === 'dynamic' || expr.operand.type.kind === 'primitive' || isOwnInstance(expr)) return expr;
      return after([expr.operand], ([operand]) => [[cast(operand, expr.type)], { ...expr, operand }]);
    case 'binary':
      if (!'/%'.includes(expr.operator) || expr.type.kind !== 'primitive' || 'FD'.includes(expr.type.tag)) return expr;
      return after([expr.left, expr.right], ([left, right]) => [
        [{ kind: 'check', name: 'divisor', operands: [right] }],
        { ...expr, left, right },
      ]);
    default:
      return expr;
  }
}

/** Evaluates the operands once, then the checks, then the operation. */
function after<const T extends readonly Expr[]>(operands: T, finish: (values: T) => [Stmt[], Expr]): Expr {
  // Whether a field may be a proxy's is told from how its object is named.
  const kept = operands.map((operand) => (isOwnInstance(operand) ? ([undefined, operand] as const) : saved(operand)));
  const [checks, result] = finish(kept.map(([, value]) => value) as readonly Expr[] as T);
  const isOwn = result.kind === 'field' && isOwnInstance(result.target);
  if (isOwn || operands.length === 0) return result;
  return sequence([...kept.flatMap(([store]) => store ?? []), ...checks], result);
}

function checksOf(place: Expr, parts: readonly Expr[], verb: string): Stmt[] {
  if (place.kind === 'element') return [{ kind: 'check', name: 'index', operands: parts }];
  return place.kind === 'field' ? parts.map((holder) => nonNull(holder, `${verb} the field ${place.field.name}`)) : [];
}

function withParts(place: Expr, [first, index]: readonly Expr[]): Expr {
  if (place.kind === 'element' && first && index) return { ...place, array: first, index };
  return place.kind === 'field' ? { ...place, target: first } : place;
}

function checkedThrown(exception: Expr): Expr {
  return after([exception], ([value]) => [[nonNull(value, 'throw')], value]);
}

function nonNull(value: Expr, action: string): Stmt {
  return { kind: 'check', name: 'nonNull', operands: [value, constant(action)] };
}

function cast(value: Expr, of: Type): Stmt {
  return { kind: 'check', name: 'cast', operands: [value, { kind: 'classObject', of, type: OBJECT_TYPE }] };
}
