import { exceptionChain, unwoundFrames, type ExceptionDetails } from '../../debug/exceptions/exceptionDetails';
import { UnwoundFrame } from '../../debug/exceptions/unwoundFrame';
import { blockedLine, describeFrame } from '../../debug/frames';
import { depthAt, glueDepths } from '../../debug/glueFrames';
import { threadName } from '../../debug/lockNames';
import type { Stop } from '../../debug/threads/stop';
import { restartBarrierIn } from '../../debug/threads/threadControl';
import { Inspector } from '../../debug/values/inspector';
import { withoutPackage } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { ifCannotRun, ifGone } from '../../jdwp/errors';
import { isLibraryUri, topLevelOf, uriOf } from '../../sources/library/address';
import { UserError } from '../../util/errors';
import { isAskedFor, type StopCause } from '../../vm/events/stopCause';
import type { Frame } from '../../vm/threads/frame';
import { PAGE } from '../../vm/threads/suspendedThread';
import { hostNameOf } from '../../vm/types/madeClasses';
import type { FrameRef, Stack, StackFrame } from '../results';
import type { Session } from '../session';
import { positionIn } from './positions';
import { frameRef } from './variables';

const unwoundAt = new WeakMap<Stop, Promise<StackFrame[]>>();

/** The frames that an exception has already left come first. */
export async function stackOf(session: Session, thread: number, start = 0, count = Infinity): Promise<Stack> {
  if (session.snapshot) return session.snapshot.stack(thread, start, count);
  const stop = await session.stopOf(thread);
  const metAt = stop.cause?.exception?.metAt;
  if (metAt && !unwoundAt.has(stop)) unwoundAt.set(stop, describeUnwound(session, stop));
  const unwound = (await unwoundAt.get(stop)) ?? [];
  const first = unwound.slice(start, start + count);
  // What is live at a thread's end is only the JVM's call of the handler.
  if (metAt === 'thread end' && unwound.length > 0) return { frames: first, total: unwound.length };
  const hidden = await glueDepths(stop.thread);
  const describe = async (): Promise<StackFrame[]> => {
    const position = Math.max(0, start - unwound.length);
    const from = depthAt(position, hidden);
    const left = depthAt(position + count - first.length, hidden) - from;
    const frames = left > 0 ? await stop.thread.affordableFrames(from, left) : [];
    const [described, barrier, barrierAbove, depth] = await Promise.all([
      Promise.all(frames.map((frame) => describeLive(session, stop, frame))),
      restartBarrierIn(frames),
      // Editors ask in pages. Only the top of the stack is sure to be at hand.
      stop.thread.frames(0, Math.min(from, PAGE)).then(restartBarrierIn),
      stop.thread.frameCount(),
    ]);
    const restartable = barrierAbove === Infinity ? Math.min(barrier, depth - 1 - from) : 0;
    return described
      .map((each, at): StackFrame => (at < restartable ? each : { ...each, canRestart: false }))
      .filter((_, at) => !hidden.includes(from + at));
  };
  const [live, total] = await Promise.all([describe(), stop.thread.frameCount()]);
  return { frames: [...first, ...live], total: unwound.length + total - hidden.length };
}

async function describeLive({ debuggee, settings, run }: Session, stop: Stop, frame: Frame): Promise<StackFrame> {
  const { method, location, depth } = frame;
  const { sources } = debuggee.context;
  const described = await describeFrame(frame, sources, settings.showQualifiedNames);
  const { name, path, isNative, inlinedAt } = described;
  const mayBeBlocked = depth === 0 && !stop.thread.isAtEvent && !isNative && !method.isObsolete;
  const line =
    (mayBeBlocked ? await blockedLine(debuggee, frame, described).catch(ifGone) : undefined) ?? described.line;
  if (path && !inlinedAt) await run?.shown?.note(method, path);
  return {
    frame: frameRef(debuggee, stop, frame),
    name,
    path,
    line,
    // An editor opens the first frame that is not subdued, and a stop that the user asked for must open.
    isSubdued: !path || (isLibraryUri(path) && !(depth === 0 && isAskedFor(stop.cause))),
    instruction: isNative || method.isObsolete ? undefined : { method, index: location.index },
  };
}

async function describeUnwound({ debuggee }: Session, stop: Stop): Promise<StackFrame[]> {
  const recorded = (await unwoundFrames(new Inspector(debuggee, stop, stop.signal)).catch(ifCannotRun)) ?? [];
  const frames = recorded.map(async (each): Promise<StackFrame> => {
    const { method, fileName, line } = each;
    const className = hostNameOf(each.className);
    const own = fileName && line > 0 ? await debuggee.context.sources.find(className, fileName) : undefined;
    const path = own ?? (fileName && line > 0 ? uriOf({ className: topLevelOf(className), fileName }) : undefined);
    return {
      frame: frameRef(debuggee, stop, await UnwoundFrame.of(stop, each)),
      name: escapeUnprintable(`${withoutPackage(className)}.${method} [unwound]`),
      path,
      line: path ? line : undefined,
      isSubdued: !own,
      canRestart: false,
    };
  });
  return Promise.all(frames);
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

export interface FramePlace {
  readonly threadName: string;
  readonly className: string;
  readonly methodName: string;
  readonly fileName?: string;
  readonly line?: number;
  /** The bytecode offset, or -1 in a native method. */
  readonly bci: number;
}

export async function placeOfFrame(session: Session, held: FrameRef): Promise<FramePlace> {
  const { frame } = await positionIn(session, held);
  const { vm } = session.debuggee;
  const { placeAt } = await import('../../diagnostics/locks/places');
  const [name, place] = await Promise.all([threadName(vm, frame.thread.id), placeAt(vm, frame.location)]);
  const { className, methodName, fileName, line, bci } = place;
  return { threadName: name, className, methodName, fileName, line, bci };
}
