// Where a program stands after a tool has let it run: at a stop, at its end, or still running.
import { exitText } from '../../target/program';
import type { Call } from '../call';
import type { NotedStop } from '../programs/journal';
import type { Program } from '../programs/program';
import { exceptionLines, testLines } from './failures';
import { chooseFrame, placeText, sourceLines, stackLines, wholeStack } from './frames';
import { localLines } from './locals';
import { noteLines } from './notes';
import { newOutput } from './output';
import { lengthOf, oneLine, ROOM } from './room';
import { activityLines, threadNames } from './threads';

const STACK_ROOM = 330;
const [LEAST_LOCALS, LEAST_OUTPUT] = [350, 420];
const MOST_NAMED = 3;

export function headed({ number }: Program, text: string): string {
  return `[session ${number}] ${text}`;
}

function causeText({ reason, description }: NotedStop): string {
  if (description) return oneLine(description.replace(/^Paused (on|because)/, 'Stopped $1'), 120);
  return (
    { step: 'Stepped', pause: 'Paused', entry: 'Stopped on entry', restart: 'Entered again' }[reason as string] ??
    `Stopped on ${reason}`
  );
}

interface Showing {
  readonly isStep?: boolean;
  /** Lines that come first, and count against the room. */
  readonly before?: readonly string[];
}

/** The answer of a cancelled call reaches nobody, so its stop is still news. */
export function stopText(call: Call, program: Program, stop: NotedStop, showing: Showing): Promise<string> {
  const isStill = (): boolean => program.journal.stops.get(stop.thread) === stop;
  return describeStop(call, program, stop, showing).finally(
    () => !call.signal.aborted && isStill() && program.see(stop.thread),
  );
}

async function describeStop(
  call: Call,
  program: Program,
  stop: NotedStop,
  { isStep = false, before = [] }: Showing,
): Promise<string> {
  const { thread, reason, text } = stop;
  const { signal } = call;
  const chosen = await chooseFrame(program, thread);
  const [stack, nameOf, source, cause] = await Promise.all([
    wholeStack(program, thread),
    threadNames(program),
    sourceLines(call, program, chosen.row, isStep ? [2, 2] : [4, 3]),
    reason === 'exception' ? exceptionLines(program, thread, signal) : text ? [oneLine(text, 400)] : [],
  ]);
  const frame = chosen.index > 0 ? `, frame ${chosen.index}` : '';
  const heading = `${causeText(stop)}: ${placeText(chosen.row, call.host.folder)}, thread ${nameOf(thread)}${frame}`;
  const others = program.stops.filter((each) => each !== stop).map((each) => nameOf(each.thread));
  const more = others.length > MOST_NAMED ? ` and ${others.length - MOST_NAMED} more` : '';
  const top = [...before, headed(program, heading), ...cause, ...source];
  const bottom = [
    'Stack:',
    ...stackLines(stack, isStep ? STACK_ROOM / 2 : STACK_ROOM),
    ...(others.length > 0 ? [`Also stopped: thread ${others.slice(0, MOST_NAMED).join(', ')}${more}`] : []),
    ...noteLines(program, false),
  ];
  const left = ROOM - lengthOf([...top, ...bottom]);
  const printed = lengthOf(program.journal.output.unread.slice(0, ROOM).map((line) => line.text));
  const room = Math.max(LEAST_LOCALS, left - Math.min(printed + 60, left * 0.4));
  const locals = await localLines(program, thread, chosen, { room, isStep, signal });
  signal.throwIfAborted();
  const output = newOutput(program.journal.output, Math.max(LEAST_OUTPUT, left - lengthOf(locals)));
  return [...top, ...locals, ...bottom, ...output].join('\n');
}

function withOutput(program: Program, lines: readonly string[], hasBuild = false): string {
  const room = Math.max(LEAST_OUTPUT, ROOM - lengthOf(lines));
  return [...lines, ...newOutput(program.journal.output, room, hasBuild)].join('\n');
}

export function endText(program: Program, heading?: string): string {
  const { journal } = program;
  const { exitCode, crash } = journal;
  return withOutput(program, [
    headed(program, heading ?? (exitCode === undefined ? 'The session has ended.' : exitText(exitCode))),
    ...(crash ? [`The JVM crashed. Its log is ${oneLine(crash.logFile, 300)}`] : []),
    ...testLines(journal),
    ...noteLines(program, heading === undefined),
  ]);
}

export async function runningText(program: Program, heading: string, before: readonly string[] = []): Promise<string> {
  const { journal, isStarting } = program;
  if (isStarting) {
    const doing = journal.doing ? ` (${oneLine(journal.doing, 200)})` : '';
    return withOutput(
      program,
      [headed(program, `Still starting${doing}. Call continue to wait for it, or stop.`)],
      true,
    );
  }
  const isCutOff = program.lacksJvm && program.session.run?.request === 'attach';
  if (isCutOff)
    return withOutput(program, [headed(program, 'The JVM has gone. Call continue to wait for it, or stop.')]);
  const top = [...before, headed(program, heading)];
  const threads = await activityLines(program, ROOM / 2 - lengthOf(before));
  const next = 'Next: continue waits on, command "suspend" pauses it, stop ends the session.';
  return withOutput(program, [...top, ...threads, ...noteLines(program, true), next]);
}
