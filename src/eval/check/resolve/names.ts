// What a name, or a chain of names, means where the code is taken to be written.
import { Access, packageOf, withoutPackage } from '../../../java/descriptors';
import { mapInOrder } from '../../../util/async';
import { isLambdaBody, isStatic } from '../../../vm/types/typeMirror';
import { Problem, suggestions, UnknownName } from '../../problem';
import type { Node, NodeOf } from '../../syntax/ast';
import { after, read, type Expr, type Local } from '../../tree';
import { classTypeOf, DYNAMIC, INT, show, type ClassType, type Type } from '../../types';
import { asDynamic, lateBound } from '../lateBinding';
import { fieldAccess, fieldsOf, methodsOf } from './members';
import type { Scope } from '../scope';
import type { Environment } from '../environment';
import { importedType, memberType, resolveType, simpleType, typeInPackage } from './typeNames';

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
    const variable = (await env.typeVariables()).get(node.name);
    const type = variable?.kind === 'class' ? variable : await simpleType(node.name, env);
    return type ? { type } : { packageName: node.name, start: node };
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
  const [info, table, names] = await Promise.all([method?.info(), method?.variables(), variableNames(scope)]);
  const hint = table?.some((each) => each.name === name)
    ? ' It is not in scope at this line.'
    : info && isLambdaBody(info)
      ? ' A lambda has only the outer variables that its code uses.'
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
  let value = enclosing[0]?.instance;
  if (!value || !fields.some(({ name }) => name === start.name)) return undefined;
  for (const name of packageName.split('.')) value = await selectField(value, name, start.at, scope);
  return value;
}

export async function variableNames(scope: Scope): Promise<string[]> {
  const { env } = scope;
  const fields = await Promise.all(
    (await env.enclosing()).map(async ({ type, instance }) =>
      (await fieldsOf(env.classes, await classTypeOf(type))).filter((field) => instance ?? isStatic(field)),
    ),
  );
  const declared = [...(await env.frameVariables()), ...fields.flat()].map(({ name }) => name.replace(/^val\$/, ''));
  return [...scope.names(), ...declared, ...env.facts.consoleVariables.keys(), ...env.facts.given.keys()];
}

function valueOfLocal(local: Local): Expr {
  return local.constant ? { ...local.constant, constantOf: local.name } : read(local);
}

async function variableNamed({ name, at }: NodeOf<'name'>, scope: Scope): Promise<Expr | undefined> {
  const { env, classes } = scope;
  const own = scope.find(name);
  if (own) return valueOfLocal(own);
  const given = env.facts.given.get(name);
  if (given) return { kind: 'given', name, type: await given() };
  const kept = env.facts.consoleVariables.get(name);
  const local = (await env.frameVariable(name)) ?? (kept && env.facts.isConsole ? valueOfLocal(kept) : undefined);
  if (local) return local;

  for (const { type: mirror, instance } of await env.enclosing()) {
    const type = await classTypeOf(mirror);
    const fields = (await fieldsOf(classes, type)).filter((each) => each.name === name || each.name === `val$${name}`);
    const field = fields.find((each) => each.owner === mirror || !(each.modifiers & Access.private));
    if (field && !instance && !isStatic(field) && kept) break;
    if (field && !instance && !isStatic(field))
      throw new Problem(
        at,
        `${name} belongs to an instance of ${show(type)}, and this frame has none: its code is static, or never uses that instance.`,
      );
    if (field?.name.startsWith('val$'))
      return { ...(await fieldAccess(classes, type, field, instance)), type: await env.typeOfCaptured(field) };
    if (field) return fieldAccess(classes, type, field, instance, env.typeVariables);
  }
  for (const type of await staticImports(name, env)) {
    const field = (await fieldsOf(classes, type)).find((each) => each.name === name && isStatic(each));
    if (field) return fieldAccess(classes, type, field, undefined);
  }
  return kept && valueOfLocal(kept);
}

/** The classes from which a static member of this name may be imported. */
export async function staticImports(name: string, env: Environment): Promise<ClassType[]> {
  const imports = ((await env.source())?.header.imports ?? []).filter(({ isStatic: isMember }) => isMember);
  const single = imports
    .filter((each) => !each.onDemand && withoutPackage(each.name) === name)
    .map((each) => packageOf(each.name));
  const owners = single.length > 0 ? single : imports.filter((each) => each.onDemand).map((each) => each.name);
  return (await mapInOrder(owners, (owner) => importedType(owner, env))).filter((type) => type !== undefined);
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
    const fallback = target.kind === 'given' ? scope.env.typeVariables : undefined;
    const access = await fieldAccess(scope.classes, type, field, target, fallback);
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
export async function selfOf(
  { kind, qualifier, at }: NodeOf<'this' | 'super'>,
  { env, classes }: Scope,
): Promise<Expr> {
  const enclosing = await env.enclosing();
  const named = qualifier && (await classes.mirror(await resolveType(qualifier, env)));
  const isSuperinterface = kind === 'super' && named?.isInterface && !enclosing.some(({ type }) => type === named);
  const found = named && !isSuperinterface ? enclosing.find(({ type }) => type === named) : enclosing[0];
  if (!found?.instance)
    throw new Problem(
      at,
      `There is no ${qualifier ? `${qualifier.name}.` : ''}${kind} in this frame: its code is static, or never uses that instance.`,
    );
  if (kind === 'this') return found.instance;
  const above = isSuperinterface ? named : await found.type.superclass();
  const type = above && (await classes.asSupertype(found.instance.type, await above.signature()));
  if (!type) throw new Problem(at, `${show(found.instance.type)} has no such supertype.`);
  return { ...found.instance, type };
}
