// The statements that do something however their body ends.
import { Problem } from '../../problem';
import type { Declarator, Statement, StatementOf } from '../../syntax/ast';
import { constant, isNullTest, not, or, read, saved, store, when, type Expr, type Local, type Stmt } from '../../tree';
import { BOOLEAN, isReferenceType, show, THROWABLE_TYPE } from '../../types';
import { callMethod } from '../expressions/calls';
import { commonSupertype } from '../types/commonSupertype';
import { declare } from './declarations';
import { nonNull } from './exits';
import type { Scope } from '../scope';
import { resolveType } from '../resolve/typeNames';

/** No monitor can be held over JDWP, so the block runs in the target. */
export async function checkSynchronized({ lock, body }: StatementOf<'synchronized'>, scope: Scope): Promise<Stmt[]> {
  const monitor = await scope.check(lock);
  if (!isReferenceType(monitor.type))
    throw new Problem(lock.at, `A lock must be an object, not ${show(monitor.type)}.`);
  const [save, value] = saved(nonNull(monitor, 'The lock is null'));
  const inner = scope.isCompiled ? scope.inner() : scope.compiledBlock();
  const locked: Stmt[] = [
    { kind: 'monitorenter', value },
    { kind: 'finally', body: await scope.checker.statements(body, inner), cleanUp: [{ kind: 'monitorexit', value }] },
  ];
  return scope.isCompiled ? [save, ...locked] : [save, { kind: 'compiled', body: locked }];
}

export async function checkTry(
  { resources, body, catches, cleanUp, at }: StatementOf<'try'>,
  scope: Scope,
): Promise<Stmt[]> {
  let result = await withResources(resources, body, at, scope.inner());
  if (catches.length > 0) {
    const caught = { name: '', type: THROWABLE_TYPE };
    let handler: Stmt[] = [{ kind: 'throw', value: read(caught) }];
    for (const clause of catches.toReversed()) {
      const types = await Promise.all(clause.types.map((type) => resolveType(type, scope)));
      const local = { name: clause.name, type: await commonSupertype(scope.classes, types) };
      const tests = types.map((of): Expr => ({ kind: 'instanceOf', operand: read(caught), of, type: BOOLEAN }));
      const handling = await scope.checker.statements([clause.body], scope.inner([local]));
      handler = [
        { kind: 'if', test: tests.reduce(or), then: [store(local, read(caught)), ...handling], otherwise: handler },
      ];
    }
    result = [{ kind: 'catch', body: result, caught, handler }];
  }
  return cleanUp
    ? [{ kind: 'finally', body: result, cleanUp: await scope.checker.statements([cleanUp], scope) }]
    : result;
}

/** JLS 14.20.3.1: a failure of `close` is added to one that is already on its way. */
async function withResources(
  [resource, ...rest]: StatementOf<'try'>['resources'],
  body: Statement,
  at: number,
  scope: Scope,
): Promise<Stmt[]> {
  if (!resource) return scope.checker.statements([body], scope);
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
