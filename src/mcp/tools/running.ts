// The tools that let a program run, and the wait for what comes of that.
import { ifCannotRun, isGone } from '../../jdwp/errors';
import { isDeadlocked } from '../../session/operations/activity';
import { resume, step } from '../../session/operations/execution';
import { stepBack } from '../../session/operations/history';
import { Cancelled } from '../../util/errors';
import { isFailure } from '../../util/failures';
import { oneLine } from '../answers/room';
import { endText, runningText, stopText } from '../answers/standing';
import type { Call } from '../call';
import type { Arguments } from '../offer/parameters';
import type { NotedStop } from '../programs/journal';
import type { Program } from '../programs/program';

const DEADLOCK_LOOK_MS = 2000;

interface Awaited {
  /** Which stops end the wait. By default, each that has not been shown. */
  readonly accepts?: (stop: NotedStop) => boolean;
  readonly printed?: string | undefined;
  readonly isStep?: boolean;
  readonly seconds?: number;
  readonly before?: readonly string[];
}

/** No event tells of a deadlock. Each look holds the waiting threads for a moment, so an attached JVM is spared. */
function watchForDeadlock(program: Program): { hasFound: boolean; readonly end: () => void } {
  const { session, journal } = program;
  let isLooking = false;
  const look = async (): Promise<void> => {
    if (isLooking || program.isKnownDeadlocked || session.run?.request !== 'launch') return;
    isLooking = true;
    watch.hasFound = (await isDeadlocked(session).catch(ifCannotRun)) ?? false;
    isLooking = false;
    journal.emit('change');
  };
  const timer = setInterval(() => void look(), DEADLOCK_LOOK_MS);
  const watch = { hasFound: false, end: (): void => clearInterval(timer) };
  return watch;
}

export async function awaitStop(call: Call, program: Program, wanted: Awaited = {}): Promise<string> {
  const { accepts = ({ isSeen }) => !isSeen, printed, before, isStep, seconds = call.seconds } = wanted;
  const { freeSteps } = program.journal;
  const hasRunFree = (): boolean => Boolean(isStep) && program.journal.freeSteps > freeSteps;
  const next = (): NotedStop | undefined => {
    const stops = program.stops.filter(accepts);
    return stops.find(({ isInBackground }) => !isInBackground) ?? stops[0];
  };
  if (!program.isOver && !next()) call.report(program.journal.doing ?? 'Waiting for a stop');
  const watch = watchForDeadlock(program);
  const outcome = await call
    .until(program, () => program.isOver || watch.hasFound || hasRunFree() || next() !== undefined, {
      printed,
      seconds,
    })
    .finally(watch.end);
  if (program.failure) throw program.refusal();
  if (program.isOver) return endText(program);
  const stop = next();
  // The end of main is soon followed by that of the program.
  if (!stop && hasRunFree())
    return awaitStop(call, program, { seconds: 1, before: ['The step has left your code, so its thread runs on.'] });
  if (!stop) {
    const headings = {
      done: 'The program is still running, and is deadlocked.',
      printed: `It has printed "${oneLine(printed ?? '', 80)}", and is still running.`,
      time: `The program is still running${seconds > 0 ? ` after ${seconds} s` : ''}, with no new stop.`,
    };
    const heading = headings[outcome === 'done' && !watch.hasFound ? 'time' : outcome];
    const text = await runningText(program, heading, before);
    return program.isOver ? `${text}\n${endText(program)}` : text;
  }
  return stopText(call, program, stop, wanted).catch((error: unknown) => {
    // Another thread has ended the program, or the user has moved on, while the stop was read.
    if (call.signal.aborted || (program.stops.includes(stop) && !isFailure(error, isGone, Cancelled))) throw error;
    return awaitStop(call, program, { printed, before });
  });
}

/** A stop of any thread that comes from now on. One in the background is not what a step is waiting for. */
export function fromNowOn({ journal }: Program): (stop: NotedStop) => boolean {
  const earlier = new Set(journal.stops.values());
  return (stop) => !earlier.has(stop) && !stop.isInBackground;
}

/** An editor hears of a resume only if it asked for it, or is told. */
async function resumeThread(
  call: Call,
  program: Program,
  thread: number | undefined,
  isSingle: boolean,
): Promise<void> {
  const { session } = program;
  const isShownAgain = session.snapshot ?? session.run?.debuggee?.history.visit;
  await call.operate(
    program,
    (operation) => resume(operation, { thread, isSingle }),
    (isAll) => isShownAgain ?? session.client.continued(thread ?? 0, isAll),
  );
}

export async function continueProgram(call: Call, args: Arguments<'continue'>): Promise<string> {
  const program = call.choose(args.session);
  if (program.isOver) return awaitStop(call, program);
  const printed = args.waitForOutput;
  if (args.thread !== undefined) {
    await program.session.stopOf(args.thread);
    await resumeThread(call, program, args.thread, true);
    return awaitStop(call, program, { printed });
  }
  const seen = program.stops.filter(({ isSeen }) => isSeen);
  // Where all threads stand still, they can only go on together.
  const isNews =
    seen.length < program.stops.length && (seen.length === 0 || program.session.run?.debuggee?.stops.isAllStopped);
  if (isNews) return awaitStop(call, program, { before: ['This stop came before the call, so nothing was resumed.'] });
  for (const stop of seen) if (program.stops.includes(stop)) await resumeThread(call, program, stop.thread, false);
  return awaitStop(call, program, { printed });
}

export async function stepThread(call: Call, { kind, ...args }: Arguments<'step'>): Promise<string> {
  const program = call.chooseOpen(args.session);
  const { session } = program;
  const thread = program.threadFor(args.thread);
  const accepts = fromNowOn(program);
  const isLive = kind !== 'back' && !session.debuggee.history.visit;
  await call.operate(
    program,
    (operation) => (kind === 'back' ? stepBack(operation, thread) : step(operation, thread, { kind })),
    () => isLive && session.client.continued(thread, false),
  );
  return awaitStop(call, program, { accepts, isStep: true });
}
