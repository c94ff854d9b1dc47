import { int } from '../../java/primitives';
import { Problem } from '../problem';
import type { Statement, StatementOf } from '../syntax/ast';
import {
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
} from '../tree';
import { BOOLEAN, INT, jdkType, show } from '../types';
import { callMethod } from './calls';
import { cast } from './conversions';
import { checkCondition } from './conditions';
import { declare } from './declarations';
import { completesNormally } from './exits';
import { isVague } from './late';
import type { Scope } from './scope';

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

export async function checkForEach(
  { variable, source: node, body, at }: StatementOf<'forEach'>,
  scope: Scope,
  labels: readonly string[],
): Promise<Stmt[]> {
  const { classes } = scope;
  const iterable = jdkType('java.lang.Iterable');
  const checked = await scope.check(node);
  const source = isVague(checked.type) ? await cast(classes, checked, iterable, node.at) : checked;
  const each = async (start: Stmt[], hasNext: Expr, next: Expr, step: Stmt[]): Promise<Stmt[]> => {
    const take = store(...(await declare(variable, scope, next)));
    return [
      ...start,
      await loopOf(body, scope, labels, (round, label) => [
        when(not(hasNext), { kind: 'break', label }),
        take,
        round,
        ...step,
      ]),
    ];
  };
  if (source.type.kind === 'array') {
    const [save, array] = saved(source);
    const counter = { name: '', type: INT };
    const index = read(counter);
    const hasNext: Expr = {
      kind: 'binary',
      operator: '<',
      left: index,
      right: { kind: 'length', array, type: INT },
      type: BOOLEAN,
    };
    const advance = store(counter, { kind: 'binary', operator: '+', left: index, right: constant(int(1)), type: INT });
    return each(
      [save, store(counter, constant(int(0)))],
      hasNext,
      { kind: 'element', array, index, type: source.type.element },
      [advance],
    );
  }
  if (!(await classes.isSubtype(source.type, iterable)))
    throw new Problem(node.at, `A for loop needs an array or an Iterable, not ${show(source.type)}.`);
  const [save, iterator] = saved(await callMethod(source, 'iterator', [], at, scope));
  return each(
    [save],
    await callMethod(iterator, 'hasNext', [], at, scope),
    await callMethod(iterator, 'next', [], at, scope),
    [],
  );
}
