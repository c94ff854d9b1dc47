// Turns syntax into the typed tree, one kind of expression at a time.
import { PRIMITIVES } from '../../java/primitives';
import { mapInOrder } from '../../util/async';
import { asProblem, Problem } from '../problem';
import type { Node, NodeOf } from '../syntax/ast';
import { and, conditional, constant, or, primitiveConstant, type Expr } from '../tree';
import { boxed, DYNAMIC, INT, isObjectType, jdkType, unboxedTag, type Type } from '../types';
import { checkAssignment, checkIncrement } from './expressions/assignments';
import { prepareCall } from './expressions/calls';
import { checkCondition } from './expressions/conditions';
import { assigned, cast } from './types/conversions';
import { prepareNew } from './expressions/creation';
import { checkLambda, checkMethodReference } from './expressions/lambdas';
import { meaningOf, selectField, selfOf, valueOf } from './resolve/names';
import { binaryOperation, elementOf, unaryOperation, unify } from './expressions/operators';
import { matchPattern } from './expressions/patterns';
import { settled, type Checker, type Pending, type Scope } from './scope';
import { checkStatements } from './statements/statements';
import { checkSwitchExpression } from './statements/switches';
import { resolveType } from './resolve/typeNames';

export const checker: Checker = {
  statements: checkStatements,

  async prepare(node, scope) {
    await scope.env.facts.checkpoints.check(node);
    const { at } = node;
    switch (node.kind) {
      case 'call':
        return prepareCall(node, scope);
      case 'new':
        return prepareNew(node, scope);
      case 'conditional':
        return prepareConditional(node, scope);
      case 'lambda':
        return { at, node, type: undefined, complete: (expected) => checkLambda(node, expected, scope) };
      case 'methodReference':
        return { at, node, type: undefined, complete: (expected) => checkMethodReference(node, expected, scope) };
      case 'arrayOf':
        return node.type
          ? settled(await checkArrayOf(node, await resolveType(node.type, scope.env), scope), at)
          : { at, type: undefined, complete: (expected) => checkArrayOf(node, expected, scope) };
      case 'switch': {
        const outcome = await checkSwitchExpression(node, undefined, scope).catch(asProblem);
        const alone = outcome instanceof Problem ? undefined : outcome;
        const isSettled = (expected: Type | undefined): boolean =>
          !expected || (alone?.type.kind === 'class' && isObjectType(expected) && !unboxedTag(alone.type));
        return {
          at,
          type: alone?.type ?? DYNAMIC,
          complete: async (expected) =>
            alone && isSettled(expected) ? alone : checkSwitchExpression(node, expected, scope),
        };
      }
      default:
        return settled(await checkStandalone(node, scope), at);
    }
  },
};

type Standalone = Exclude<
  Node,
  { kind: 'call' | 'new' | 'conditional' | 'lambda' | 'methodReference' | 'arrayOf' | 'switch' }
>;

