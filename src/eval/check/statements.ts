import { int, zeroOf } from '../../java/primitives';
import { Problem } from '../problem';
import type { Declarator, Node, Statement, StatementOf } from '../syntax/ast';
import { constant, isNullTest, not, read, saved, store, TRUE, when, type Expr, type Local, type Stmt } from '../tree';
import { BOOLEAN, INT, jdkType, show, THROWABLE_TYPE } from '../types';
import { callMethod } from './calls';
import { assigned, cast } from './conversions';
import { leave } from './exits';
import { isVague } from './late';
import type { Scope } from './scope';
import { checkSwitchStatement } from './switches';
import { resolveType } from './typeNames';

export async function checkStatements(nodes: readonly Statement[], scope: Scope): Promise<Stmt[]> {
  const all: Stmt[] = [];
  for (const node of nodes) all.push(...(await checkStatement(node, scope)));
  return all;
}

export async function checkCondition(node: Node, scope: Scope): Promise<Expr> {
  return assigned(scope.classes, await scope.check(node, BOOLEAN), BOOLEAN, node.at);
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
      return checkLoop(node, scope.inner(), labels);
    case 'forEach':
      return checkForEach(node, scope.inner(), labels);
    case 'try':
      return checkTry(node, scope);
    case 'throw':
      return [
        {
          kind: 'throw',
          value: await assigned(scope.classes, await scope.check(node.value), THROWABLE_TYPE, node.value.at),
        },
      ];
    case 'declare': {
      const stores: Stmt[] = [];
      for (const variable of node.variables) stores.push(store(...(await declare(variable, scope))));
      return stores;
    }
    case 'if': {
      const test = await checkCondition(node.test, scope);
      const then = await checkStatement(node.then, scope.inner(test.whenTrue));
      const otherwise = node.otherwise ? await checkStatement(node.otherwise, scope.inner(test.whenFalse)) : [];
      scope.add(endsAbruptly(then) ? test.whenFalse : endsAbruptly(otherwise) ? test.whenTrue : []);
      return [{ kind: 'if', test, then, otherwise }];
    }
    case 'labelled': {
      const label = Symbol(node.label);
      return [
        {
          kind: 'block',
          label,
          body: await checkStatement(
            node.body,
            scope.inner([], { breaks: new Map([...jumps.breaks, [node.label, label]]) }),
            [...labels, node.label],
          ),
        },
      ];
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
      return leave(exit, node.value && (await scope.check(node.value, exit.expected)), node.at);
    }
  }
}

function endsAbruptly(body: readonly Stmt[]): boolean {
  return ['break', 'throw'].includes(body.at(-1)?.kind ?? '');
}

/** Adds the variable to the scope, and gives it with its first value. */
async function declare(
  { type: written, name, value: node, at }: Declarator,
  scope: Scope,
  given?: Expr,
): Promise<[Local, Expr]> {
  const declared = written.name === 'var' ? undefined : await resolveType(written, scope.site);
  const value = given ?? (node && (await scope.check(node, declared)));
  const type = declared ?? value?.type;
  if (!type || type.kind === 'void' || type.kind === 'null')
    throw new Problem(at, `The type of ${name} cannot be inferred. Write it out.`);
  const initial = value
    ? await assigned(scope.classes, value, type, node?.at ?? at)
    : constant(type.kind === 'primitive' ? zeroOf(type.tag) : null);
  const local = { name, type };
  scope.add([local]);
  return [local, initial];
}

/** Checks a loop's body with its `break` and `continue`, and puts `around` it what the loop does each time. */
async function loopOf(
  body: Statement,
  scope: Scope,
  labels: readonly string[],
  around: (body: Stmt, exit: Stmt) => Stmt[],
): Promise<Stmt> {
  const [end, next] = [Symbol('break'), Symbol('continue')];
  const { breaks, continues } = scope.jumps;
  const inner = scope.inner([], {
    breaks: new Map([...breaks, ['', end]]),
    continues: new Map([...continues, ...['', ...labels].map((name) => [name, next] as const)]),
  });
  const round: Stmt = { kind: 'block', label: next, body: await checkStatement(body, inner) };
  return { kind: 'block', label: end, body: [{ kind: 'loop', body: around(round, { kind: 'break', label: end }) }] };
}

