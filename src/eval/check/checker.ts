// Turns syntax into the typed tree, one kind of expression at a time.
import { PRIMITIVES } from '../../java/primitives';
import { mapInOrder } from '../../util/async';
import { Problem } from '../problem';
import type { Node, NodeOf } from '../syntax/ast';
import { and, constant, or, type Expr } from '../tree';
import { boxed, INT, jdkType, type Type } from '../types';
import { prepareAnonymous } from './classes/declarations';
import { checkAssignment, checkIncrement } from './expressions/assignments';
import { prepareCall } from './expressions/calls';
import { prepareConditional } from './expressions/choices';
import { checkCondition } from './expressions/conditions';
import { assigned, cast } from './types/conversions';
import { prepareNew } from './expressions/creation';
import { prepareLambda } from './expressions/lambdas';
import { prepareMethodReference } from './expressions/methodReferences';
import { meaningOf, selectField, selfOf, valueOf } from './resolve/names';
import { binaryOperation, elementOf, unaryOperation } from './expressions/operators';
import { matchPattern } from './expressions/patterns';
import { settled, type Pending } from './pending';
import type { Checker, Scope } from './scope';
import { checkStatements } from './statements/statements';
import { prepareSwitch } from './statements/switches';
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
        return node.body ? prepareAnonymous(node, node.body, scope) : prepareNew(node, scope);
      case 'conditional':
        return prepareConditional(node, scope);
      case 'lambda':
        return prepareLambda(node, scope);
      case 'methodReference':
        return prepareMethodReference(node, scope);
      case 'arrayOf':
        return node.type
          ? settled(await checkArrayOf(node, await resolveType(node.type, scope), scope), at)
          : prepareInitializer(node, scope);
      case 'switch':
        return prepareSwitch(node, scope);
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
  const { classes } = scope;
  const { at } = node;
  switch (node.kind) {
    case 'literal':
      return constant(node.value);
    case 'name':
    case 'select':
      return valueOf(await meaningOf(node, scope), at, scope);
    case 'constructorCall':
      throw new Problem(at, `${node.of}(…) can only be the first statement of a constructor.`);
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
      const type = await resolveType(node.type, scope);
      const operand = await scope.prepare(node.operand);
      return cast(classes, await operand.complete(operand.type ? undefined : type), type, at);
    }
    case 'newArray': {
      const sizes = await mapInOrder(node.sizes, (size) => intValue(size, scope));
      return { kind: 'newArray', sizes, type: await resolveType(node.type, scope) };
    }
    case 'classLiteral': {
      const of = await resolveType(node.type, scope);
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

/** It stands only where a variable's type is written, so nothing is inferred from it. */
function prepareInitializer(node: NodeOf<'arrayOf'>, scope: Scope): Pending {
  const complete = (expected: Type | undefined): Promise<Expr> => checkArrayOf(node, expected, scope);
  return { at: node.at, type: undefined, complete, join: (_, target) => Promise.resolve(() => complete(target)) };
}
