// Which variable or field a name without dots means (JLS 6.5.6.1).
import { Access, packageOf, withoutPackage } from '../../../java/descriptors';
import { mapInOrder } from '../../../util/async';
import { isStatic, type FieldInfo } from '../../../vm/types/typeMirror';
import { asProblem, Problem } from '../../problem';
import type { NodeOf } from '../../syntax/ast';
import { read, type Expr, type Local } from '../../tree';
import { show, type ClassType } from '../../types';
import type { Enclosing, Environment } from '../environment';
import type { Scope } from '../scope';
import { declaredConstants, fieldAccess, fieldsOf } from './members';
import { importedType } from './typeNames';

export async function variableNamed(node: NodeOf<'name'>, scope: Scope): Promise<Expr | undefined> {
  const { name, at } = node;
  let isCut = false;
  const reachable = (value: Expr): Expr => {
    const isShared = value.kind === 'constant' || (value.kind === 'field' && !value.target);
    if (!isCut || isShared) return value;
    throw new Problem(at, `${name} cannot be used in a record, an enum, an interface or a static member. Pass it in.`);
  };
  for (const { locals, owner } of scope.levels) {
    const local = locals.get(name);
    const value = local ? valueOfLocal(local) : owner && (await fieldIn(owner, node, scope));
    if (value) return reachable(value);
    isCut ||= owner?.isStatic ?? false;
  }
  const value = await aroundTheCode(node, scope);
  return value && reachable(value);
}

async function aroundTheCode(node: NodeOf<'name'>, scope: Scope): Promise<Expr | undefined> {
  const { env, classes } = scope;
  const { facts, variables } = env;
  const { name, at } = node;
  const given = facts.given.get(name);
  if (given) return { kind: 'given', name, type: await given() };
  const held = facts.consoleVariables.get(name);
  const kept = held && valueOfLocal(held);
  const local = (await (facts.declared?.(name, at) ?? variables?.own(name))) ?? (facts.isConsole ? kept : undefined);
  if (local) return local;

  const inProgram = async (): Promise<Expr | undefined> => {
    let value = await variables?.outer(name, at);
    for (const each of value ? [] : await env.enclosing())
      value ??= (await fieldIn(each, node, scope)) ?? (await variables?.outer(name, at, each.mirror));
    return value;
  };
  const found = await inProgram().catch(asProblem);
  if (found instanceof Problem) return kept ?? Promise.reject(found);
  if (found) return found;
  for (const type of await staticImports(name, env)) {
    const field = (await fieldsOf(classes, type)).find((each) => each.name === name && isStatic(each));
    if (field) return fieldAccess(classes, type, field, undefined);
  }
  return kept;
}

async function fieldIn(
  enclosing: Enclosing,
  { name, at }: NodeOf<'name'>,
  { classes, env }: Scope,
): Promise<Expr | undefined> {
  const { type } = enclosing;
  const isMeant = (each: FieldInfo): boolean =>
    each.owner === type.mirror
      ? [name, `val$${name}`].includes(each.name)
      : each.name === name && !(each.modifiers & Access.private);
  const field = (await fieldsOf(classes, type)).find(isMeant);
  if (!field || isStatic(field)) return field && fieldAccess(classes, type, field, undefined);
  const instance = await enclosing.instance();
  const place = instance && (await fieldAccess(classes, type, field, instance));
  const readable = instance?.kind === 'local' ? undefined : place;
  const constant = declaredConstants.has(field)
    ? declaredConstants.get(field)
    : await env.variables?.constantField(field, readable);
  if (constant) return { ...constant, constantOf: name };
  if (!place)
    throw new Problem(
      at,
      `${name} belongs to an instance of ${show(type)}, and this frame has none: its code is static, or never uses that instance.`,
    );
  return field.name !== name && env.variables ? { ...place, type: await env.variables.typeOfCaptured(field) } : place;
}

function valueOfLocal(local: Local): Expr {
  return local.constant ? { ...local.constant, constantOf: local.name } : read(local);
}

export async function variableNames(scope: Scope): Promise<string[]> {
  const { env } = scope;
  const fields = await mapInOrder(await scope.enclosing(), async (each) => {
    const [all, instance] = await Promise.all([fieldsOf(env.classes, each.type), each.instance()]);
    return all.filter((field) => instance ?? isStatic(field));
  });
  const outer = await Promise.all(
    [undefined, env.home].map(async (type) => (await env.variables?.outerNames(type)) ?? []),
  );
  const declared = [...(await env.frameVariables()), ...fields.flat()].map(({ name }) => name.replace(/^val\$/, ''));
  const all = [
    ...scope.names(),
    ...declared,
    ...outer.flat(),
    ...env.facts.consoleVariables.keys(),
    ...env.facts.given.keys(),
  ];
  return all.filter((name) => !name.includes(' '));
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
