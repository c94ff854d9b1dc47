import type { StepDepth } from '../../jdwp/constants';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { MethodMirror } from '../../vm/types/methodMirror';
import { suspendCodeOf } from '../coroutines/runtime';
import { isCompilerMade } from '../userCode';

/** Where the source map puts the line that the compiler adds before an inlined lambda. */
const NO_FILE = 'fake.kt';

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
      if (isInlinedObject(className) && origin.callLine === undefined && origin.fileName !== NO_FILE)
        if (origin.className !== start?.className) return [];
      const isSameCall = origin.callLine === start?.callLine && origin.className === start?.className;
      if (isSameCall) return kind === 'out' || origin.line === start?.line ? [line] : [];
      return kind !== 'into' || !(await sources.find(origin.className, origin.fileName)) ? [line] : [];
    }),
  );
  return new Set(passed.flat());
}

/** Whether the line is in the copy of one of the user's inline functions, so that Step Out has only that to leave. */
export async function isInInlinedCall(
  method: MethodMirror,
  line: number | undefined,
  sources: SourceFinder,
): Promise<boolean> {
  const origin = line === undefined ? undefined : (await method.owner.smap())?.inlined(line);
  return origin !== undefined && (await sources.find(origin.className, origin.fileName)) !== undefined;
}

/** A copy of an inline function's object, such as a flow's `map` makes, with the user's lambda compiled into it. */
export function isInlinedObject(className: string): boolean {
  return className.includes('$$inlined$');
}

/** Whether the user has the source of this line of such a class. */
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

/** The offset at which the user's lambda starts in a method of such a class. */
export async function firstOwnLineOf(method: MethodMirror, sources: SourceFinder): Promise<number | undefined> {
  if (!isInlinedObject(await method.owner.name()) || (await isCompilerMade(method))) return undefined;
  const [lines, added] = await Promise.all([method.lines(), suspendCodeOf(method)]);
  const areOwn = await Promise.all(lines.map(({ line }) => isOwnLine(method, line, sources)));
  return lines.find(({ index }, at) => areOwn[at] && !added?.isAdded(index))?.index;
}
