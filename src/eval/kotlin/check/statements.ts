// Blocks, declarations, loops, and the expressions that choose among blocks.
import { mapInOrder } from '../../../util/async';
import { raise } from '../../check/statements/exits';
import { Problem } from '../../problem';
import { conditional, not, read, sequence, store, when, zero, type Expr, type Stmt } from '../../tree';
import { BOOLEAN as JVM_BOOLEAN, THROWABLE_TYPE } from '../../types';
import { callOn } from '../calls/members';
import { toJvm, toNumber } from '../conversions';
import { SUBJECT, type Binding, type Node, type NodeOf } from '../syntax/ast';
import { jvmTypeOf, referenceTypeOf } from '../types/builtins';
import { isNothing, isUnit, THROWABLE, UNIT, type KType } from '../types/types';
import { after, kept, unit, type KValue } from '../values';
import { checkCondition, choice, unite } from './branches';
import { leaving } from './jumps';
import type { Scope } from './scope';
import { resolveType } from './typeNames';
import { declareVariable, fitted, newPath } from './variables';

const run = ({ expr }: KValue): Stmt => ({ kind: 'do', value: expr });

/** What it declares goes into `scope`. Its value is that of the last. */
export async function checkStatements(
  body: readonly Node[],
  expected: KType | undefined,
  scope: Scope,
): Promise<KValue> {
  const values = await mapInOrder(body, (node) => scope.check(node, node === body.at(-1) ? expected : UNIT));
  const last = values.pop() ?? unit();
  return after(values.map(run), last);
}

export async function checkDeclaration(
  { binding, value: node, isVar }: NodeOf<'declare'>,
  scope: Scope,
): Promise<KValue> {
  const type = binding.type && (await resolveType(binding.type, scope));
  if (node) return unit(...(await bind(binding, await scope.check(node, type), isVar, scope)));
  if (!type) throw new Problem(binding.at, `${binding.name} needs a type or a value.`);
  return unit(await declareVariable(binding.name, { expr: zero(jvmTypeOf(type)), type }, type, true, scope));
}

export async function bind(
  { name, components, type: written, at }: Binding,
  given: KValue,
  isVar: boolean,
  scope: Scope,
): Promise<Stmt[]> {
  const type = written && (await resolveType(written, scope));
  const value = type ? await fitted(given, type, at, scope) : given;
  if (!components) return [await declareVariable(name, value, type, isVar, scope)];
  const [save, whole] = kept(value);
  const parts = await mapInOrder([...components.entries()], async ([place, part]) =>
    part.name === '_' && !part.components
      ? []
      : bind(part, await callOn(whole, `component${place + 1}`, [], part.at, scope), isVar, scope),
  );
  return [...save, ...parts.flat()];
}

export async function checkIf(node: NodeOf<'if'>, wanted: KType | undefined, scope: Scope): Promise<KValue> {
  const test = await checkCondition(node.test, scope);
  const expected = node.otherwise ? wanted : UNIT;
  const then = await scope.knowing(test.whenTrue).check(node.then, expected);
  const otherwise = node.otherwise ? await scope.knowing(test.whenFalse).check(node.otherwise, expected) : unit();
  if (isNothing(then.type) || isNothing(otherwise.type))
    scope.learn(isNothing(then.type) ? test.whenFalse : test.whenTrue);
  return choice(test.expr, then, otherwise, expected, scope);
}

export async function checkWhen(
  { subject, variable, branches, at }: NodeOf<'when'>,
  expected: KType | undefined,
  outer: Scope,
): Promise<KValue> {
  const scope = outer.inner();
  const start: Stmt[] = [];
  if (subject) {
    if (variable) start.push(...(await bind(variable, await scope.check(subject), false, scope)));
    const [save, value] = kept(await scope.check(variable ? { kind: 'name', at, name: variable.name } : subject));
    start.push(...save);
    scope.variables.set(SUBJECT, { ...value, path: value.path ?? newPath() });
  }
  const join = (operator: string, nodes: readonly Node[]): Node[] =>
    nodes.length > 0 ? [nodes.reduce((left, right) => ({ kind: 'binary', at: right.at, operator, left, right }))] : [];
  const tests: Expr[] = [];
  const values: KValue[] = [];
  for (const { conditions, guard, body } of branches) {
    const [condition] = join('&&', [...join('||', conditions), ...(guard ? [guard] : [])]);
    const test = condition && (await checkCondition(condition, scope));
    values.push(await scope.knowing(test?.whenTrue).check(body, expected));
    if (!test) break;
    tests.push(test.expr);
    scope.learn(test.whenFalse);
  }
  const isStatement =
    isUnit(expected) || values.some(({ type }) => isUnit(type)) || values.every(({ type }) => isNothing(type));
  if (tests.length === values.length)
    values.push(
      isStatement ? unit() : leaving(raise('kotlin.NoWhenBranchMatchedException', 'No branch of the when matches')),
    );
  const union = await unite(values, expected, scope);
  const chain = tests.reduceRight(
    (rest, test, place) => conditional(test, union.exprs[place] as Expr, rest, union.form),
    union.exprs.at(-1) as Expr,
  );
  return after(start, union.of(chain));
}

