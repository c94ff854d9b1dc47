// The types in a class's declaration: all of it but the code.
import { Access } from '../../../java/descriptors';
import { mapInOrder } from '../../../util/async';
import { Problem } from '../../problem';
import type { ClassDeclaration, Declarator, Member, MemberOf, TypeNode, TypeParameter } from '../../syntax/ast';
import type { Local } from '../../tree';
import { intersection, jdkType, OBJECT_TYPE, show, VOID_TYPE, type ClassType, type Type } from '../../types';
import { declaredVariables } from '../../typeVariables';
import { resolveType } from '../resolve/typeNames';
import { typeKey, type Scope } from '../scope';

const FLAGS: Readonly<Record<string, number>> = {
  ...Access,
  synchronized: 0x20,
  volatile: 0x40,
  transient: 0x80,
  native: 0,
};

export interface FieldHead {
  readonly modifiers: number;
  readonly variable: Declarator;
  readonly type: Type;
}

export interface MethodHead {
  readonly modifiers: number;
  /** `<init>` for a constructor. */
  readonly name: string;
  readonly member: MemberOf<'method'>;
  readonly variables: readonly Local[];
  readonly parameters: readonly Local[];
  readonly returns: Type;
}

export interface ClassHead {
  readonly declaration: ClassDeclaration;
  readonly members: readonly Member[];
  /** With its own variables as arguments. */
  readonly self: ClassType;
  readonly variables: readonly Local[];
  readonly superclass: ClassType;
  readonly interfaces: readonly ClassType[];
  readonly fields: readonly FieldHead[];
  readonly methods: readonly MethodHead[];
  readonly classes: readonly ClassDeclaration[];
  /** It has the names of the types that the class's members see. */
  readonly scope: Scope;
}

export function flagsOf(modifiers: readonly string[]): number {
  return modifiers.reduce((flags, word) => flags | (FLAGS[word] ?? 0), 0);
}

export function typeLocal(name: string, declares: Type): Local {
  return { name: typeKey(name), type: jdkType('java.util.function.Function'), declares };
}

export function isStaticClass({ form, modifiers }: ClassDeclaration): boolean {
  return form !== 'class' || modifiers.includes('static');
}

export function memberClassType(outer: ClassType, member: ClassDeclaration): ClassType {
  const descriptor = outer.descriptor.replace(/;$/, () => `$${member.name};`);
  return {
    kind: 'class',
    descriptor,
    args: [],
    seenFrom: outer.mirror,
    outer: isStaticClass(member) ? undefined : outer,
  };
}

/** `base` is what an anonymous class extends or implements. */
export async function headOf(
  declaration: ClassDeclaration,
  members: readonly Member[],
  raw: ClassType,
  outer: Scope,
  base?: ClassType,
): Promise<ClassHead> {
  const scope = outer.inner(declaration.name ? [typeLocal(declaration.name, raw)] : []);
  const variables = await variablesOf(declaration.formals, scope);
  const self = { ...raw, args: variables.map(({ declares }) => declares as Type) };
  const { superclass, interfaces } = await supertypesOf(declaration, self, scope.add(variables), base);
  scope.inherited.push(superclass, ...interfaces);
  const classes = members.flatMap((member) => (member.kind === 'class' ? member.declaration : []));
  scope.add(classes.map((member) => typeLocal(member.name, memberClassType(self, member))));

  const fields: FieldHead[] = [];
  const methods: MethodHead[] = [];
  for (const member of members) {
    const modifiers = flagsOf(member.modifiers);
    if (member.kind === 'method') methods.push(await methodHead(member, scope));
    for (const variable of member.kind === 'field' ? member.variables : []) {
      if (fields.some((other) => other.variable.name === variable.name))
        throw new Problem(variable.at, `The field ${variable.name} is declared twice.`);
      fields.push({ modifiers, variable, type: await valueType(variable.type, scope) });
    }
  }
  return { declaration, members, self, variables, superclass, interfaces, fields, methods, classes, scope };
}

async function methodHead(member: MemberOf<'method'>, outer: Scope): Promise<MethodHead> {
  const variables = await variablesOf(member.formals, outer);
  const scope = outer.inner(variables);
  const written = member.parameters ?? [];
  if (!member.body !== member.modifiers.includes('abstract'))
    throw new Problem(member.at, `${member.name} must have a body, or else be abstract.`);
  return {
    member,
    variables,
    name: member.returns ? member.name : '<init>',
    modifiers: flagsOf(member.modifiers) | (written.at(-1)?.isVariadic ? Access.varargs : 0),
    parameters: await mapInOrder(written, async ({ name, type }) => ({ name, type: await valueType(type, scope) })),
    returns: member.returns ? await resolveType(member.returns, scope) : VOID_TYPE,
  };
}

async function valueType(node: TypeNode, scope: Scope): Promise<Type> {
  const type = await resolveType(node, scope);
  if (type.kind === 'void') throw new Problem(node.at, 'A variable cannot be void.');
  return type;
}

async function variablesOf(written: readonly TypeParameter[], outer: Scope): Promise<Local[]> {
  const scope = outer.inner(written.map(({ name }) => typeLocal(name, { kind: 'variable', name })));
  const formals = await mapInOrder(written, async ({ name, bounds }) => ({
    name,
    bound: intersection(await mapInOrder(bounds, (bound) => resolveType(bound, scope))),
  }));
  return [...declaredVariables(formals, new Map())].map(([name, type]) => typeLocal(name, type));
}

async function supertypesOf(
  { form, superclass: extended, interfaces: implemented, at }: ClassDeclaration,
  self: ClassType,
  scope: Scope,
  base: ClassType | undefined,
): Promise<Pick<ClassHead, 'superclass' | 'interfaces'>> {
  const { classes } = scope;
  const usable = async (type: Type, isInterface: boolean, where: number): Promise<ClassType> => {
    const isClass = type.kind === 'class' && !type.variable && type.descriptor !== self.descriptor;
    const mirror = isClass ? await classes.mirror(type) : undefined;
    if (!isClass || mirror?.isInterface !== isInterface || (await mirror.modifiers()) & Access.final)
      throw new Problem(where, `${show(type)} ${isInterface ? 'is not an interface' : 'cannot be extended'}.`);
    return { ...type, mirror };
  };
  if (base && (await classes.mirror(base)).isInterface) return { superclass: OBJECT_TYPE, interfaces: [base] };
  const interfaces = await mapInOrder(implemented, async (node) =>
    usable(await resolveType(node, scope), true, node.at),
  );
  const given = base ?? (extended && (await resolveType(extended, scope)));
  if (given) return { interfaces, superclass: await usable(given, false, extended?.at ?? at) };
  if (form === 'enum') return { interfaces, superclass: jdkType('java.lang.Enum', self) };
  const isRecord = form === 'record' && classes.vm.agent.has('records');
  return { interfaces, superclass: isRecord ? jdkType('java.lang.Record') : OBJECT_TYPE };
}