async function checkStandalone(node: Standalone, scope: Scope): Promise<Expr> {
  const { classes, env } = scope;
  const { at } = node;
  switch (node.kind) {
    case 'literal':
      return constant(node.value);
    case 'name':
    case 'select':
      return valueOf(await meaningOf(node, scope), at, scope);
    case 'this':
    case 'super':
      return selfOf(node, scope);
    case 'index':
      return elementOf(await scope.check(node.target), await intValue(node.index, scope), at);
    case 'unary':
      return unaryOperation(node.operator, await scope.check(node.operand), at);
    case 'increment':
      return checkIncrement(node, scope);
    case 'assign':
      return checkAssignment(node, scope);
    case 'instanceOf':
      return matchPattern(await scope.check(node.operand), node.pattern, scope);
    case 'binary': {
      if (node.operator !== '&&' && node.operator !== '||')
        return binaryOperation(classes, node.operator, await scope.check(node.left), await scope.check(node.right), at);
      const left = await checkCondition(node.left, scope);
      const right = await checkCondition(
        node.right,
        scope.inner(node.operator === '&&' ? left.whenTrue : left.whenFalse),
      );
      const isConstant = left.kind === 'constant' && right.kind === 'constant';
      return isConstant
        ? binaryOperation(classes, node.operator === '&&' ? '&' : '|', left, right, at)
        : (node.operator === '&&' ? and : or)(left, right);
    }
    case 'cast': {
      const type = await resolveType(node.type, env);
      const operand = await scope.prepare(node.operand);
      return cast(classes, await operand.complete(operand.type ? undefined : type), type, at);
    }
    case 'newArray': {
      const sizes = await mapInOrder(node.sizes, (size) => intValue(size, scope));
      return { kind: 'newArray', sizes, type: await resolveType(node.type, env) };
    }
    case 'classLiteral': {
      const of = await resolveType(node.type, env);
      if (of.kind !== 'primitive' && of.kind !== 'void')
        return { kind: 'classObject', of, type: jdkType('java.lang.Class', of) };
      const box = jdkType(of.kind === 'primitive' ? PRIMITIVES[of.tag].box : 'java.lang.Void');
      return {
        ...(await selectField({ ...constant(null), type: box }, 'TYPE', at, scope)),
        type: jdkType('java.lang.Class', of.kind === 'void' ? box : boxed(of)),
      };
    }
  }
}

async function intValue(node: Node, scope: Scope): Promise<Expr> {
  return assigned(scope.classes, await scope.check(node), INT, node.at);
}

async function checkArrayOf(node: NodeOf<'arrayOf'>, type: Type | undefined, scope: Scope): Promise<Expr> {
  if (type?.kind !== 'array')
    throw new Problem(node.at, 'Braces make an array only where an array type is declared. Write new Type[] {…}.');
  const elements = await mapInOrder(node.elements, async (each) =>
    assigned(scope.classes, await scope.check(each, type.element), type.element, each.at),
  );
  return { kind: 'arrayOf', elements, type };
}

async function prepareConditional(node: NodeOf<'conditional'>, scope: Scope): Promise<Pending> {
  const { at } = node;
  const test = await checkCondition(node.test, scope);
  const branches = [
    await scope.inner(test.whenTrue).prepare(node.then),
    await scope.inner(test.whenFalse).prepare(node.otherwise),
  ] as const;
  const complete = async (expected: Type | undefined): Promise<Expr> => {
    const results = [await branches[0].complete(expected), await branches[1].complete(expected)] as const;
    if (results.some(({ type }) => type.kind === 'void'))
      throw new Problem(at, 'Both branches of ?: must have a value.');
    const { type, adapt } = await unify(scope.classes, results);
    // Java gives a mixed result several supertypes at once, and the target picks among them.
    const isTargeted =
      expected &&
      expected.kind !== 'void' &&
      type.kind === 'class' &&
      !(await scope.classes.isSubtype(type, expected)) &&
      !unboxedTag(type);
    const [then, otherwise] = (
      isTargeted
        ? await Promise.all(results.map((result) => assigned(scope.classes, result, expected, at)))
        : results.map(adapt)
    ) as [Expr, Expr];
    const known = primitiveConstant(test);
    const isConstant =
      known && [then, otherwise].every((branch) => branch.kind === 'constant' && branch.value !== null);
    return isConstant
      ? { ...(known.value ? then : otherwise), constantOf: undefined }
      : conditional(test, then, otherwise, isTargeted ? expected : type);
  };
  if (branches.some(({ type }) => !type)) return { at, type: undefined, complete };
  const alone = await complete(undefined);
  const isFinal = async (expected: Type | undefined): Promise<boolean> =>
    !expected || alone.type.kind !== 'class' || scope.classes.isSubtype(alone.type, expected);
  return {
    at,
    type: alone.type,
    complete: async (expected) => ((await isFinal(expected)) ? alone : complete(expected)),
  };
}
