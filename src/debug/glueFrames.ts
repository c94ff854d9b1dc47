// Code that an edit has added reaches private members through method handles, whose frames the source does not have.
import { ifGone } from '../jdwp/errors';
import type { Frame, HeldThread } from '../vm/threads/frame';
import { isMadeForEdit } from '../vm/types/madeClasses';

/** Nobody reads further, and a stack that has overflowed is slow to fetch. */
const MAX_SEARCHED = 500;

/** The depths of the frames that are not to be shown, in order. The top frame is never one. */
export async function glueDepths(thread: HeldThread): Promise<number[]> {
  if (!thread.vm.types.hasViews) return [];
  const frames = await thread.affordableFrames(0, MAX_SEARCHED);
  const names = await Promise.all(frames.map(async ({ method }) => (await method.owner.name().catch(ifGone)) ?? ''));
  const isHandle = (depth: number): boolean => names[depth]?.startsWith('java.lang.invoke.') ?? false;
  const isGlue = async ({ depth }: Frame): Promise<boolean> => {
    if (!isHandle(depth)) return isMadeForEdit(names[depth] ?? '');
    const caller = frames.find((each) => each.depth > depth && !isHandle(each.depth));
    return caller !== undefined && (isMadeForEdit(names[caller.depth] ?? '') || (await isAtLink(caller)));
  };
  const verdicts = await Promise.all(frames.map(isGlue));
  return frames.map(({ depth }) => depth).filter((depth) => depth > 0 && verdicts[depth]);
}

async function isAtLink({ method, location }: Frame): Promise<boolean> {
  if (!method.owner.view) return false;
  return (await method.instructions()).find(({ index }) => index === location.index)?.name === 'invokedynamic';
}

/** The depth of the frame that is shown at this position. */
export function depthAt(position: number, hidden: readonly number[]): number {
  return hidden.reduce((depth, each) => (each <= depth ? depth + 1 : depth), position);
}
