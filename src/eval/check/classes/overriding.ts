// Which methods of a declared class override which, and the bridges that this takes (JLS 8.4.8).
import { Access } from '../../../java/descriptors';
import { mapInOrder } from '../../../util/async';
import { isStatic, isSynthetic } from '../../../vm/types/typeMirror';
import { ifUnanswered, type Classes } from '../../classes';
import { Problem } from '../../problem';
import { descriptorOf, substitute, type Type } from '../../types';
import { declaredVariables } from '../../typeVariables';
import { erased, signatureOf, type Signature } from '../resolve/members';
import { describeMethod } from '../resolve/overloads';
import type { ClassHead, MethodHead } from './heads';

export interface Bridge {
  readonly name: string;
  readonly descriptor: string;
  readonly bridgeTo: string;
}

export function descriptorOfMethod({ parameters, returns }: MethodHead, hidden = ''): string {
  return `(${hidden}${parameters.map(({ type }) => descriptorOf(type)).join('')})${descriptorOf(returns)}`;
}

function keyOf(name: string, parameters: readonly Type[]): string {
  return `${name} ${parameters.map(descriptorOf).join()}`;
}

/** As a member of the class, and erased. A method with either overrides it. */
function keysOf({ info, formals, parameters, erasedParameters }: Signature): string[] {
  const own = declaredVariables(formals, new Map());
  return [parameters.map((type) => substitute(type, own)), erasedParameters].map((types) => keyOf(info.name, types));
}

async function inheritedBy({ superclass, interfaces, methods }: ClassHead, classes: Classes): Promise<Signature[]> {
  const owners = (await mapInOrder([superclass, ...interfaces], (type) => classes.supertypes(type))).flat();
  const declared = await Promise.all(owners.map(({ mirror }) => mirror.methods()));
  const abstract = declared.flat().filter(({ modifiers }) => modifiers & Access.abstract);
  const names = new Set([...methods, ...abstract].map(({ name }) => name));
  const lists = await mapInOrder([...owners.entries()], async ([position, owner]) => {
    const [bindings, isRaw] = await Promise.all([classes.bindings(owner), classes.isRaw(owner)]);
    return (declared[position] ?? [])
      .filter((each) => names.has(each.name) && !/^</.test(each.name) && !isStatic(each) && !isSynthetic(each))
      .filter(({ modifiers }) => !(modifiers & Access.private))
      .map((each) => (isRaw ? erased(signatureOf(each, bindings)) : signatureOf(each, bindings)));
  });
  return lists.flat();
}

/** `overriders` must be as visible as what they override, so they are made public. */
export async function overridesOf(
  head: ClassHead,
  isAbstract: boolean,
  classes: Classes,
): Promise<{ bridges: Bridge[]; overriders: Set<MethodHead> }> {
  const inherited = await inheritedBy(head, classes);
  const bridges = new Map<string, Bridge>();
  const overriders = new Set<MethodHead>();
  for (const method of inherited) {
    const { name, signature: descriptor, modifiers, owner } = method.info;
    const keys = keysOf(method);
    const own = head.methods.find((each) =>
      keys.includes(
        keyOf(
          each.name,
          each.parameters.map(({ type }) => type),
        ),
      ),
    );
    const alike = inherited.filter((other) => keysOf(other).some((key) => keys.includes(key)));
    const nearest = alike.find(({ info }) => !info.owner.isInterface);
    const bridgeTo = own ? descriptorOfMethod(own) : owner.isInterface ? nearest?.info.signature : undefined;
    if (own) overriders.add(own);
    if (own && (modifiers & Access.final || !(await returnsAlike(own.returns, method.erasedReturns, classes))))
      throw new Problem(
        own.member.at,
        `${name} cannot override ${describeMethod(method)}: that is final, or has another result type.`,
      );
    if (
      bridgeTo &&
      bridgeTo !== descriptor &&
      (own || !alike.some(({ info }) => !info.owner.isInterface && info.signature === descriptor))
    )
      bridges.set(name + descriptor, { name, descriptor, bridgeTo });
    const isMissing = (nearest ? [nearest] : alike).every(({ info }) => info.modifiers & Access.abstract);
    if (!own && isMissing && !isAbstract)
      throw new Problem(head.declaration.at, `The class must implement ${describeMethod(method)}.`);
  }
  return { bridges: [...bridges.values()], overriders };
}

async function returnsAlike(own: Type, inherited: Type, classes: Classes): Promise<boolean> {
  const [mine, theirs] = [descriptorOf(own), descriptorOf(inherited)];
  if (mine.length === 1 || theirs.length === 1) return mine === theirs;
  // A class that is still being declared cannot be asked.
  return (await classes.isSubtype(own, inherited).catch(ifUnanswered)) ?? true;
}
