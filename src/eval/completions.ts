import { Access, withoutPackage } from '../java/descriptors';
import { codeOnly } from '../java/sourceHeader';
import { isStatic, isSynthetic, type FieldInfo, type MethodInfo } from '../vm/typeMirror';
import { declaredType, fieldsOf, methodsOf } from './check/members';
import { meaningOf, variableNames } from './check/names';
import { describeMethod } from './check/overloads';
import type { Scope } from './check/scope';
import type { Node } from './syntax/ast';
import { parse } from './syntax/parser';
import type { Expr } from './tree';
import { classTypeOf, OBJECT_TYPE, show, type ClassType, type Type } from './types';

export interface Completion {
  readonly name: string;
  readonly kind: 'variable' | 'field' | 'method' | 'class' | 'keyword';
  readonly detail?: string;
}

const KEYWORDS = ['this', 'new', 'null', 'true', 'false', 'instanceof', 'switch', 'var'];
const COMMON_CLASSES = [
  'String',
  'Math',
  'Integer',
  'Long',
  'Double',
  'Object',
  'System',
  'Thread',
  'List',
  'Map',
  'Set',
  'Arrays',
  'Objects',
  'Optional',
  'Collectors',
  'Comparator',
];
/** Stands for the word being typed. */
const CURSOR = '$cursor$';

/** Checks the text with its brackets closed, and looks at what is in reach when the checker comes to the cursor. */
export async function complete(
  before: string,
  outer: Scope,
  check: (text: string, scope: Scope) => Promise<unknown>,
  peek: (value: Expr) => Promise<Type | undefined>,
): Promise<Completion[]> {
  const prefix = /[\p{ID_Continue}$]*$/u.exec(before)?.[0] ?? '';
  const head = before.slice(0, before.length - prefix.length).replace(/::$/, '.');
  let found: Promise<Completion[]> | undefined;
  const spy: Scope['checker'] = {
    ...outer.checker,
    prepare(node, scope) {
      if ((node.kind === 'name' || node.kind === 'select') && node.name === CURSOR)
        found ??= candidates(node, scope, peek);
      return found ? Promise.reject(new Error('The cursor has been reached.')) : outer.checker.prepare(node, scope);
    },
  };
  await check(head + CURSOR + closing(head), outer.withChecker(spy)).catch(() => undefined);
  // What comes before the name may be broken, or be no expression at all.
  const [last] = found ? [] : parse((/(?:[\p{ID_Start}$_][\p{ID_Continue}$]*\.)*$/u.exec(head)?.[0] ?? '') + CURSOR);
  const all = await (found ?? (last?.kind === 'expression' ? candidates(last.value, outer, peek) : []));
  const matching = all.filter(({ name }) => name.toLowerCase().startsWith(prefix.toLowerCase()));
  return [...new Map(matching.reverse().map((each) => [each.name, each])).values()].reverse();
}

function closing(text: string): string {
  const open: string[] = [];
  for (const character of codeOnly(text)) {
    if ('([{'.includes(character)) open.push(')]}'.charAt('([{'.indexOf(character)));
    else if (')]}'.includes(character)) open.pop();
  }
  return open.reverse().join('');
}

async function candidates(
  node: Node,
  scope: Scope,
  peek: (value: Expr) => Promise<Type | undefined>,
): Promise<Completion[]> {
  if (node.kind !== 'select') return inScope(scope);
  const meaning = await meaningOf(node.target, scope);
  if ('packageName' in meaning) return [];
  if ('type' in meaning) return [...(await membersOf(meaning.type, scope, true)), { name: 'class', kind: 'keyword' }];
  const types = [meaning.value.type, await peek(meaning.value)];
  const members = await Promise.all(
    types.map(async (type) =>
      type?.kind === 'class'
        ? membersOf(type, scope, false)
        : type?.kind === 'array'
          ? [{ name: 'length', kind: 'field' } as const, ...(await membersOf(OBJECT_TYPE, scope, false))]
          : [],
    ),
  );
  return members.flat();
}

async function membersOf(type: ClassType, { classes }: Scope, onlyStatic: boolean): Promise<Completion[]> {
  // The JDK's internals can be typed out, but would bury what is wanted.
  const isOffered = (member: FieldInfo | MethodInfo): boolean =>
    !isSynthetic(member) &&
    (!onlyStatic || isStatic(member)) &&
    ((member.modifiers & Access.public) !== 0 || !member.owner.knownSignature?.startsWith('Ljava/'));
  const [fields, methods] = await Promise.all([fieldsOf(classes, type), methodsOf(classes, type, isOffered)]);
  return [
    ...fields
      .filter(isOffered)
      .map(
        (field) =>
          ({ name: field.name, kind: 'field', detail: show(declaredType(field, field.owner, new Map())) }) as const,
      ),
    ...methods.map((method) => ({ name: method.info.name, kind: 'method', detail: describeMethod(method) }) as const),
  ];
}

async function inScope(scope: Scope): Promise<Completion[]> {
  const { site } = scope;
  const [names, enclosing, source] = await Promise.all([variableNames(scope), site.enclosing(), site.source()]);
  const members = await Promise.all(
    enclosing.map(async ({ type, instance }) => membersOf(await classTypeOf(type), scope, !instance)),
  );
  const imported =
    source?.header.imports.filter(({ onDemand }) => !onDemand).map(({ name }) => withoutPackage(name)) ?? [];
  return [
    ...names.filter((name) => name && !/.\$/.test(name)).map((name) => ({ name, kind: 'variable' }) as const),
    ...members.flat(),
    ...[...(source?.typeNames ?? []), ...imported, ...COMMON_CLASSES].map((name) => ({ name, kind: 'class' }) as const),
    ...KEYWORDS.map((name) => ({ name, kind: 'keyword' }) as const),
  ];
}
