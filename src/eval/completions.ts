import { packageOf, typeName, withoutPackage } from '../java/descriptors';
import { codeOnly, typedName } from '../java/source/sourceHeader';
import { awaitedLater } from '../util/async';
import { Cancelled } from '../util/errors';
import { isStatic, isSynthetic, type FieldInfo, type MethodInfo } from '../vm/types/typeMirror';
import { declaredType, fieldsOf, isJdkInternal, methodsOf } from './check/resolve/members';
import { meaningOf } from './check/resolve/names';
import { variableNames } from './check/resolve/variables';
import { describeMethod } from './check/resolve/overloads';
import type { Scope } from './check/scope';
import { HANDY_PACKAGES, importedType, resolveType } from './check/resolve/typeNames';
import { ifUnanswered } from './classes';
import type { Node } from './syntax/ast';
import type { Expr } from './tree';
import { OBJECT_TYPE, show, type ClassType, type Type } from './types';

export interface Completion {
  readonly name: string;
  readonly kind: 'variable' | 'field' | 'method' | 'class' | 'module' | 'keyword';
  readonly detail?: string;
  /** Set for a method that is called here: whether it, or one of its overloads, takes arguments. */
  readonly takesArguments?: boolean;
}

const KEYWORDS = ['this', 'new', 'null', 'true', 'false', 'instanceof', 'switch', 'var'];
/** Offered even if the program has not loaded them. */
const COMMON_CLASSES = ['Arrays', 'Collections', 'Collectors', 'Comparator', 'IntStream', 'Optional', 'Stream'];
/** A lambda is checked only once its method is found, and that may take arguments which are still to be typed. */
const ENDINGS = ['', ', null', ', null, null', ' : null'];
/** Stands for the word being typed. */
const CURSOR = '$cursor$';

/** Checks the text with its brackets closed, and looks at what is in reach when the checker comes to the cursor. */
export async function complete(
  before: string,
  outer: Scope,
  check: (text: string, scope: Scope) => Promise<unknown>,
  peek: (value: Expr) => Promise<Type | undefined>,
): Promise<Completion[]> {
  const prefix = typedName(before);
  const head = before.slice(0, before.length - prefix.length);
  // In a string or a comment.
  if (!codeOnly(`${head}x"`).endsWith('x"')) return [];
  let found: Promise<Completion[]> | undefined;
  const spy: Scope['checker'] = {
    ...outer.checker,
    prepare(node, scope) {
      if ('name' in node && node.name === CURSOR)
        found ??= awaitedLater(candidates(node, prefix, scope.withChecker(outer.checker), peek));
      return found ? Promise.reject(new Cancelled('The cursor has been reached.')) : outer.checker.prepare(node, scope);
    },
  };
  const attempts = [
    ...ENDINGS.map((ending) => head + CURSOR + closing(head, ending)),
    // What comes before the name may be broken, or be no expression at all.
    (/(?:[\p{ID_Start}$_][\p{ID_Continue}$]*\.)*$/u.exec(head)?.[0] ?? '') + CURSOR,
  ];
  for (const text of attempts) if (!found) await check(text, outer.withChecker(spy)).catch(ifUnanswered);
  const all = (await found) ?? [];
  const matching = all.filter(({ name }) => name.toLowerCase().startsWith(prefix.toLowerCase()));
  return distinct(matching);
}

/** The first of each name. Methods have names of their own, as a record's accessor has beside its field. */
function distinct(all: readonly Completion[]): Completion[] {
  const kept = new Map<string, Completion>();
  for (const each of all) {
    const key = each.kind === 'method' ? `${each.name}()` : each.name;
    const first = kept.get(key) ?? each;
    kept.set(key, each.takesArguments ? { ...first, takesArguments: true } : first);
  }
  return [...kept.values()];
}

function closing(text: string, ending: string): string {
  const open: string[] = [];
  const code = codeOnly(text);
  for (const { 0: bracket, index } of code.matchAll(/[([{}\])]/g)) {
    const isHeader = bracket === '(' && /\b(if|while|for)\s*$/.test(code.slice(Math.max(0, index - 20), index));
    if ('([{'.includes(bracket)) open.push(isHeader ? ') {}' : ')]}'.charAt('([{'.indexOf(bracket)));
    else open.pop();
  }
  return ending + open.reverse().join('');
}

