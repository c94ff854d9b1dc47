import { Problem } from '../../problem';
import type { Case, Node, NodeOf } from '../../syntax/ast';
import { and, FALSE, isNullTest, or, saved, when, type Expr, type Label, type Stmt } from '../../tree';
import { isReferenceType, isString, jdkType, unboxedTag } from '../../types';
import { callMethod } from '../expressions/calls';
import { oneOf } from '../expressions/choices';
import { checkCondition } from '../expressions/conditions';
import { assigned } from '../types/conversions';
import { closeExit, completesNormally, newExit, raise, resultsOf } from './exits';
import { selectField } from '../resolve/names';
import { binaryOperation } from '../expressions/operators';
import { matchPattern } from '../expressions/patterns';
import { standingAlone, type Pending } from '../pending';
import { NO_JUMPS, type Scope } from '../scope';

const isNullLabel = (node: Node): boolean => node.kind === 'literal' && node.value === null;

export async function checkSwitchStatement(node: NodeOf<'switch'>, scope: Scope): Promise<Stmt[]> {
  const end = Symbol('switch');
  const inner = scope.inner([], { breaks: new Map([...scope.jumps.breaks, ['', end]]) });
  const leave: Stmt[] = [{ kind: 'break', label: end }];
  return [{ kind: 'block', label: end, body: await dispatch(node, inner, leave, leave) }];
}

export async function prepareSwitch(node: NodeOf<'switch'>, scope: Scope): Promise<Pending> {
  const exit = newExit();
  const inner = scope.inner([], { ...NO_JUMPS, yields: exit, returns: undefined });
  const unmatched = raise('java.lang.IllegalStateException', 'No case of the switch matches the value.');
  const end = Symbol('switch');
  const cases = await dispatch(node, inner, [unmatched], [{ kind: 'break', label: end }]);
  const body: Stmt[] = [{ kind: 'block', label: end, body: cases }];
  const results = resultsOf(exit);
  const isVoid = results.length < exit.results.length || results.some(({ type }) => type?.kind === 'void');
  if (isVoid || results.length === 0 || completesNormally(body))
    throw new Problem(node.at, 'Each case of a switch expression must yield a value or throw.');
  const pending = await oneOf(scope.classes, node.at, results, (values, type) => closeExit(exit, body, type, values));
  return pending.type?.kind === 'dynamic' ? standingAlone(pending) : pending;
}

/** Tests that jump forward to the case bodies, which follow in order so that one falls into the next. */
async function dispatch(
  { selector, cases }: NodeOf<'switch'>,
  scope: Scope,
  unmatched: readonly Stmt[],
  afterArrow: readonly Stmt[],
): Promise<Stmt[]> {
  const [save, subject] = saved(await scope.check(selector));
  const labels = cases.map((): Label => Symbol('case'));
  const jumpTo = (position: number): Stmt[] | undefined =>
    labels[position] && [{ kind: 'break', label: labels[position] }];
  const onNull = jumpTo(cases.findIndex(({ constants }) => constants.some(isNullLabel))) ?? [
    raise('java.lang.NullPointerException', 'The value of the switch is null'),
  ];
  const tests: Stmt[] = [save, ...(isReferenceType(subject.type) ? [when(isNullTest(subject), ...onNull)] : [])];
  const bodies: Stmt[][] = [];
  for (const [position, each] of cases.entries()) {
    const test = await testOf(each, subject, scope);
    tests.push(when(test, ...(jumpTo(position) ?? [])));
    const body = await scope.checker.statements(
      each.body,
      each.isArrow || test.whenTrue ? scope.inner(test.whenTrue) : scope,
    );
    bodies.push(each.isArrow ? [...body, ...afterArrow] : body);
  }
  tests.push(...(jumpTo(cases.findIndex(({ isDefault }) => isDefault)) ?? unmatched));
  return bodies.reduce(
    (before, body, position) => [{ kind: 'block', label: labels[position], body: before }, ...body],
    tests,
  );
}

async function testOf({ constants, patterns, guard }: Case, subject: Expr, scope: Scope): Promise<Expr> {
  const tests: Expr[] = [];
  for (const pattern of patterns) tests.push(await matchPattern(subject, pattern, scope));
  for (const node of constants) if (!isNullLabel(node)) tests.push(await equalsLabel(subject, node, scope));
  const test = tests.length > 0 ? tests.reduce(or) : FALSE;
  return guard ? and(test, await checkCondition(guard, scope.inner(test.whenTrue))) : test;
}

async function equalsLabel(subject: Expr, node: Node, scope: Scope): Promise<Expr> {
  const { classes } = scope;
  const mayBeEnum =
    subject.type.kind === 'dynamic' || (await classes.isSubtype(subject.type, jdkType('java.lang.Enum')));
  const bare = node.kind === 'name' && mayBeEnum ? selectField(subject, node.name, node.at, scope) : undefined;
  const label = await (bare ?? scope.check(node));
  if (isString(label.type))
    return callMethod(label, 'equals', [await assigned(classes, subject, label.type, node.at)], node.at, scope);
  if (unboxedTag(subject.type) && !unboxedTag(label.type))
    throw new Problem(node.at, 'This label does not have the type of the switch.');
  return binaryOperation(classes, '==', subject, label, node.at);
}
