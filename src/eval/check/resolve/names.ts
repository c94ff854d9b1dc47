// What a name, or a chain of names, means where the code is taken to be written.
import { Access } from '../../../java/descriptors';
import { isStatic } from '../../../vm/types/typeMirror';
import { Problem, suggestions, UnknownName } from '../../problem';
import type { Node, NodeOf } from '../../syntax/ast';
import { after, type Expr } from '../../tree';
import { DYNAMIC, INT, show, type ClassType, type Type } from '../../types';
import { asDynamic, lateBound } from '../lateBinding';
import { fieldAccess, fieldsOf, methodsOf } from './members';
import type { Scope } from '../scope';
import { memberType, resolveType, typeInPackage, typeNamed } from './typeNames';
import { variableNamed, variableNames } from './variables';

export type Meaning =
  | { readonly value: Expr }
  | { readonly type: ClassType }
  | { readonly packageName: string; readonly start: NodeOf<'name'> };

export async function meaningOf(node: Node, scope: Scope): Promise<Meaning> {
  const { env } = scope;
  await env.facts.checkpoints.check(node);
  if (node.kind === 'name') {
    const value = await variableNamed(node, scope);
    if (value) return { value };
    const type = await typeNamed(node.name, scope);
    return type?.kind === 'class' ? { type } : { packageName: node.name, start: node };
  }
  if (node.kind !== 'select') return { value: await scope.check(node) };
  const target = await meaningOf(node.target, scope);
  if ('value' in target) return { value: await selectField(target.value, node.name, node.at, scope) };
  if ('packageName' in target) {
    const packageName = `${target.packageName}.${node.name}`;
    const type = await typeInPackage(packageName, env);
    return type ? { type } : { ...target, packageName };
  }
  const fields = await fieldsOf(scope.classes, target.type);
  const field = fields.find(({ name }) => name === node.name);
  if (field && !isStatic(field))
    throw new Problem(node.at, `${node.name} is not static, so it needs an instance of ${show(target.type)}.`);
  if (field) return { value: await fieldAccess(scope.classes, target.type, field, undefined) };
  const type = await memberType(await scope.classes.mirror(target.type), node.name, env);
  if (type) return { type };
  const names = fields.filter(isStatic).map(({ name }) => name);
  throw new Problem(node.at, `${show(target.type)} has no static field ${node.name}.${suggestions(node.name, names)}`);
}

export async function valueOf(meaning: Meaning, at: number, scope: Scope): Promise<Expr> {
  if ('value' in meaning) return meaning.value;
  if ('type' in meaning)
    throw new Problem(at, `${show(meaning.type)} is a class, not a value. Add a static member, or .class.`);
  const { env } = scope;
  const { name, at: start } = meaning.start;
  const className = /^[a-z].*\.[A-Z][^.]*/.exec(meaning.packageName)?.[0];
  if (className) throw new UnknownName(start, `Cannot find the class ${className}, or a variable ${name}.`);
  const inherited = await fieldOfRuntimeThis(meaning, scope);
  if (inherited) return inherited;
  const method = env.facts.frame?.method;
  const [table, names] = await Promise.all([method?.variables(), variableNames(scope)]);
  const hint = table?.some((each) => each.name === name)
    ? ' It is not in scope at this line.'
    : method && !table
      ? ' Local variables need a class compiled with -g.'
      : '';
  throw new UnknownName(start, `Cannot find ${name}.${hint}${suggestions(name, names)}`);
}

/** In a superclass's method, the fields of the actual object are in reach too. */
async function fieldOfRuntimeThis(
  { packageName, start }: Extract<Meaning, { packageName: string }>,
  scope: Scope,
): Promise<Expr | undefined> {
  const [self, enclosing] = await Promise.all([scope.env.facts.frame?.thisObject(), scope.env.enclosing()]);
  const fields = self ? await (await scope.classes.vm.types.of(self)).allFields() : [];
  let value = fields.some(({ name }) => name === start.name) ? await enclosing[0]?.instance() : undefined;
  if (!value) return undefined;
  for (const name of packageName.split('.')) value = await selectField(value, name, start.at, scope);
  return value;
}

export async function selectField(
  target: Expr,
  name: string,
  at: number,
  scope: Scope,
  isExact = false,
): Promise<Expr> {
  const { type } = target;
  if (type.kind === 'array' && name === 'length') return { kind: 'length', array: target, type: INT };
  const fields = type.kind === 'class' ? await fieldsOf(scope.classes, type) : [];
  const field = fields.find((each) => each.name === name);
  if (field && type.kind === 'class') {
    const access = await fieldAccess(scope.classes, type, field, target);
    return isStatic(field) ? after(target, access) : access;
  }
  if (isExact || !(await mayBeSubtype(type, scope))) throw await noSuchField(type, name, at, scope);
  return lateBound([asDynamic(target)], { kind: 'field', name }, DYNAMIC, ([actual]) =>
    selectField(actual as Expr, name, at, scope, true),
  );
}

async function noSuchField(type: Type, name: string, at: number, { classes }: Scope): Promise<Problem> {
  if (type.kind === 'null') return new Problem(at, `Cannot read ${name}, because the value is null.`);
  const fields = type.kind === 'class' ? await fieldsOf(classes, type) : [];
  const methods = type.kind === 'class' ? await methodsOf(classes, type, (method) => method.name === name) : [];
  const names = fields.map((each) => each.name);
  const hint = methods.length > 0 ? ` For the method, write ${name}().` : suggestions(name, names);
  return new Problem(at, `${show(type)} has no field ${name}.${hint}`);
}

/** Whether a value of this type can have members that the type lacks. */
export async function mayBeSubtype(type: Type, { classes }: Scope): Promise<boolean> {
  return (
    type.kind === 'dynamic' ||
    (type.kind === 'class' && !((await (await classes.mirror(type)).modifiers()) & Access.final))
  );
}

/** `this`, `Outer.this`, and `super` as the object on which a superclass's member is found. */
export async function selfOf({ kind, qualifier, at }: NodeOf<'this' | 'super'>, scope: Scope): Promise<Expr> {
  const { classes } = scope;
  const enclosing = await scope.enclosing();
  const named = qualifier && (await classes.mirror(await resolveType(qualifier, scope)));
  const isSuperinterface =
    kind === 'super' && named?.isInterface && !enclosing.some(({ type }) => type.mirror === named);
  const found = named && !isSuperinterface ? enclosing.find(({ type }) => type.mirror === named) : enclosing[0];
  const instance = await found?.instance();
  if (!instance)
    throw new Problem(
      at,
      `There is no ${qualifier ? `${qualifier.name}.` : ''}${kind} in this frame: its code is static, or never uses that instance.`,
    );
  if (kind === 'this') return instance;
  const above = isSuperinterface ? named : await (await classes.mirror(instance.type)).superclass();
  const type = above && (await classes.asSupertype(instance.type, await above.signature()));
  if (!type) throw new Problem(at, `${show(instance.type)} has no such supertype.`);
  return { ...instance, type };
}