export async function checkThrow({ value: node }: NodeOf<'throw'>, scope: Scope): Promise<KValue> {
  const value = await fitted(await scope.check(node), THROWABLE, node.at, scope);
  return leaving({ kind: 'throw', value: await toJvm(scope.classes, value, THROWABLE_TYPE) });
}

export async function checkTry(
  { body, catches, cleanUp }: NodeOf<'try'>,
  expected: KType | undefined,
  scope: Scope,
): Promise<KValue> {
  const caught = { name: '', type: THROWABLE_TYPE };
  const attempt = await scope.check(body, expected);
  const handlers = await mapInOrder(catches, async (clause) => {
    const inner = scope.inner();
    const type = clause.caught.type ? await resolveType(clause.caught.type, scope) : THROWABLE;
    const set = await declareVariable(clause.caught.name, { expr: read(caught), type }, type, false, inner);
    return { of: referenceTypeOf(type), value: after([set], await inner.check(clause.body, expected)) };
  });
  const union = await unite([attempt, ...handlers.map(({ value }) => value)], expected, scope);
  const result = { name: '', type: union.form };
  const isVoid = union.form.kind === 'void';
  const [tried, ...handling] = union.exprs.map((value): Stmt =>
    isVoid ? { kind: 'do', value } : store(result, value),
  ) as [Stmt, ...Stmt[]];
  const handler = handlers.reduceRight(
    (otherwise: Stmt[], { of }, place): Stmt[] => [
      {
        kind: 'if',
        test: { kind: 'instanceOf', operand: read(caught), of, type: JVM_BOOLEAN },
        then: [handling[place] as Stmt],
        otherwise,
      },
    ],
    [{ kind: 'throw', value: read(caught) }],
  );
  const guarded: Stmt = handlers.length > 0 ? { kind: 'catch', body: [tried], caught, handler } : tried;
  const whole: Stmt = cleanUp
    ? { kind: 'finally', body: [guarded], cleanUp: [run(await scope.check(cleanUp, UNIT))] }
    : guarded;
  return union.of(isVoid ? unit(whole).expr : sequence([whole], read(result)));
}

export async function checkLoop(node: NodeOf<'for' | 'while'>, outer: Scope): Promise<KValue> {
  const { at, body } = node;
  const loop = { name: node.label, break: Symbol('break'), continue: Symbol('continue') };
  const scope = outer.inner({ loops: [...outer.state.loops, loop] });
  const unless = async (test: KValue): Promise<Stmt> =>
    when(not(await toNumber(scope.classes, test, 'Z')), { kind: 'break', label: loop.break });
  // What a `do` declares is in scope in its test.
  const round = async (): Promise<Stmt> => ({
    kind: 'block',
    label: loop.continue,
    body: [run(await checkStatements(body.kind === 'block' ? body.body : [body], UNIT, scope))],
  });
  const repeated = (...statements: Stmt[]): Stmt => ({
    kind: 'block',
    label: loop.break,
    body: [{ kind: 'loop', body: statements }],
  });
  if (node.kind === 'while') {
    if (node.testsLast) return unit(repeated(await round(), await unless(await checkCondition(node.test, scope))));
    const test = await checkCondition(node.test, scope);
    scope.learn(test.whenTrue);
    return unit(repeated(await unless(test), await round()));
  }
  const [save, iterator] = kept(await callOn(await outer.check(node.source), 'iterator', [], node.source.at, outer));
  const goOn = await unless(await callOn(iterator, 'hasNext', [], at, outer));
  const next = await bind(node.binding, await callOn(iterator, 'next', [], at, outer), false, scope);
  return unit(...save, repeated(goOn, ...next, await round()));
}
