// What a type's name means where the code is taken to be written (JLS 6.5).
import { classDescriptor, packageOf, typeName, withoutPackage } from '../../../java/descriptors';
import { primitiveNamed } from '../../../java/primitives';
import { declaredTypes } from '../../../java/source/sourceHeader';
import { mapInOrder } from '../../../util/async';
import type { MethodMirror } from '../../../vm/types/methodMirror';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import { Problem, UnknownName } from '../../problem';
import type { TypeNode } from '../../syntax/ast';
import {
  ANY,
  classTypeOf,
  intersection,
  isReferenceType,
  primitive,
  VOID_TYPE,
  type ClassType,
  type Type,
} from '../../types';
import { exportedPackages } from './modules';
import type { Environment } from '../environment';
import { typeKey, type Scope } from '../scope';

/** Tried after the file's own imports, so that common classes need no qualifying even with no source. */
export const HANDY_PACKAGES = [
  'util',
  'util.function',
  'util.stream',
  'util.concurrent',
  'util.concurrent.atomic',
  'util.regex',
  'io',
  'nio.file',
  'nio.charset',
  'math',
  'time',
  'net',
  'text',
].map((name) => `java.${name}`);

/** Each part of a dotted name costs a question to the JVM. */
const MAX_NAME_PARTS = 32;
const DOT_AFTER_CLASS = /(?<=(?:^|\.)[A-Z][\w$]*)\./g;

/** Each candidate for a name makes the agent go through all classes. Hot code replace renews the methods. */
const resolvedNames = new WeakMap<MethodMirror | TypeMirror, Map<string, ClassType>>();

export async function resolveType(node: TypeNode, scope: Scope): Promise<Type> {
  const args = await mapInOrder(node.args ?? [], (arg) => resolveType(arg, scope));
  if (node.name === '?') return args[0] ? { kind: 'wildcard', bound: args[0], isLower: node.isLowerBound } : ANY;
  if (args.some((arg) => !isReferenceType(arg)))
    throw new Problem(node.at, 'A type argument cannot be primitive. Use its box, such as Integer.');
  const tag = primitiveNamed(node.name);
  let type = tag ? primitive(tag) : node.name === 'void' ? VOID_TYPE : await namedType(node, scope, args);
  for (let dimension = 0; dimension < node.dimensions; dimension++) type = { kind: 'array', element: type };
  return intersection([type, ...(await mapInOrder(node.also ?? [], (part) => resolveType(part, scope)))]);
}

async function namedType({ name, at }: TypeNode, scope: Scope, args: Type[]): Promise<Type> {
  const type = await qualifiedType(name, scope);
  if (!type)
    throw new UnknownName(at, `Cannot find the class ${name}. Check its spelling, or write it with its package.`);
  return type.kind === 'class' && !type.variable ? { ...type, args } : type;
}

/** What a name without dots means as a type. */
export async function typeNamed(name: string, scope: Scope): Promise<Type | undefined> {
  const { env } = scope;
  for (const { locals, inherited } of scope.levels) {
    const declared = locals.get(typeKey(name))?.declares;
    if (declared) return declared;
    for (const supertype of /^[a-z]/.test(name) ? [] : inherited) {
      const member = await memberType(await env.classes.mirror(supertype), name, env);
      if (member) return member;
    }
  }
  const kept = scope.findType(name)?.declares;
  if (kept && env.facts.isConsole) return kept;
  return (await env.typeVariables()).get(name) ?? (await simpleType(name, env)) ?? kept;
}

async function qualifiedType(name: string, scope: Scope): Promise<Type | undefined> {
  const { env } = scope;
  const [first = '', ...rest] = name.split('.');
  let found = await typeNamed(first, scope);
  let path = first;
  for (const [position, part] of rest.entries()) {
    path += `.${part}`;
    const next = found
      ? await memberType(await env.classes.mirror(found), part, env)
      : await typeInPackage(path, env, position === rest.length - 1);
    if (!next && (found || position >= MAX_NAME_PARTS)) return undefined;
    found = next;
  }
  return found;
}

/** A name in lower case is taken for a package, unless it must be a class: trying to load it would run code. */
export async function typeInPackage(
  className: string,
  env: Environment,
  mustBeClass = false,
): Promise<ClassType | undefined> {
  if (className.split('.', MAX_NAME_PARTS + 1).length > MAX_NAME_PARTS) return undefined;
  const descriptor = classDescriptor(className);
  const mayLoad = mustBeClass || !/^[a-z]/.test(withoutPackage(className));
  if (!mayLoad && className.startsWith('java.')) return undefined;
  // A variable may hold an object from a loader that the frame's own cannot see.
  const mirror =
    (await (mayLoad ? env.classes.find(descriptor) : env.classes.loaded(descriptor))) ??
    (mayLoad ? (await env.classes.vm.types.named(descriptor))[0] : undefined);
  return mirror && classTypeOf(mirror);
}

/** A class nested in `owner` or inherited by it. A class file names all its nested classes, so none is loaded in vain. */
export async function memberType(owner: TypeMirror, name: string, env: Environment): Promise<ClassType | undefined> {
  const candidates = await Promise.all(
    (await owner.supertypes()).map(async (type) => {
      const [className, pool] = await Promise.all([type.name(), type.constantPool()]);
      const isIt = (other: string): boolean =>
        other.startsWith(`${className}$`) && other.slice(className.length + 1).replace(/^\d+/, '') === name;
      return (pool?.classNames() ?? [`${className}$${name}`]).filter(isIt).map((found) => ({ found, type }));
    }),
  );
  for (const { found, type } of await localFirst(candidates.flat(), env)) {
    const mirror = await env.classes.find(classDescriptor(found), type);
    if (mirror) return classTypeOf(mirror);
  }
  return undefined;
}

