import { int } from '../../../java/primitives';
import { Problem } from '../../problem';
import type { Statement, StatementOf } from '../../syntax/ast';
import {
  conditional,
  constant,
  not,
  primitiveConstant,
  read,
  saved,
  store,
  TRUE,
  when,
  type Expr,
  type Label,
  type Stmt,
} from '../../tree';
import { BOOLEAN, INT, jdkType, show } from '../../types';
import { callMethod } from '../expressions/calls';
import { checkCondition } from '../expressions/conditions';
import { assigned } from '../types/conversions';
import { declare } from './declarations';
import { completesNormally } from './exits';
import { asDynamic, isUninferred } from '../lateBinding';
import { selectField } from '../resolve/names';
import { elementOf } from '../expressions/operators';
import type { Scope } from '../scope';

const ITERABLE = jdkType('java.lang.Iterable');

/** Checks a loop's body with its `break` and `continue`, and puts `around` it what the loop does each time. */
async function loopOf(
  body: Statement,
  scope: Scope,
  labels: readonly string[],
  around: (body: Stmt, end: Label) => Stmt[],
): Promise<Stmt> {
  const [end, next] = [Symbol('break'), Symbol('continue')];
  const { breaks, continues } = scope.jumps;
  const inner = scope.inner([], {
    breaks: new Map([...breaks, ['', end]]),
    continues: new Map([...continues, ...['', ...labels].map((name) => [name, next] as const)]),
  });
  const round: Stmt = { kind: 'block', label: next, body: await scope.checker.statements([body], inner) };
  return { kind: 'block', label: end, body: [{ kind: 'loop', body: around(round, end) }] };
}

export async function checkLoop(node: StatementOf<'loop'>, outer: Scope, labels: readonly string[]): Promise<Stmt[]> {
  const scope = outer.inner();
  const start = await scope.checker.statements(node.start, scope);
  const test = node.test ? await checkCondition(node.test, scope) : TRUE;
  const inner = scope.inner(node.testsLast ? [] : test.whenTrue);
  const step = await scope.checker.statements(node.step, inner);
  const loop = await loopOf(node.body, inner, labels, (body, label) => {
    // Only the test can end a loop that has no break, so its pattern variables are then set afterwards.
    const targets = new Set<Label>();
    completesNormally([body], targets);
    if (!targets.has(label)) outer.add(test.whenFalse);
    const exit = primitiveConstant(test)?.value ? [] : [when(not(test), { kind: 'break', label })];
    return node.testsLast ? [body, ...exit] : [...exit, body, ...step];
  });
  return [...start, loop];
}

/** How a `for` goes through its source. */
interface Walk {
  readonly start: readonly Stmt[];
  readonly hasNext: Expr;
  readonly next: Expr;
  readonly step: readonly Stmt[];
}

export async function checkForEach(
  { variable, source: node, body }: StatementOf<'forEach'>,
  scope: Scope,
  labels: readonly string[],
): Promise<Stmt[]> {
  const [save, source] = saved(await scope.check(node));
  const { start, hasNext, next, step } = await walkOf(source, node.at, scope);
  const take = store(...(await declare(variable, scope, next)));
  const around = (round: Stmt, label: Label): Stmt[] => [
    when(not(hasNext), { kind: 'break', label }),
    take,
    round,
    ...step,
  ];
  return [save, ...start, await loopOf(body, scope, labels, around)];
}

async function walkOf(source: Expr, at: number, scope: Scope): Promise<Walk> {
  const { type } = source;
  if (type.kind === 'array')
    return byIndex({ kind: 'length', array: source, type: INT }, (index) => elementOf(source, index, at));
  if (!isUninferred(type)) return byIterator(source, at, scope);

  // Only the value can tell which of the two it is.
  const [save, isIterable] = saved({ kind: 'instanceOf', operand: source, of: ITERABLE, type: BOOLEAN });
  const length = await assigned(scope.classes, await selectField(asDynamic(source), 'length', at, scope), INT, at);
  const array = byIndex(length, (index) => elementOf(source, index, at));
  const iterable = await byIterator({ kind: 'cast', operand: source, type: ITERABLE }, at, scope);
  const either = (then: Expr, otherwise: Expr): Expr => conditional(isIterable, then, otherwise, otherwise.type);
  return {
    start: [save, ...array.start, when(isIterable, ...iterable.start)],
    hasNext: either(iterable.hasNext, array.hasNext),
    next: either(iterable.next, array.next),
    step: array.step,
  };
}

function byIndex(length: Expr, elementAt: (index: Expr) => Expr): Walk {
  const counter = { name: '', type: INT };
  const index = read(counter);
  return {
    start: [store(counter, constant(int(0)))],
    hasNext: { kind: 'binary', operator: '<', left: index, right: length, type: BOOLEAN },
    next: elementAt(index),
    step: [store(counter, { kind: 'binary', operator: '+', left: index, right: constant(int(1)), type: INT })],
  };
}

async function byIterator(source: Expr, at: number, scope: Scope): Promise<Walk> {
  if (!(await scope.classes.isSubtype(source.type, ITERABLE)))
    throw new Problem(at, `A for loop needs an array or an Iterable, not ${show(source.type)}.`);
  const [save, iterator] = saved(await callMethod(source, 'iterator', [], at, scope));
  const hasNext = await callMethod(iterator, 'hasNext', [], at, scope);
  return { start: [save], hasNext, next: await callMethod(iterator, 'next', [], at, scope), step: [] };
}