async function checkLoop(node: StatementOf<'loop'>, scope: Scope, labels: readonly string[]): Promise<Stmt[]> {
  const start = await checkStatements(node.start, scope);
  const test = node.test ? await checkCondition(node.test, scope) : TRUE;
  const inner = scope.inner(node.testsLast ? [] : test.whenTrue);
  const step = await checkStatements(node.step, inner);
  return [
    ...start,
    await loopOf(node.body, inner, labels, (body, exit) =>
      node.testsLast ? [body, when(not(test), exit)] : [when(not(test), exit), body, ...step],
    ),
  ];
}

async function checkForEach(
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
      await loopOf(body, scope, labels, (round, exit) => [when(not(hasNext), exit), take, round, ...step]),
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

async function checkTry({ resources, body, catches, cleanUp, at }: StatementOf<'try'>, scope: Scope): Promise<Stmt[]> {
  let result = await withResources(resources, body, at, scope.inner());
  if (catches.length > 0) {
    const caught = { name: '', type: THROWABLE_TYPE };
    let handler: Stmt[] = [{ kind: 'throw', value: read(caught) }];
    for (const clause of catches.toReversed()) {
      const types = await Promise.all(clause.types.map((type) => resolveType(type, scope.site)));
      const local = { name: clause.name, type: await scope.classes.commonSupertype(types) };
      const tests = types.map((of): Expr => ({ kind: 'instanceOf', operand: read(caught), of, type: BOOLEAN }));
      const test = tests.reduce((left, right) => ({ kind: 'binary', operator: '|', left, right, type: BOOLEAN }));
      handler = [
        {
          kind: 'if',
          test,
          then: [store(local, read(caught)), ...(await checkStatement(clause.body, scope.inner([local])))],
          otherwise: handler,
        },
      ];
    }
    result = [{ kind: 'catch', body: result, caught, handler }];
  }
  return cleanUp ? [{ kind: 'finally', body: result, cleanUp: await checkStatement(cleanUp, scope) }] : result;
}

/** JLS 14.20.3.1: a failure of `close` is added to one that is already on its way. */
async function withResources(
  [resource, ...rest]: StatementOf<'try'>['resources'],
  body: Statement,
  at: number,
  scope: Scope,
): Promise<Stmt[]> {
  if (!resource) return checkStatement(body, scope);
  const opened = 'kind' in resource ? await scope.check(resource) : undefined;
  const [local, value]: [Local, Expr] = opened
    ? [{ name: '', type: opened.type }, opened]
    : await declare(resource as Declarator, scope);
  const throwable = (): Local => ({ name: '', type: THROWABLE_TYPE });
  const [primary, caught, secondary] = [throwable(), throwable(), throwable()];
  const close: Stmt = { kind: 'do', value: await callMethod(read(local), 'close', [], at, scope) };
  const suppress: Stmt = {
    kind: 'do',
    value: await callMethod(read(primary), 'addSuppressed', [read(secondary)], at, scope),
  };
  const guarded: Stmt = {
    kind: 'catch',
    body: await withResources(rest, body, at, scope),
    caught,
    handler: [store(primary, read(caught)), { kind: 'throw', value: read(caught) }],
  };
  const closing: Stmt = {
    kind: 'if',
    test: isNullTest(read(primary)),
    then: [close],
    otherwise: [{ kind: 'catch', body: [close], caught: secondary, handler: [suppress] }],
  };
  return [
    store(local, value),
    store(primary, constant(null)),
    { kind: 'finally', body: [guarded], cleanUp: [when(not(isNullTest(read(local))), closing)] },
  ];
}
