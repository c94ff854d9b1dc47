// What a step passes in the frame in which it starts.
import { isInvoke, type Instruction } from '../../java/classfile/bytecode';
import { isCopiedClass } from '../../java/descriptors';
import { isBoxingCall } from '../../java/primitives';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { Frame } from '../../vm/threads/frame';
import { suspendCodeOf } from '../coroutines/runtime';
import { inlinedLinesPassed, isOwnLine } from './inlinedCode';
import { NO_LINE, type Course, type StepKind } from './course';
import type { StepPlan } from './stepPlan';

/** Passes all code that has no line. */
export const TO_FIRST_LINE: Course = { kind: 'over', line: NO_LINE, passed: new Set([NO_LINE]) };

export async function courseFrom(frame: Frame, kind: StepKind, sources: SourceFinder): Promise<Course> {
  const { method, location } = frame;
  const [line, fileName, className] = await Promise.all([
    method.lineAt(location.index),
    method.owner.sourceFile(),
    method.owner.name(),
  ]);
  const isInlined = fileName?.endsWith('.kt') && !isCopiedClass(className) && (await frame.levels()).length > 1;
  if (!isInlined) return { kind, line, passed: await inlinedLinesPassed(method, line, kind, sources) };
  const own = await (await import('./inlineLevels')).linesOfLevel(frame, kind);
  // Step Out stops in the inline function that has called the lambda, if the user has its source.
  const others = await inlinedLinesPassed(method, line, kind === 'out' ? 'into' : kind, sources);
  return { kind: kind === 'out' ? 'over' : kind, line, passed: new Set([...own, ...others]) };
}

/** Also passes the lines between the frame's place and `end`, which may be further down in its statement. */
export async function reaching(course: Course, { method, location }: Frame, end: number): Promise<Course> {
  const between = (await method.lines()).filter(({ index }) => location.index < index && index <= end);
  return { ...course, passed: new Set([...(course.passed ?? []), ...between.map(({ line }) => line)]) };
}

/** Kotlin checks the arguments before a function's first line, and a suspend function makes its continuation. */
export async function isBeforeFirstLine({ method, location }: Frame): Promise<boolean> {
  const [lines, recorded] = await Promise.all([method.lines(), method.recorded()]);
  return (recorded?.stopFor(location.index) ?? location.index) < (lines[0]?.index ?? 0);
}

/**
 * For a frame that a step has come back to. A call that has just returned may only have been suspended, or be one that a
 * library's inline function has made. Undefined if the frame is in code that the user has written.
 */
export async function courseToOwnCode({ method, location }: Frame, sources: SourceFinder): Promise<Course | undefined> {
  const [added, smap, line] = await Promise.all([
    suspendCodeOf(method),
    method.owner.smap(),
    method.lineAt(location.index),
  ]);
  if (added?.isAdded(location.index)) return { kind: 'over', line: undefined };
  if (line === undefined || !smap?.inlined(line) || (await isOwnLine(method, line, sources))) return undefined;
  return { kind: 'over', line, passed: await inlinedLinesPassed(method, line, 'into', sources) };
}

/** From the start of a method. Undefined if the frame is there already. */
export async function courseToFirstLine(frame: Frame, plan: Pick<StepPlan, 'pastProbes'>): Promise<Course | undefined> {
  const { method, location } = frame;
  if ((await method.lines()).length > 0) {
    if (await isBeforeFirstLine(frame)) return TO_FIRST_LINE;
    return (await plan.pastProbes(location)).index === location.index ? undefined : { kind: 'over', line: undefined };
  }
  // The class that the JVM makes for a lambda converts the arguments, and calls the code that it stands for.
  const calls = (await method.instructions()).filter(isInvoke);
  const pool = await method.constantPool();
  const converts = ({ constant = 0 }: Instruction): boolean => {
    const callee = pool?.member(constant);
    return callee !== undefined && isBoxingCall(callee.className.replace(/Number$/, 'Integer'), callee.name);
  };
  return { ...TO_FIRST_LINE, kind: 'into', target: (calls.find((call) => !converts(call)) ?? calls[0])?.index };
}
