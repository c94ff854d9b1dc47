// Changing a thread's course. Most of these return what sets the thread going, to be called once the request is answered.
import { Access, parseMethodDescriptor, STRING, typeName } from '../../java/descriptors';
import { ifGone, isJdwpError } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { asObject, VOID, type Reference } from '../../jdwp/values';
import { required, UserError } from '../../util/errors';
import { invoke } from '../../vm/calls/invoke';
import { throwIn } from '../../vm/calls/throwIn';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import type { Debuggee } from '../debuggee';
import { PastFrame } from '../stack/pastFrame';
import type { Stop } from './stop';

const THROWABLE = 'Ljava/lang/Throwable;';

/** Pops the frame and enters its method again, with the arguments as they are now. */
export async function restartFrame(debuggee: Debuggee, stop: Stop, frame: Frame): Promise<() => void> {
  await discard(debuggee, stop, frame);
  return debuggee.stepper.prepare(stop, { kind: 'into', byInstruction: true, singleThread: true, reason: 'restart' });
}

/** Pops the frame, and stops in its caller without running any code. */
export async function popFrame(debuggee: Debuggee, stop: Stop, frame: Frame): Promise<() => void> {
  const { vm, stops } = debuggee;
  await discard(debuggee, stop, frame);
  return () => {
    if (stop.signal.aborted) return;
    const cause = { reason: 'restart', description: 'Frame popped', suspendAll: stops.isAllStopped } as const;
    stops.begin(vm.suspensions.hold(stop.thread.id), cause);
  };
}

/** Of these frames, the first from which on none can be restarted, whatever follows them. Infinity if there is none. */
export async function restartBarrierIn(frames: readonly Frame[]): Promise<number> {
  const infos = await Promise.all(
    frames.map(({ method, thread, depth }) =>
      ((method.isObsolete && thread.formerFrame(depth)?.method) || method).info().catch(ifGone),
    ),
  );
  const isNative = (at: number): boolean => ((infos[at]?.modifiers ?? 0) & Access.native) !== 0;
  const first = infos.findIndex((info, at) => isNative(at) || isNative(at + 1) || info?.name === '<clinit>');
  return first < 0 ? Infinity : first;
}

/** How many of these frames, from the first on, can be restarted. Each needs Java code below it that makes the call again. */
export async function restartableAmong(frames: readonly Frame[]): Promise<number> {
  return Math.min(await restartBarrierIn(frames), frames.length - 1);
}

async function discard(debuggee: Debuggee, stop: Stop, frame: Frame): Promise<void> {
  debuggee.vm.agent.require('canPopFrames');
  debuggee.history.requirePresent('A frame cannot be restarted');
  if (frame instanceof PastFrame) throw new UserError(frame.whyNotLive);
  if (frame.inlined)
    throw new UserError('This call is inlined, so the JVM cannot restart it alone. Choose the function that has it.');
  const frames = await stop.thread.frames(0, frame.depth + 2);
  if (frames.length < frame.depth + 2)
    throw new UserError('The bottom frame of a thread cannot be restarted. Restart the program instead.');
  if ((await restartableAmong(frames)) <= frame.depth)
    throw new UserError(
      'The JVM cannot restart a frame across a native method or a static initializer. Choose a frame above it.',
    );
  await frame.pop().catch((error: unknown) => {
    throw isJdwpError(error, 'OPAQUE_FRAME', 'NO_MORE_FRAMES')
      ? new UserError('The JVM cannot restart this frame: the JVM itself called it, or its virtual thread is parked.')
      : error;
  });
}

export async function forceReturn(
  debuggee: Debuggee,
  stop: Stop,
  expression: string,
  signal: AbortSignal,
): Promise<() => void> {
  debuggee.vm.agent.require('canForceEarlyReturn');
  debuggee.history.requirePresent('A method cannot be made to return');
  const frame = await stop.thread.frame(0);
  const signature = parseMethodDescriptor((await frame.method.info())?.signature ?? '()V').returns;
  if (signature !== 'V' && !expression.trim())
    throw new UserError(`The method returns ${typeName(signature)}. Give an expression for the value.`);
  const place = { signature, context: frame.method.owner };
  const isVoid = signature === 'V';
  await frame.forceReturn(
    isVoid ? VOID : await debuggee.expressions.atStop(stop, frame, expression, 'watch', signal, place),
  );
  return running(debuggee, stop, await debuggee.stepper.prepare(stop, { kind: 'out', singleThread: true }));
}

