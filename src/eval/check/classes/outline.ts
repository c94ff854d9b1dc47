// From the types in a declaration to the members of its class file.
import { Access, OBJECT } from '../../../java/descriptors';
import type { MethodInfo } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { internalName } from '../../compile/assembler';
import { CODE, type Nested, type Skeleton, type SkeletonMethod } from '../../compile/skeleton';
import { signatureOfFormals, signatureOfType } from '../../genericSignature';
import { Problem } from '../../problem';
import type { ClassDeclaration } from '../../syntax/ast';
import type { Local } from '../../tree';
import { descriptorOf, type Type } from '../../types';
import { flagsOf, isStaticClass, type ClassHead, type MethodHead } from './heads';
import { descriptorOfMethod, overridesOf } from './overriding';

/** The parts of a class's code that are no methods. Each method then has two: its prologue, and its body. */
export const Part = { initializer: 0, staticInitializer: 1, firstMethod: 2 } as const;

export function partsOfMethod(position: number): { prologue: number; part: number } {
  return { prologue: Part.firstMethod + 2 * position, part: Part.firstMethod + 2 * position + 1 };
}

export async function skeletonOf(
  head: ClassHead,
  superConstructors: readonly MethodInfo[],
  place: Pick<Skeleton, 'host' | 'outer'>,
  classes: Classes,
): Promise<Skeleton> {
  const { declaration, superclass, interfaces } = head;
  const { form, name } = declaration;
  const self = nestedOf(declaration, internalName(head.self.descriptor));
  const { modifiers, isStatic } = self;
  const { bridges, overriders } = await overridesOf(
    head,
    (modifiers & Access.abstract) !== 0 || form === 'enum',
    classes,
  );
  const methods = head.methods.map((method, position): SkeletonMethod => {
    const hidden = method.name === '<init>' && !isStatic ? CODE : '';
    const descriptor = descriptorOfMethod(method, hidden);
    const isOpened = overriders.has(method) || method.name === '<init>';
    const access = isOpened
      ? (method.modifiers & ~(Access.private | Access.protected)) | Access.public
      : method.modifiers;
    const parts = method.member.body ? partsOfMethod(position) : {};
    return { modifiers: access, name: method.name, descriptor, generic: genericOf(method), ...parts };
  });
  const twice = head.methods.find(
    (_, at) => methods.findIndex((other) => isSame(other, methods[at] as SkeletonMethod)) !== at,
  );
  if (twice) throw new Problem(twice.member.at, `${twice.member.name} is declared twice with these parameters.`);
  const fields = head.fields.map((field) => ({
    modifiers: field.modifiers,
    name: field.variable.name,
    descriptor: descriptorOf(field.type),
    generic: ifGeneric(signatureOfType(field.type), descriptorOf(field.type)),
  }));
  const bridge = Access.public | Access.bridge | (Access.synthetic & 0xffff);
  const added: SkeletonMethod[] = [
    ...bridges.map((each) => ({ ...each, modifiers: bridge })),
    ...(name ? [] : [{ modifiers: 0, name: '<init>', descriptor: `(${CODE}[${OBJECT})V` }]),
    { modifiers: Access.static, name: '<clinit>', descriptor: '()V', part: Part.staticInitializer },
  ];
  return {
    ...place,
    ...self,
    members: head.classes.map((member) => nestedOf(member, `${self.name}$${member.name}`)),
    superclass: internalName(superclass.descriptor),
    interfaces: interfaces.map(({ descriptor }) => internalName(descriptor)),
    generic: formalsOf(head.variables) + [superclass, ...interfaces].map(signatureOfType).join(''),
    fields,
    methods: [...methods, ...added.filter((each) => each.name !== '<clinit>' || hasStaticCode(head))],
    superConstructors: superConstructors.map(({ signature }) => signature),
    initializer: Part.initializer,
    components:
      superclass.descriptor === 'Ljava/lang/Record;' ? fields.slice(0, declaration.components.length) : undefined,
  };
}

export function hasStaticCode({ members }: ClassHead): boolean {
  return members.some(({ kind, modifiers }) => kind !== 'class' && modifiers.includes('static'));
}

function isSame(a: SkeletonMethod, b: SkeletonMethod): boolean {
  return a.name === b.name && a.descriptor.split(')')[0] === b.descriptor.split(')')[0];
}

function nestedOf(declaration: ClassDeclaration, name: string): Nested {
  return {
    name,
    simpleName: declaration.name,
    modifiers: modifiersOf(declaration),
    isStatic: isStaticClass(declaration),
  };
}

function modifiersOf({ form, modifiers, constants, members }: ClassDeclaration): number {
  if (form === 'interface') return Access.interface | Access.abstract;
  if (form === 'class') return flagsOf(modifiers) & (Access.final | Access.abstract);
  if (form === 'record') return Access.final;
  const isAbstract = members.some((member) => member.kind === 'method' && !member.body);
  return Access.enum | (isAbstract ? Access.abstract : constants.some(({ body }) => body) ? 0 : Access.final);
}

function formalsOf(variables: readonly Local[]): string {
  return signatureOfFormals(variables.map(({ declares }) => declares as Type));
}

function genericOf(method: MethodHead): string | undefined {
  const parameters = method.parameters.map(({ type }) => signatureOfType(type)).join('');
  return ifGeneric(
    `${formalsOf(method.variables)}(${parameters})${signatureOfType(method.returns)}`,
    descriptorOfMethod(method),
  );
}

function ifGeneric(signature: string, descriptor: string): string | undefined {
  return signature === descriptor ? undefined : signature;
}
