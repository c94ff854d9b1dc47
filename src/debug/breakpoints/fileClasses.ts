import { isCopiedClass, isJdkClass, packageOf, withoutPackage } from '../../java/descriptors';
import { ifGone } from '../../jdwp/errors';
import type { SourceFile } from '../../sources/sourceFile';
import type { ClassQuery } from '../classWatch';

/** The classes that can have code from a file. Where the text tells which of them has the line, only that one is waited for. */
export function classesFrom(file: SourceFile, line: number): ClassQuery {
  const { packageName } = file.header;
  const { typeNames } = file;
  // Code of an inline function is copied into each class that calls it, in any package.
  const isInlined = file.name.endsWith('.kt') && /\binline\b/.test(file.code);
  const isNamed = (className: string): boolean => {
    const simple = withoutPackage(className);
    return typeNames.some((name) => simple === name || simple.startsWith(`${name}$`));
  };
  // Other languages make up class names, for top-level functions and scripts.
  const isOwn = (className: string): boolean =>
    packageOf(className) === packageName && (!file.isJava || isNamed(className));
  const ofFile = { name: packageName && !isInlined ? `${packageName}.*` : undefined, sourceName: file.name };
  const owner = file.classAt(line);
  return {
    key: `${packageName} ${file.name} ${typeNames.join()} ${isInlined} ${owner}`,
    // A name finds the class even if it was compiled without the name of its source.
    patterns: owner ? [{ name: file.qualify(owner) }] : [ofFile, { name: file.qualify(file.stem) }],
    watched: owner ? ofFile : undefined,
    packageName: isInlined ? undefined : packageName,
    mayBe: (className) => !className.includes('/') && (isOwn(className) || (isInlined && !isJdkClass(className))),
    async is(type) {
      // Needed next, and asking now saves a round trip.
      if (file.isJava) type.methods().catch(ifGone);
      const [className, sourceFile] = await Promise.all([type.name(), type.sourceFile()]);
      if (sourceFile === undefined) return isOwn(className) && isNamed(className);
      if (file.isNamed(className, sourceFile)) return true;
      // A library's inline function may compile the user's lambda into a copy of its own class.
      return (
        (isInlined || isCopiedClass(className)) &&
        ((await type.smap())?.files.some((each) => file.isNamed(each.className, each.fileName)) ?? false)
      );
    },
  };
}
