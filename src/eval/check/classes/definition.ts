// Defines a declared class and its member classes in the target, with no code of their own yet.
import { createHash, randomUUID } from 'node:crypto';
import { Access, classDescriptor, packageOf } from '../../../java/descriptors';
import { NULL_ID } from '../../../jdwp/ids';
import { filterAsync } from '../../../util/async';
import { required } from '../../../util/errors';
import { isSynthetic, type MethodInfo, type TypeMirror } from '../../../vm/types/typeMirror';
import type { Classes } from '../../classes';
import { internalName } from '../../compile/assembler';
import { classFilesOf, HOST_PREFIX, type Skeleton } from '../../compile/skeleton';
import type { ClassDeclaration } from '../../syntax/ast';
import { classTypeOf, innermostElement, type ClassType } from '../../types';
import type { Scope } from '../scope';
import { headOf, memberClassType, type ClassHead } from './heads';
import { withImplicitMembers } from './implicit';
import { skeletonOf } from './outline';

/** Stands for the host's name, which is a hash of all the rest. No Java name has it. */
const UNNAMED = '#host#';

const declarationIds = new WeakMap<ClassDeclaration, string>();

export interface Definition {
  readonly head: ClassHead;
  readonly mirror: TypeMirror;
  readonly host: TypeMirror;
  readonly isStatic: boolean;
  /** In the order in which the class's constructors know them. */
  readonly superConstructors: readonly MethodInfo[];
  readonly ownConstructors: readonly string[];
  readonly members: readonly Definition[];
}

/** A declaration, checked before its class exists. */
interface Draft {
  readonly head: ClassHead;
  readonly skeleton: Skeleton;
  readonly superConstructors: readonly MethodInfo[];
  /** Checks it again, once the class does exist. */
  again(type: ClassType): Promise<ClassHead>;
}

/** The same text gets the same class, so that a watch does not fill the JVM, unless the class has state of its own. */
export async function define(declaration: ClassDeclaration, scope: Scope, base?: ClassType): Promise<Definition> {
  const { classes } = scope;
  const unnamed: ClassType = { kind: 'class', descriptor: `L${UNNAMED}$1${declaration.name};`, args: [] };
  const draft = await draftOf(declaration, unnamed, { host: UNNAMED }, scope, base);
  const neighbor = await neighborOf(draft.head, classes);
  const json = JSON.stringify(draft.skeleton);
  if (hasState(declaration) && !declarationIds.has(declaration)) declarationIds.set(declaration, randomUUID());
  const facts = [json, declaration.text, declaration.at, declarationIds.get(declaration), await classes.home.name()];
  const hash = createHash('sha256').update(facts.join('\n')).digest('hex').slice(0, 12);
  const hostName = [packageOf(await neighbor.name()), HOST_PREFIX + hash].filter(Boolean).join('.');
  const skeleton = JSON.parse(json.replaceAll(UNNAMED, () => internalName(classDescriptor(hostName)))) as Skeleton;
  return defined({ ...draft, skeleton }, neighbor, classes);
}

function hasState(declaration: ClassDeclaration): boolean {
  return withImplicitMembers(declaration).some((member) =>
    member.kind === 'class'
      ? hasState(member.declaration)
      : member.kind !== 'method' && member.modifiers.includes('static'),
  );
}

async function draftOf(
  declaration: ClassDeclaration,
  type: ClassType,
  place: Pick<Skeleton, 'host' | 'outer'>,
  scope: Scope,
  base?: ClassType,
): Promise<Draft> {
  const members = withImplicitMembers(declaration);
  const again = (self: ClassType): Promise<ClassHead> => headOf(declaration, members, self, scope, base);
  const head = await again(type);
  const superConstructors = (await (await scope.classes.mirror(head.superclass)).methods()).filter(
    (method) => method.name === '<init>' && !isSynthetic(method) && !(method.modifiers & Access.private),
  );
  return { head, again, superConstructors, skeleton: await skeletonOf(head, superConstructors, place, scope.classes) };
}

async function defined(draft: Draft, neighbor: TypeMirror, classes: Classes): Promise<Definition> {
  const { skeleton, superConstructors } = draft;
  const descriptors = [skeleton.host, skeleton.name].map((name) => `L${name};`);
  if (!(await classes.loaded(descriptors[1] as string, neighbor)))
    await classes.caller.define(neighbor, classFilesOf(skeleton));
  const found = await Promise.all(descriptors.map((descriptor) => classes.find(descriptor, neighbor)));
  const [host, mirror] = found.map((each) => required(each, 'declared class')) as [TypeMirror, TypeMirror];
  const head = await draft.again({ ...(await classTypeOf(mirror)), outer: draft.head.self.outer });

  const members: Definition[] = [];
  for (const member of supertypesFirst(head.classes)) {
    const place = { host: `${skeleton.name}$${member.name}$0`, outer: skeleton.name };
    members.push(
      await defined(await draftOf(member, memberClassType(head.self, member), place, head.scope), mirror, classes),
    );
  }
  const ownConstructors = skeleton.methods.filter(({ name }) => name === '<init>').map(({ descriptor }) => descriptor);
  return { head, mirror, host, superConstructors, ownConstructors, members, isStatic: skeleton.isStatic };
}

function supertypesFirst(declarations: readonly ClassDeclaration[]): ClassDeclaration[] {
  const isBelow = ({ superclass, interfaces }: ClassDeclaration, { name }: ClassDeclaration): boolean =>
    [superclass, ...interfaces].some((type) => type?.name.split('.').at(-1) === name);
  const first = declarations.find((each) => !declarations.some((other) => isBelow(each, other))) ?? declarations[0];
  return first ? [first, ...supertypesFirst(declarations.filter((each) => each !== first))] : [];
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
