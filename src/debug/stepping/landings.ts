// Where a thread can come up after running at full speed, so that breakpoints can stand in for the agent's slow step.
import { Access } from '../../java/descriptors';
import { isReturn } from '../../java/bytecode';
import { handlersOf, hasLoop, successors } from '../../java/flow';
import type { Location } from '../../jdwp/ids';
import type { Frame } from '../../vm/frame';
import type { MethodMirror } from '../../vm/methodMirror';

/** The instruction after the call that a frame is making. */
export async function returnSite({ method, location }: Frame): Promise<Location[]> {
  const call = (await method.instructions()).find(({ index }) => index === location.index);
  // Loading or initializing a class also calls Java code, from instructions that may jump.
  return call ? successors(call).map((index) => method.location(index)) : [];
}

/** The first instructions of other lines that `line` can lead to, and its own returns. */
export async function lineExits(method: MethodMirror, line: number | undefined): Promise<Location[]> {
  const [code, lines] = await Promise.all([method.instructions(), method.lines()]);
  const isOnLine = (index: number): boolean => lines.findLast((entry) => entry.index <= index)?.line === line;
  const own = code.filter(({ index }) => isOnLine(index));
  const exits = [
    ...own.flatMap(successors).filter((index) => !isOnLine(index)),
    ...own.filter(isReturn).map(({ index }) => index),
  ];
  return exits.map((index) => method.location(index));
}

export async function handlersIn(frames: readonly Frame[]): Promise<Location[]> {
  const methods = [...new Set(frames.map(({ method }) => method))];
  return (
    await Promise.all(
      methods.map(async (method) => handlersOf(await method.instructions()).map(({ index }) => method.location(index))),
    )
  ).flat();
}

/** The returns of a method, unless it has a loop: a method with a breakpoint in it is never compiled. */
export async function cheapReturns(method: MethodMirror, isInterpretedAnyway: boolean): Promise<Location[]> {
  const code = await method.instructions();
  return hasLoop(code) && !isInterpretedAnyway ? [] : code.filter(isReturn).map(({ index }) => method.location(index));
}

/** Whether breakpoints can be set in the frame's code. */
export async function hasBytecode({ method }: Frame): Promise<boolean> {
  const [info, code] = await Promise.all([method.info(), method.bytecodes()]);
  return info !== undefined && !(info.modifiers & Access.native) && code.length > 0;
}
