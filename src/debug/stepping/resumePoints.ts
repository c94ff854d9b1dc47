// Where a running thread can come up next, so that breakpoints can stand in for the agent's slow step.
import { isInvoke, isReturn, type Instruction } from '../../java/classfile/bytecode';
import { handlersOf, hasLoop, successors } from '../../java/classfile/flow';
import type { Frame } from '../../vm/threads/frame';
import { lineIn, type MethodMirror, type Place } from '../../vm/types/methodMirror';

/** Covers the native frames of reflection and class loading that may lie between a method and its caller. */
const CALLERS_TRIED = 8;

/** What a step covers in its own method. */
export interface Stretch {
  /** The first instructions outside it that it leads to. */
  readonly exits: readonly Place[];
  readonly afterCalls: readonly Place[];
  readonly returns: boolean;
}

export async function stretchOf(
  method: MethodMirror,
  covers: (instruction: Instruction, line: number | undefined) => boolean,
): Promise<Stretch> {
  const [code, lines] = await Promise.all([method.instructions(), method.lines()]);
  const own = code.filter((instruction) => covers(instruction, lineIn(lines, instruction.index)));
  const inside = new Set(own.length > 1 ? own.map(({ index }) => index) : []);
  const [exits, afterCalls] = await Promise.all([
    placesAt(
      method,
      code,
      own.flatMap(successors).filter((index) => !inside.has(index)),
    ),
    placesAt(
      method,
      code,
      own.filter(isInvoke).map(({ next }) => next),
    ),
  ]);
  return {
    exits,
    afterCalls,
    // Native and replaced code cannot be looked into, and will return some time.
    returns: code.length === 0 || own.some(isReturn),
  };
}

/** Where a frame goes on after the instruction that it is in. */
export async function resumePoints({ method, location }: Frame): Promise<readonly Place[]> {
  const own = await method.settled(location.index);
  // In the recording's code, it has yet to come to that instruction.
  if (own > location.index) return arrivalAt(method, own);
  return (await stretchOf(method, ({ index }) => index === own)).exits;
}

/** Where the nearest caller with bytecode goes on. */
export async function callerOf({ thread, depth }: Frame): Promise<readonly Place[]> {
  const [direct] = await thread.frames(depth + 1, 1);
  const points = direct ? await resumePoints(direct) : [];
  if (points.length > 0 || !direct) return points;
  const further = await Promise.all((await thread.frames(depth + 2, CALLERS_TRIED)).map(resumePoints));
  return further.find(({ length }) => length > 0) ?? [];
}

/**
 * Where to wait for a thread that is coming to this offset. Nowhere if no instruction starts there, as may be after a
 * redefinition. In a handler it is the second instruction: the JVM crashes if the first loses its breakpoint as any
 * thread is catching there.
 */
export async function arrivalAt(method: MethodMirror, offset: number | undefined): Promise<Place[]> {
  const [code, own] = await Promise.all([
    method.instructions(),
    offset === undefined ? offset : method.settled(offset),
  ]);
  const found = code.find(({ index }) => index === own);
  if (!found) return [];
  const further = handlersOf(code).includes(found) ? successors(found) : [];
  return placesAt(method, code, further.length > 0 ? further : [found.index]);
}

/**
 * In a redefined class, these are past any field access. Under a breakpoint HotSpot runs that as an earlier version of
 * the method has prepared it, which reads or overwrites the object's header where the new version has not found the field yet.
 */
async function placesAt(
  method: MethodMirror,
  code: readonly Instruction[],
  offsets: readonly number[],
): Promise<Place[]> {
  const accesses = new Map(
    code.filter(({ name }) => /^(get|put)field$/.test(name)).map(({ index, next }) => [index, next]),
  );
  const past = (index: number): number => (accesses.has(index) ? past(accesses.get(index) as number) : index);
  const places = offsets.map((index) => method.location(index));
  if (!offsets.some((index) => accesses.has(index))) return places;
  // Made before the wait, so that they count as outdated if the class is redefined in it.
  const later = offsets.map((index) => method.location(past(index)));
  return (await method.holder.hasBeenRedefined()) ? later : places;
}

export async function handlersIn(methods: Iterable<MethodMirror>): Promise<Place[]> {
  const inMethod = async (method: MethodMirror): Promise<Place[][]> =>
    Promise.all(handlersOf(await method.instructions()).map(({ index }) => arrivalAt(method, index)));
  return (await Promise.all([...methods].map(inMethod))).flat(2);
}

export async function returnsOf(method: MethodMirror): Promise<Place[]> {
  return (await method.instructions()).filter(isReturn).map(({ index }) => method.location(index));
}

/** A method with a breakpoint in it is never compiled, which matters only if it has a loop. */
export async function canBreakCheaplyIn(method: MethodMirror): Promise<boolean> {
  return !hasLoop(await method.instructions());
}
