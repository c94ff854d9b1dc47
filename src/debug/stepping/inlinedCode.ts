import type { StepDepth } from '../../jdwp/constants';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { MethodMirror } from '../../vm/types/methodMirror';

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
  const [smap, lines] = await Promise.all([method.owner.smap(), method.lines()]);
  const start = from === undefined ? undefined : smap?.inlined(from);
  const passed = await Promise.all(
    lines.map(async ({ line }) => {
      const origin = smap?.inlined(line);
      if (!origin) return [];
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
