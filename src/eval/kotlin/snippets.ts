// Kotlin's text to the typed tree.
import type { Place } from '../check/setValue';
import { ifUnanswered } from '../classes';
import { Problem } from '../problem';
import { sequence, store, type Expr, type Local, type Stmt } from '../tree';
import { fromDescriptor } from '../types';
import { checkAssignment } from './check/assignments';
import { checkCondition } from './check/branches';
import { closeExit, newExit, withJumpsAsStatements } from './check/jumps';
import { asResult, orLate } from './check/late';
import type { Scope } from './check/scope';
import { checkStatements } from './check/statements';
import { cellFor, fitted, placeOf } from './check/variables';
import { passed, toJvm } from './conversions';
import { textOf } from './equality';
import { consoleTypes, type FrameSite } from './frame/frameSite';
import { erasedType } from './frame/variables';
import { Doubtful } from './problems';
import type { Node, Script } from './syntax/ast';
import { parseKotlin } from './syntax/parser';
import { jvmTypeOf, primitiveType, tagOf } from './types/builtins';
import { ANY, hasUnknown, isUnit, UNIT, type KType } from './types/types';
import { after, kept, type KValue } from './values';

export { completeKotlin } from './completions';
export { FrameSite } from './frame/frameSite';
export { parseKotlin } from './syntax/parser';

/** What the value is for. */
export type Destination = 'condition' | 'text' | Place | undefined;

export interface Checked {
  readonly tree: Expr;
  /** The variables that the code declares at its top. */
  readonly declared: Local[];
}

/** The value of a snippet is that of its last expression, declaration or assignment, or of a `return`. */
export async function checkKotlin(script: Script, site: FrameSite, destination: Destination): Promise<Checked> {
  const { statements } = script;
  const last = statements.at(-1) as Node;
  const exit = newExit(undefined, undefined);
  const outer = site.scope({ script, exit });
  const [enter, leave] = await shareWithLambdas(outer);
  const scope = outer.inner();
  const body = await checkStatements(statements.slice(0, -1), UNIT, scope);
  let value = after([{ kind: 'do', value: body.expr }], await lastValue(last, destination, scope));
  if (exit.returned.length > 0) value = await closeExit(exit, value, last.at, scope);
  if (destination && isUnit(value.type)) throw new Problem(last.at, 'This has no value.');
  const result =
    destination === 'text'
      ? (await textOf(scope.classes, [value])).expr
      : typeof destination === 'object'
        ? value.expr
        : await asResult(value, scope);

  const declared = [...scope.variables].map(([name, variable]): [Local, Stmt[]] => {
    const local = variable.expr.kind === 'local' ? variable.expr.local : { name, type: variable.expr.type };
    consoleTypes.set(local, variable);
    return [local, variable.expr.kind === 'local' ? [] : [store(local, variable.expr)]];
  });
  const copies = declared.flatMap(([, copy]) => copy);
  const [save, { expr }] =
    leave.length + copies.length > 0 ? kept({ expr: result, type: value.type }) : [[], { expr: result }];
  const whole = leave.length > 0 ? [...enter, { kind: 'finally', body: save, cleanUp: leave } as const] : save;
  const tree = whole.length > 0 ? sequence([...whole, ...copies], expr) : expr;
  return { tree: withJumpsAsStatements(tree, last.at), declared: declared.map(([local]) => local) };
}

async function lastValue(node: Node, destination: Destination, scope: Scope): Promise<KValue> {
  if (destination === 'condition') return checkCondition(node, scope);
  if (typeof destination === 'object') return newValue(node, destination, scope);
  if (node.kind === 'assign') return checkAssignment(node, scope);
  const value = await scope.check(node);
  const declared = node.kind === 'declare' ? scope.variables.get(node.binding.name) : undefined;
  return declared ? after([{ kind: 'do', value: value.expr }], declared) : value;
}

/** A lambda cannot reach into the frame. It assigns a copy, which is put back when the code ends. */
async function shareWithLambdas(scope: Scope): Promise<[enter: Stmt[], leave: Stmt[]]> {
  const [enter, leave]: [Stmt[], Stmt[]] = [[], []];
  for (const name of scope.state.script.shared) {
    const variable = await scope.site.variable(name, scope).catch(ifUnanswered);
    if (!variable?.assign || (variable.expr.kind !== 'frameLocal' && variable.expr.kind !== 'local')) continue;
    const form = jvmTypeOf(variable.type);
    const [create, cell] = cellFor(await toJvm(scope.classes, variable, form), form);
    const copy = { ...placeOf(cell, variable.type, scope), isVar: variable.isVar };
    scope.variables.set(name, copy);
    enter.push(create);
    leave.push({ kind: 'do', value: await variable.assign(copy) });
  }
  return [enter, leave];
}

/** Set Value. The JVM would let an Int into a `List<Long>`, so a number takes the type of its place. */
async function newValue(node: Node, place: Place, scope: Scope): Promise<KValue> {
  const form = fromDescriptor(place.signature, place.context);
  const erasure = await erasedType(form, scope.library);
  const declared = await declaredTypeOf(place, scope).catch(ifUnanswered);
  const isKnown = declared !== undefined && declared.type.kind === 'class' && !hasUnknown(declared.type);
  const isOpen = erasure.kind === 'class' && erasure.name === ANY.name;
  const wanted = isKnown && (form.kind !== 'primitive' || declared.isUnboxed) ? declared.type : erasure;
  const given = await scope.check(node, wanted);
  const isNumber = !isKnown && isOpen && place.holds && given.type.kind === 'class' && given.type.literal !== undefined;
  const type: KType = isNumber && place.holds ? primitiveType(place.holds) : wanted;
  return orLate([given], scope, async ([value = given], inner) => {
    if (value.type.kind === 'unknown' && tagOf(type) && !inner.state.isObserving)
      throw new Doubtful(node.at, 'The type of this value is not known.');
    const expr = await passed(
      inner.classes,
      await fitted(value, type, node.at, inner),
      declared?.isUnboxed ? declared.type : ANY,
      form,
    );
    return { expr, type: form.kind === 'primitive' ? erasure : ANY };
  });
}

async function declaredTypeOf({ expression }: Place, scope: Scope): Promise<KValue | undefined> {
  const [node] = expression ? parseKotlin(expression).statements : [];
  return node && scope.check(node);
}