async function candidates(
  node: Node,
  prefix: string,
  scope: Scope,
  peek: (value: Expr) => Promise<Type | undefined>,
): Promise<Completion[]> {
  const target = node.kind === 'select' || node.kind === 'methodReference' ? node.target : undefined;
  if (!target) return [...(await inScope(scope)), ...(await classesIn(undefined, prefix, scope))];
  const named = (members: readonly Completion[]): Completion[] =>
    members.filter(({ kind }) => kind === 'method').map((method) => ({ ...method, takesArguments: undefined }));
  const meaning = target.kind === 'type' ? { type: await resolveType(target, scope) } : await meaningOf(target, scope);
  if ('packageName' in meaning) return classesIn(meaning.packageName, prefix, scope);
  if ('type' in meaning) {
    const { type } = meaning;
    if (type.kind !== 'class') return [];
    if (node.kind === 'methodReference') return named(await membersOf(type, scope, false));
    return [
      ...(await membersOf(type, scope, true)),
      ...(await nestedIn(type, scope)),
      { name: 'class', kind: 'keyword' },
    ];
  }
  const types = [meaning.value.type, await peek(meaning.value)];
  const members = types.map(async (type): Promise<Completion[]> => {
    if (type?.kind === 'array')
      return [{ name: 'length', kind: 'field' }, ...(await membersOf(OBJECT_TYPE, scope, false))];
    return type?.kind === 'class' ? membersOf(type, scope, false) : [];
  });
  const found = (await Promise.all(members)).flat();
  return node.kind === 'methodReference' ? named(found) : found;
}

async function membersOf(type: ClassType, { classes }: Scope, onlyStatic: boolean): Promise<Completion[]> {
  const isOffered = (member: FieldInfo | MethodInfo): boolean =>
    !isSynthetic(member) && (!onlyStatic || isStatic(member)) && !isJdkInternal(member);
  const [fields, methods] = await Promise.all([fieldsOf(classes, type), methodsOf(classes, type, isOffered)]);
  const typeOf = (field: FieldInfo): string => show(declaredType(field, field.owner, new Map()));
  return [
    ...fields.filter(isOffered).map((field) => ({ name: field.name, kind: 'field', detail: typeOf(field) }) as const),
    ...methods.map((method): Completion => {
      const { name, signature } = method.info;
      return { name, kind: 'method', detail: describeMethod(method), takesArguments: !signature.startsWith('()') };
    }),
  ];
}

async function inScope(scope: Scope): Promise<Completion[]> {
  const { env } = scope;
  const [names, enclosing, source] = await Promise.all([variableNames(scope), scope.enclosing(), env.source()]);
  const members = await Promise.all(
    enclosing.map(async (each) => membersOf(each.type, scope, !(await each.instance()))),
  );
  const imports = source?.header.imports ?? [];
  const imported = imports.filter(({ onDemand }) => !onDemand).map(({ name }) => withoutPackage(name));
  const owners = await Promise.all(
    imports.filter((each) => each.isStatic && each.onDemand).map(({ name }) => importedType(name, env)),
  );
  const declaredClasses = [...scope.names(), ...env.facts.consoleVariables.keys()].flatMap(
    (key) => key.split(' ')[1] ?? [],
  );
  const statics = await Promise.all(owners.map(async (type) => (type ? membersOf(type, scope, true) : [])));
  return [
    ...names.filter((name) => name && !/.\$/.test(name)).map((name) => ({ name, kind: 'variable' }) as const),
    ...members.flat(),
    ...statics.flat(),
    ...[...declaredClasses, ...(source?.typeNames ?? []), ...imported].map(
      (name) => ({ name, kind: 'class' }) as const,
    ),
    ...KEYWORDS.map((name) => ({ name, kind: 'keyword' }) as const),
  ];
}

async function nestedIn(type: ClassType, { classes }: Scope): Promise<Completion[]> {
  const start = `${typeName(type.descriptor)}$`;
  const names = (await (await classes.mirror(type)).constantPool())?.classNames() ?? [];
  return names
    .filter((name) => name.startsWith(start) && /^[^\d$][^$]*$/.test(name.slice(start.length)))
    .map((name) => ({ name: name.slice(start.length), kind: 'class' }));
}

/** The loaded classes of a package and the packages below it, or with none, the classes that need no qualifying. */
async function classesIn(
  packageName: string | undefined,
  prefix: string,
  { env, classes }: Scope,
): Promise<Completion[]> {
  // Listing all classes is slow in a large program.
  if (!packageName && !/^\p{Lu}/u.test(prefix)) return [];
  const [source, homeName] = await Promise.all([env.source(), env.home.name()]);
  const onDemand = source?.header.imports.filter((each) => each.onDemand).map(({ name }) => name) ?? [];
  const unqualified = ['java.lang', packageOf(homeName), ...onDemand, ...HANDY_PACKAGES];
  const isOffered = (name: string): boolean =>
    packageName ? name.startsWith(`${packageName}.`) : unqualified.includes(packageOf(name));
  const loaded = await classes.vm.types.loaded(
    (signature) => /^L[^$.]*$/.test(signature) && isOffered(typeName(signature)),
  );
  const common = packageName ? [] : COMMON_CLASSES;
  return [
    ...loaded.map(({ knownSignature = '' }): Completion => {
      const className = typeName(knownSignature);
      const [name = '', more] = (
        packageName ? className.slice(packageName.length + 1) : withoutPackage(className)
      ).split('.');
      return { name, kind: more ? 'module' : 'class' };
    }),
    ...common.map((name) => ({ name, kind: 'class' }) as const),
  ];
}
