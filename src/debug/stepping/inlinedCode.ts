import { isCopiedClass } from '../../java/descriptors';
import type { StepDepth } from '../../jdwp/constants';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { MethodMirror } from '../../vm/types/methodMirror';
import { suspendCodeOf } from '../coroutines/runtime';
import { isCompilerMade } from '../userCode';

/**
 * The lines of a method that a step from `from` passes, besides its own. Kotlin copies an inline function into its
 * caller, and a step treats the copy like a call.
 */
export async function inlinedLinesPassed(
  method: MethodMirror,
  from: number | undefined,
  kind: keyof typeof StepDepth,
  sources: SourceFinder,
): Promise<ReadonlySet<number>> {
  const [smap, lines, className] = await Promise.all([method.owner.smap(), method.lines(), method.owner.name()]);
  const start = from === undefined ? undefined : smap?.inlined(from);
  const passed = await Promise.all(
    lines.map(async ({ line }) => {
      const origin = smap?.inlined(line);
      if (!origin) return [];
      // Around the user's lambda, such a class is a library's code, which a step leaves as it leaves any.
      if (isCopiedClass(className) && origin.callLine === undefined && !smap?.isFake(line))
        if (origin.className !== start?.className) return [];
      const isSameCall = origin.callLine === start?.callLine && origin.className === start?.className;
      if (isSameCall && (await sources.find(origin.className, origin.fileName)))
        return origin.line === start?.line ? [line] : [];
      return kind !== 'into' || !(await sources.find(origin.className, origin.fileName)) ? [line] : [];
    }),
  );
  return new Set(passed.flat());
}

/** Whether the user has the source of this line, which may have been inlined. */
export async function isOwnLine(
  method: MethodMirror,
  line: number | undefined,
  sources: SourceFinder,
): Promise<boolean> {
  if (line === undefined) return false;
  const origin = (await method.owner.smap())?.inlined(line);
  return (
    (await (origin ? sources.find(origin.className, origin.fileName) : sources.pathOf(method.owner))) !== undefined
  );
}

/** The offset at which the user's lambda starts in a method of a copied class. */
export async function firstOwnLineOf(method: MethodMirror, sources: SourceFinder): Promise<number | undefined> {
  if (!isCopiedClass(await method.owner.name()) || (await isCompilerMade(method))) return undefined;
  const [lines, added] = await Promise.all([method.lines(), suspendCodeOf(method)]);
  const areOwn = await Promise.all(lines.map(({ line }) => isOwnLine(method, line, sources)));
  return lines.find(({ index }, at) => areOwn[at] && !added?.isAdded(index))?.index;
}
