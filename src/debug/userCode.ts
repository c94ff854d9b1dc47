import { Access, isJdkClass, JDK_PACKAGES } from '../java/descriptors';
import type { MethodMirror } from '../vm/types/methodMirror';
import { isMovedBody, isSynthetic } from '../vm/types/typeMirror';
import type { DebugContext } from './context';

/** Lambda glue, proxies and reflection accessors, which are made at run time. */
export const GENERATED = /\/|\$\$|\$Proxy\d+$|_ClientProxy$|_Subclass$|\$(HibernateProxy|ByteBuddy|MockitoMock)(\$|$)/;

/** Whose code a method is. `glue` has no source line that anyone wrote. */
export type CodeKind = 'user' | 'jdk' | 'library' | 'glue';

export async function kindOf(method: MethodMirror, { sources }: DebugContext): Promise<CodeKind> {
  const [className, lines, path, info] = await Promise.all([
    method.owner.name(),
    method.lines(),
    sources.pathOf(method.owner),
    method.info(),
  ]);
  // Groovy adds methods with no lines to the user's classes.
  if (GENERATED.test(className) || !info || info.modifiers & Access.native || (path && lines.length === 0))
    return 'glue';
  // A user's own class may well be in javax.* or com.sun.*.
  if (isJdkClass(className))
    return path && !className.startsWith('java.') && (await method.owner.loader()) !== 0n ? 'user' : 'jdk';
  return path ? 'user' : 'library';
}

export async function isCompilerMade(method: MethodMirror): Promise<boolean> {
  const [info, modifiers] = await Promise.all([method.info(), method.owner.modifiers()]);
  return info !== undefined && ((isSynthetic(info) && !isMovedBody(info)) || isSynthetic({ modifiers }));
}

/** Patterns for the agent that surely match no code of the user's. */
export const JDK_PATTERNS: readonly string[] = JDK_PACKAGES.filter((prefix) => !/^(javax|com)\./.test(prefix)).map(
  (prefix) => `${prefix}*`,
);

export function matchesWildcard(pattern: string, name: string): boolean {
  return new RegExp(`^${pattern.replace(/[\\^$.+?()[\]{}|]/g, '\\$&').replace(/\*+/g, '.*')}$`).test(name);
}
