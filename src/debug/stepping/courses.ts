// What a step passes in the frame in which it starts.
import { isInvoke, type Instruction } from '../../java/classfile/bytecode';
import { isBoxingCall } from '../../java/primitives';
import type { SourceFinder } from '../../sources/sourceFinder';
import type { Frame } from '../../vm/threads/frame';
import { inlinedLinesPassed, isInInlinedCall } from './inlinedCode';
import { NO_LINE, type Course, type StepKind } from './leg';
import type { StepPlan } from './stepPlan';

/** Passes all code that has no line. */
export const TO_FIRST_LINE: Course = { kind: 'over', line: NO_LINE, passed: new Set([NO_LINE]) };

export async function courseFrom({ method, location }: Frame, kind: StepKind, sources: SourceFinder): Promise<Course> {
  const line = await method.lineAt(location.index);
  const passed = await inlinedLinesPassed(method, line, kind, sources);
  return { kind: kind === 'out' && (await isInInlinedCall(method, line, sources)) ? 'over' : kind, line, passed };
}

/** Also passes the lines between the frame's place and `end`, which may be further down in its statement. */
export async function reaching(course: Course, { method, location }: Frame, end: number): Promise<Course> {
  const between = (await method.lines()).filter(({ index }) => location.index < index && index <= end);
  return { ...course, passed: new Set([...(course.passed ?? []), ...between.map(({ line }) => line)]) };
}

/** Kotlin checks the arguments before a function's first line, and a suspend function makes its continuation. */
export async function isBeforeFirstLine({ method, location }: Frame): Promise<boolean> {
  return location.index < ((await method.lines())[0]?.index ?? 0);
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
