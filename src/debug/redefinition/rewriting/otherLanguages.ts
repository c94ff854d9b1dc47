// The rewriter knows how javac and Kotlin's compiler number and name things. Other compilers' classes are never rewritten.
import { Access } from '../../../java/descriptors';
import { isFromKotlin, type NewClass } from '../classFiles';
import { restartNeeded } from '../shapeChanges';
import type { Differences } from './rewriter';

export function isRewritable(each: NewClass): boolean {
  return isFromKotlin(each) || (each.shape.sourceFile?.endsWith('.java') ?? false);
}

/** Such a class would look for an added member where the JVM does not have it. `edited` is by class name. */
export function refuseForeignUsers(classes: readonly NewClass[], edited: ReadonlyMap<string, Differences>): void {
  for (const { shape, bytes } of classes.filter((each) => !isRewritable(each))) {
    for (const owner of shape.mentionedClasses) {
      const { fields = [], methods = [] } = edited.get(owner) ?? {};
      const used = [...fields, ...methods].find(
        ({ name, signature, modifiers }) =>
          !(modifiers & Access.private) && bytes.includes(name) && bytes.includes(signature),
      );
      if (used)
        throw restartNeeded(
          `${shape.name} uses ${owner}.${used.name}, which is new, and is not written in Java or Kotlin.`,
        );
    }
  }
}