/** Several methods may each have a local class of one name. The frame's code shows which is its own. */
async function localFirst<T extends { found: string }>(candidates: T[], env: Environment): Promise<T[]> {
  const method = env.facts.frame?.method;
  if (candidates.length < 2 || !method) return candidates;
  const [code, pool, own] = await Promise.all([method.instructions(), method.constantPool(), method.owner.name()]);
  const used = [own, ...code.filter(({ name }) => name === 'new').map(({ constant }) => pool?.className(constant))];
  const rank = ({ found }: T): number => (!/\$\d/.test(found) ? 1 : used.includes(found) ? 0 : 2);
  return candidates.toSorted((a, b) => rank(a) - rank(b));
}

async function simpleType(name: string, env: Environment): Promise<ClassType | undefined> {
  if (name === 'java') return undefined;
  const place = env.facts.frame?.method ?? env.home;
  const known = resolvedNames.get(place) ?? new Map<string, ClassType>();
  const type = known.get(name) ?? (await typeInScope(name, env));
  // A hover loads nothing, and so may have passed over the right class.
  if (type && !env.classes.caller.isReadOnly) resolvedNames.set(place, known.set(name, type));
  return type ?? (/^[a-z]/.test(name) ? undefined : onlyLoaded(name, env));
}

async function typeInScope(name: string, env: Environment): Promise<ClassType | undefined> {
  const { classes, home } = env;
  const [enclosing, source, homeName] = await Promise.all([env.enclosing(), env.source(), home.name()]);
  const isLikelyClass = !/^[a-z]/.test(name);
  for (const { mirror: type } of enclosing) {
    if (withoutPackage(await type.name()).replace(/^.*\$\d*/, '') === name) return classTypeOf(type);
    const member = isLikelyClass || source?.typeNames.includes(name) ? await memberType(type, name, env) : undefined;
    if (member) return member;
  }
  const imports = source?.header.imports ?? [];
  for (const { name: imported } of imports.filter((each) => !each.onDemand && withoutPackage(each.name) === name)) {
    const type = await importedType(imported, env);
    if (type) return type;
  }

  const sibling = [packageOf(homeName), name].filter(Boolean).join('.');
  if (!isLikelyClass) return classes.loaded(classDescriptor(sibling)).then((mirror) => mirror && classTypeOf(mirror));
  const mentioned =
    (await home.constantPool())?.classNames().filter((each) => each.replace(/^.*[.$]/, '') === name) ?? [];
  const isSibling =
    mentioned.includes(sibling) ||
    (source && (source.typeNames.includes(name) || (await env.facts.sources.find(sibling, `${name}.java`))));
  const onDemand = imports
    .filter((each) => each.onDemand)
    .map((each) => `${each.name}.${name}`.replace(DOT_AFTER_CLASS, '$'));
  const inPackages = (packages: readonly string[]): string[] => packages.map((each) => `${each}.${name}`);
  // A compact source file declares no class of its own name, and imports java.base.
  const isCompact =
    source && !packageOf(homeName) && !declaredTypes(source.code).includes(homeName.replace(/\$.*/, ''));
  const modules = [...(source?.header.modules ?? []), ...(isCompact ? ['java.base'] : [])];
  return (
    (await firstClass(isSibling ? [sibling] : [], env)) ??
    (await firstClass([sibling, ...onDemand, `java.lang.${name}`, ...mentioned], env)) ??
    (await firstClass(inPackages(HANDY_PACKAGES), env)) ??
    firstClass(inPackages(await exportedPackages(modules, classes)), env)
  );
}

/** An import starts with a package, so no simple name needs looking up. */
export async function importedType(name: string, env: Environment): Promise<ClassType | undefined> {
  const binaryName = name.replace(DOT_AFTER_CLASS, '$');
  return (
    (await typeInPackage(binaryName, env, true)) ?? (binaryName === name ? undefined : typeInPackage(name, env, true))
  );
}

/** Among names of equal rank, a class that is loaded wins, since each miss costs a call into the class loader. */
async function firstClass(classNames: readonly string[], { classes }: Environment): Promise<ClassType | undefined> {
  const descriptors = [...new Set(classNames)].map(classDescriptor);
  let mirror = (await Promise.all(descriptors.map((descriptor) => classes.loaded(descriptor)))).find(Boolean);
  for (const descriptor of descriptors) mirror ??= await classes.find(descriptor);
  return mirror && classTypeOf(mirror);
}

/** With no import to go by, a name means the one loaded class outside the JDK's internals that has it. */
async function onlyLoaded(name: string, { classes }: Environment): Promise<ClassType | undefined> {
  const loaded = await classes.vm.types.loaded(
    (signature) =>
      /^L(?!sun\/|jdk\/|com\/sun\/)/.test(signature) &&
      (signature === `L${name};` ||
        signature.endsWith(`/${name};`) ||
        (signature.endsWith(`$${name};`) && !signature.startsWith('Ljava/'))),
  );
  const [first] = loaded;
  if (!first || new Set(loaded.map(({ knownSignature = '' }) => typeName(knownSignature))).size > 1) return undefined;
  return classTypeOf((await classes.loaded(await first.signature())) ?? first);
}
