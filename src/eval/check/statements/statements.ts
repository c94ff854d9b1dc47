import { mapInOrder } from '../../../util/async';
import { Problem } from '../../problem';
import type { Statement, StatementOf } from '../../syntax/ast';
import { and, not, store, when, type Expr, type Stmt } from '../../tree';
import { classTypeOf, jdkType, THROWABLE_TYPE } from '../../types';
import { declareClass } from '../classes/declarations';
import { callMethod } from '../expressions/calls';
import { checkCondition } from '../expressions/conditions';
import { assigned } from '../types/conversions';
import { construct } from '../expressions/creation';
import { declare } from './declarations';
import { completesNormally, leave } from './exits';
import { checkSynchronized, checkTry } from './tryAndSynchronized';
import { checkForEach, checkLoop } from './loops';
import type { Scope } from '../scope';
import { checkSwitchStatement } from './switches';

export async function checkStatements(nodes: readonly Statement[], scope: Scope): Promise<Stmt[]> {
  return (await mapInOrder(nodes, (node) => checkStatement(node, scope))).flat();
}

/** `labels` are those written before the statement, which a loop's `continue` may name. */
async function checkStatement(node: Statement, scope: Scope, labels: readonly string[] = []): Promise<Stmt[]> {
  const { jumps } = scope;
  switch (node.kind) {
    case 'expression':
      return [{ kind: 'do', value: await scope.check(node.value) }];
    case 'block':
      return checkStatements(node.body, scope.inner());
    case 'switch':
      return checkSwitchStatement(node, scope);
    case 'loop':
      return checkLoop(node, scope, labels);
    case 'forEach':
      return checkForEach(node, scope.inner(), labels);
    case 'try':
      return checkTry(node, scope);
    case 'synchronized':
      return checkSynchronized(node, scope);
    case 'assert':
      return checkAssert(node, scope);
    case 'throw': {
      const value = await assigned(scope.classes, await scope.check(node.value), THROWABLE_TYPE, node.value.at);
      return [{ kind: 'throw', value }];
    }
    case 'class':
      return declareClass(node.declaration, scope);
    case 'declare':
      return mapInOrder(node.variables, async (variable) => store(...(await declare(variable, scope))));
    case 'if': {
      const test = await checkCondition(node.test, scope);
      const then = await checkStatement(node.then, scope.inner(test.whenTrue));
      const otherwise = node.otherwise ? await checkStatement(node.otherwise, scope.inner(test.whenFalse)) : [];
      scope.add(!completesNormally(then) ? test.whenFalse : !completesNormally(otherwise) ? test.whenTrue : []);
      return [{ kind: 'if', test, then, otherwise }];
    }
    case 'labelled': {
      const label = Symbol(node.label);
      const inner = scope.inner([], { breaks: new Map([...jumps.breaks, [node.label, label]]) });
      return [{ kind: 'block', label, body: await checkStatement(node.body, inner, [...labels, node.label]) }];
    }
    case 'break':
    case 'continue': {
      const label = (node.kind === 'break' ? jumps.breaks : jumps.continues).get(node.label ?? '');
      if (!label)
        throw new Problem(
          node.at,
          node.label
            ? `There is no label ${node.label} around this ${node.kind}.`
            : `This ${node.kind} is outside any loop.`,
        );
      return [{ kind: 'break', label }];
    }
    case 'return':
    case 'yield': {
      const exit = node.kind === 'return' ? jumps.returns : jumps.yields;
      if (!exit) throw new Problem(node.at, `There is nothing here to ${node.kind} from.`);
      return leave(exit, node.value && (await scope.prepare(node.value)), node.at);
    }
  }
}

/** As in the program, it is checked only where assertions are on. */
async function checkAssert({ test, message, at }: StatementOf<'assert'>, scope: Scope): Promise<Stmt[]> {
  const outermost = (await scope.env.enclosing()).at(-1)?.type ?? (await classTypeOf(scope.env.home));
  const home: Expr = { kind: 'classObject', of: outermost, type: jdkType('java.lang.Class') };
  const isOn = await callMethod(home, 'desiredAssertionStatus', [], at, scope);
  const call = { at, name: 'assert', args: message ? [await scope.prepare(message)] : [] };
  const value = await (await construct(jdkType('java.lang.AssertionError'), call, scope)).complete(undefined);
  return [when(and(isOn, not(await checkCondition(test, scope))), { kind: 'throw', value })];
}
