import type { Comparison } from '../../debug/exceptions/comparison';
import { exceptionChain, type ExceptionDetails } from '../../debug/exceptions/exceptionDetails';
import { blockedLine, describeFrame } from '../../debug/frames';
import { threadName } from '../../debug/lockNames';
import { LabelFrame } from '../../debug/stack/hopFrames';
import { PastFrame } from '../../debug/stack/pastFrame';
import { describeRecorded } from '../../debug/stack/pastPlaces';
import { ShownStack } from '../../debug/stack/shownStack';
import type { Stop } from '../../debug/threads/stop';
import { restartBarrierIn } from '../../debug/threads/threadControl';
import { Inspector } from '../../debug/values/inspector';
import { escapeUnprintable } from '../../java/literals';
import { ifGone } from '../../jdwp/errors';
import { isLibraryUri } from '../../sources/library/address';
import { awaitedLater } from '../../util/async';
import { UserError } from '../../util/errors';
import { isAskedFor, type StopCause } from '../../vm/events/stopCause';
import type { Frame } from '../../vm/threads/frame';
import { PAGE } from '../../vm/threads/suspendedThread';
import type { FrameRef, Stack, StackFrame } from '../results';
import type { Session } from '../session';
import { positionIn } from './positions';
import { frameRef } from './variables';

export async function stackOf(session: Session, thread: number, start = 0, count = Infinity): Promise<Stack> {
  if (session.snapshot) return session.snapshot.stack(thread, start, count);
  const stop = await session.stopOf(thread);
  const { frames, total } = await ShownStack.of(session.debuggee, stop).page(start, count);
  const restartable = awaitedLater(restartableAbove(stop, frames));
  const describe = async (frame: Frame): Promise<StackFrame> => {
    if (frame instanceof PastFrame) return describePast(session, stop, frame);
    const described = await describeLive(session, stop, frame);
    return !frame.inlined && frame.depth < (await restartable) ? described : { ...described, canRestart: false };
  };
  return { frames: await Promise.all(frames.map(describe)), total };
}

/** The depth from which on the frames of this page cannot be restarted. */
async function restartableAbove({ thread }: Stop, page: readonly Frame[]): Promise<number> {
  if (thread.past) return 0;
  const frames = page.filter((frame) => !(frame instanceof PastFrame));
  const [barrier, barrierAbove, depth] = await Promise.all([
    restartBarrierIn(frames),
    // Editors ask in pages. Only the top of the stack is sure to be at hand.
    thread.frames(0, Math.min(frames[0]?.depth ?? 0, PAGE)).then(restartBarrierIn),
    thread.frameCount(),
  ]);
  return barrierAbove === Infinity ? Math.min(frames[barrier]?.depth ?? Infinity, depth - 1) : 0;
}

async function describeLive({ debuggee, settings, run }: Session, stop: Stop, frame: Frame): Promise<StackFrame> {
  const { method, location, depth } = frame;
  const { sources } = debuggee.context;
  const [described, index] = await Promise.all([
    describeFrame(frame, sources, settings.showQualifiedNames),
    method.settled(location.index),
  ]);
  const { name, path, isNative, isCopied } = described;
  const isTop = depth === 0 && frame.isInnermost;
  const mayBeBlocked = isTop && !stop.thread.isAtEvent && !stop.thread.past && !isNative && !method.isObsolete;
  const line =
    (mayBeBlocked ? await blockedLine(debuggee, frame, described).catch(ifGone) : undefined) ?? described.line;
  if (path && !isCopied) await run?.shown?.note(method, path);
  return {
    frame: frameRef(debuggee, stop, frame),
    name,
    path,
    line,
    // An editor opens the first frame that is not subdued, and a stop that the user asked for must open.
    isSubdued: !path || (isLibraryUri(path) && !(isTop && isAskedFor(stop.cause))),
    instruction: isNative || method.isObsolete ? undefined : { method, index },
  };
}

async function describePast({ debuggee, settings }: Session, stop: Stop, frame: PastFrame): Promise<StackFrame> {
  const row = { frame: frameRef(debuggee, stop, frame), canRestart: false } as const;
  if (frame instanceof LabelFrame) {
    const name = escapeUnprintable(frame.label);
    return { ...row, name, path: undefined, line: undefined, isSubdued: false, isLabel: true };
  }
  const { sources } = debuggee.context;
  const { name, path, line } = await describeRecorded(frame, sources, settings.showQualifiedNames);
  return { ...row, name: escapeUnprintable(name + frame.note), path, line, isSubdued: !path || isLibraryUri(path) };
}

export interface StopException {
  /** The exception, then its causes. */
  readonly chain: readonly ExceptionDetails[];
  readonly breakMode: NonNullable<StopCause['exception']>['breakMode'];
}

export async function exceptionOf(session: Session, thread: number, signal: AbortSignal): Promise<StopException> {
  const { debuggee } = session;
  const stop = await session.stopOf(thread);
  if (!stop.cause?.exception) throw new UserError('This thread did not stop at an exception.');
  const { object, breakMode } = stop.cause.exception;
  const chain = await exceptionChain(new Inspector(debuggee, stop, signal), object, debuggee.context.sources);
  return { chain, breakMode };
}

/** What the assertion compared, if the thread has stopped at a test's failure. */
export async function comparisonOf(
  session: Session,
  thread: number,
  signal: AbortSignal,
): Promise<Comparison | undefined> {
  const stop = await session.stopOf(thread);
  const failure = stop.cause?.exception?.object;
  const { comparisonIn } = await import('../../debug/exceptions/comparison');
  return failure && comparisonIn(new Inspector(session.debuggee, stop, signal), failure);
}

export interface FramePlace {
  readonly threadName: string;
  readonly className: string;
  readonly methodName: string;
  readonly fileName?: string;
  readonly line?: number;
  /** The bytecode offset, or -1 in a native method and in a frame that is not on the stack. */
  readonly bci: number;
}

export async function placeOfFrame(session: Session, held: FrameRef): Promise<FramePlace> {
  const { frame } = await positionIn(session, held);
  const { vm, history } = session.debuggee;
  const { placeOf } = await import('../../diagnostics/locks/places');
  const shown = history.visit?.shown;
  // That thread may have been collected since.
  const nameThen = shown?.stop.thread === frame.thread ? escapeUnprintable(shown.threadName) : undefined;
  const [name, place] = await Promise.all([nameThen ?? threadName(vm, frame.thread.id), placeOf(frame)]);
  const { className, methodName, fileName, line, bci } = place;
  return { threadName: name, className, methodName, fileName, line, bci };
}
