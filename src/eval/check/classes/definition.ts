// Defines a declared class in the target, with no code of its own yet.
import { createHash, randomUUID } from 'node:crypto';
import { Access, classDescriptor, packageOf } from '../../../java/descriptors';
import { NULL_ID } from '../../../jdwp/ids';
import { filterAsync } from '../../../util/async';
import { required } from '../../../util/errors';
import { isSynthetic, type MethodInfo, type TypeMirror } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { internalName } from '../../compile/assembler';
import { classFilesOf, CODE, HOST_PREFIX, type Skeleton, type SkeletonMethod } from '../../compile/skeleton';
import { signatureOfFormals, signatureOfType } from '../../genericSignature';
import { Problem } from '../../problem';
import type { ClassDeclaration } from '../../syntax/ast';
import type { Local } from '../../tree';
import { classTypeOf, descriptorOf, innermostElement, type ClassType, type Type } from '../../types';
import type { Scope } from '../scope';
import { flagsOf, headOf, type ClassHead, type MethodHead } from './heads';
import { withImplicitMembers } from './implicit';
import { descriptorOfMethod, overridesOf } from './overriding';

/** Stands for the host's name, which is a hash of all the rest. No Java name has it. */
const UNNAMED = '#host#';
/** The parts of a class's code that are no methods. Each method then has two: its prologue, and its body. */
export const Part = { initializer: 0, staticInitializer: 1, firstMethod: 2 } as const;

const declarationIds = new WeakMap<ClassDeclaration, string>();

export interface Definition {
  readonly head: ClassHead;
  readonly mirror: TypeMirror;
  readonly host: TypeMirror;
  readonly isStatic: boolean;
  /** In the order in which the class's constructors know them. */
  readonly superConstructors: readonly MethodInfo[];
  readonly ownConstructors: readonly string[];
}

export function partsOfMethod(position: number): { prologue: number; part: number } {
  return { prologue: Part.firstMethod + 2 * position, part: Part.firstMethod + 2 * position + 1 };
}

/** The same text gets the same class, so that a watch does not fill the JVM, unless the class has state of its own. */
export async function define(declaration: ClassDeclaration, scope: Scope, base?: ClassType): Promise<Definition> {
  const { classes } = scope;
  const members = withImplicitMembers(declaration);
  const unnamed: ClassType = { kind: 'class', descriptor: `L${UNNAMED}$1${declaration.name};`, args: [] };
  const draft = await headOf(declaration, members, unnamed, scope, base);
  const inherited = await (await classes.mirror(draft.superclass)).methods();
  const superConstructors = inherited.filter(
    (method) => method.name === '<init>' && !isSynthetic(method) && !(method.modifiers & Access.private),
  );
  const [skeleton, neighbor] = await Promise.all([
    skeletonOf(draft, superConstructors, classes),
    neighborOf(draft, classes),
  ]);

  const json = JSON.stringify(skeleton);
  const hasState = members.some(({ kind, modifiers }) => kind !== 'method' && modifiers.includes('static'));
  if (hasState && !declarationIds.has(declaration)) declarationIds.set(declaration, randomUUID());
  const facts = [json, declaration.text, declaration.at, declarationIds.get(declaration), await classes.home.name()];
  const hash = createHash('sha256').update(facts.join('\n')).digest('hex').slice(0, 12);
  const hostName = [packageOf(await neighbor.name()), HOST_PREFIX + hash].filter(Boolean).join('.');
  const named = JSON.parse(json.replaceAll(UNNAMED, () => internalName(classDescriptor(hostName)))) as Skeleton;
  const descriptors = [named.host, named.name].map((name) => `L${name};`);
  if (!(await classes.loaded(descriptors[1] as string, neighbor)))
    await classes.caller.define(neighbor, classFilesOf(named));
  const found = await Promise.all(descriptors.map((descriptor) => classes.find(descriptor, neighbor)));
  const [host, mirror] = found.map((each) => required(each, 'declared class')) as [TypeMirror, TypeMirror];
  const head = await headOf(declaration, members, await classTypeOf(mirror), scope, base);
  const ownConstructors = named.methods.filter(({ name }) => name === '<init>').map(({ descriptor }) => descriptor);
  return { head, mirror, host, superConstructors, ownConstructors, isStatic: skeleton.isStatic };
}

/** The class is defined beside the frame's, unless that is of the JDK and cannot see a class that is named. */
async function neighborOf(
  { superclass, interfaces, fields, methods }: ClassHead,
  classes: Classes,
): Promise<TypeMirror> {
  if ((await classes.home.loader()) !== NULL_ID) return classes.home;
  const named = [...fields, ...methods.flatMap(({ parameters }) => parameters)].map(({ type }) => type);
  const mirrors = [superclass, ...interfaces, ...named, ...methods.map(({ returns }) => returns)]
    .map(innermostElement)
    .flatMap((type) => (type.kind === 'class' ? (type.mirror ?? []) : []));
  return (await filterAsync(mirrors, async (mirror) => (await mirror.loader()) !== NULL_ID))[0] ?? classes.home;
}

async function skeletonOf(
  head: ClassHead,
  superConstructors: readonly MethodInfo[],
  classes: Classes,
): Promise<Skeleton> {
  const { declaration, superclass, interfaces } = head;
  const { form, name } = declaration;
  const isStatic = form !== 'class' || declaration.modifiers.includes('static');
  const modifiers = modifiersOf(head);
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
    ...(name ? [] : [{ modifiers: 0, name: '<init>', descriptor: `(${CODE}[Ljava/lang/Object;)V` }]),
    { modifiers: Access.static, name: '<clinit>', descriptor: '()V', part: Part.staticInitializer },
  ];
  return {
    host: UNNAMED,
    name: internalName(head.self.descriptor),
    simpleName: name,
    modifiers,
    superclass: internalName(superclass.descriptor),
    interfaces: interfaces.map(({ descriptor }) => internalName(descriptor)),
    generic: formalsOf(head.variables) + [superclass, ...interfaces].map(signatureOfType).join(''),
    isStatic,
    fields,
    methods: [...methods, ...added.filter((each) => each.name !== '<clinit>' || hasStaticCode(head))],
    superConstructors: superConstructors.map(({ signature }) => signature),
    initializer: Part.initializer,
    components:
      superclass.descriptor === 'Ljava/lang/Record;' ? fields.slice(0, declaration.components.length) : undefined,
  };
}

export function hasStaticCode({ members }: ClassHead): boolean {
  return members.some(({ modifiers }) => modifiers.includes('static'));
}

function isSame(a: SkeletonMethod, b: SkeletonMethod): boolean {
  return a.name === b.name && a.descriptor.split(')')[0] === b.descriptor.split(')')[0];
}

function modifiersOf({ declaration: { form, modifiers, constants }, methods }: ClassHead): number {
  if (form === 'interface') return Access.interface | Access.abstract;
  if (form === 'class') return flagsOf(modifiers) & (Access.final | Access.abstract);
  if (form === 'record') return Access.final;
  const isAbstract = methods.some(({ member }) => !member.body);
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