/** The thread throws as it resumes, and stops again where the exception is caught or at an exception breakpoint. */
export async function throwException(
  debuggee: Debuggee,
  stop: Stop,
  expression: string,
  signal: AbortSignal,
): Promise<() => void> {
  const throwable = await throwableOf(debuggee, stop, await stop.thread.frame(0), expression, signal);
  const resume = await debuggee.stepper.prepare(stop, { kind: 'over', singleThread: true });
  await throwOnResume(debuggee, stop.thread.id, throwable);
  return running(debuggee, stop, resume);
}

/** Evaluates in one thread what another is to throw. A stopped thread throws it when it resumes. */
export async function throwInThread(
  debuggee: Debuggee,
  id: ThreadId,
  { stop, frame }: { stop: Stop; frame: Frame },
  expression: string,
  signal: AbortSignal,
): Promise<void> {
  const throwable = await throwableOf(debuggee, stop, frame, expression, signal);
  await throwOnResume(debuggee, id, throwable);
}

/** The agent keeps one exception for a thread at an event, and aborts the JVM if it is given a second. */
const aboutToThrow = new WeakSet<HeldThread>();

function throwOnResume({ vm, stops }: Debuggee, id: ThreadId, throwable: Reference): Promise<void> {
  return stops.whileSettled(id, async (thread) => {
    if (aboutToThrow.has(thread))
      throw new UserError('The thread has yet to throw an earlier exception. Continue it first.');
    aboutToThrow.add(thread);
    await throwIn(vm, id, throwable).catch((error: unknown) => {
      aboutToThrow.delete(thread);
      explainStop(error);
    });
  });
}

async function throwableOf(
  debuggee: Debuggee,
  stop: Stop,
  frame: Frame,
  expression: string,
  signal: AbortSignal,
): Promise<Reference> {
  debuggee.history.requirePresent('Nothing can be thrown');
  const place = { signature: THROWABLE, context: frame.method.owner };
  const throwable = asObject(await debuggee.expressions.atStop(stop, frame, expression, 'watch', signal, place));
  if (!throwable)
    throw new UserError('null cannot be thrown. Give an expression such as new IllegalStateException("test").');
  return throwable;
}

/** Throws ThreadDeath in the thread, so that its `finally` blocks run and its locks are released. */
export async function killThread(debuggee: Debuggee, id: ThreadId, signal: AbortSignal): Promise<void> {
  const { vm, stops, context, history } = debuggee;
  history.requirePresent('A thread cannot be ended');
  await vm.pins.during(async (pins) => {
    const death = await vm.spare.borrow(async (spare) => {
      const forName = await vm.types.coreMethod('Class', 'forName', `(${STRING})Ljava/lang/Class;`);
      await invoke(vm, spare, { method: forName, args: [await pins.newString('java.lang.ThreadDeath')] }, signal);
      const method = await vm.types.coreMethod('ThreadDeath', '<init>', '()V');
      return pins.keepNew(() => invoke(vm, spare, { method, args: [] }, signal));
    });
    await throwOnResume(debuggee, id, required(asObject(death), 'ThreadDeath'));
  });
  if (!stops.isStopped(id)) return;
  context.listener.continued(id, false);
  stops.resume(id);
}

/** A client assumes that a thread runs after a step request, but not after a custom one. */
function running({ context }: Debuggee, stop: Stop, resume: () => void): () => void {
  return () => {
    context.listener.continued(stop.thread.id, false);
    resume();
  };
}

function explainStop(error: unknown): never {
  throw isJdwpError(error, 'OPAQUE_FRAME', 'THREAD_NOT_SUSPENDED', 'NOT_IMPLEMENTED')
    ? new UserError('The JVM can throw in a virtual thread only while it is stopped at a breakpoint or step.')
    : error;
}
