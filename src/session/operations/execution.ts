// Letting threads run, and stopping them. Each stop that follows comes as an event.
import type { Debuggee } from '../../debug/debuggee';
import { UnwoundFrame } from '../../debug/exceptions/unwoundFrame';
import type { StepRequest } from '../../debug/stepping/stepper';
import { stepInTargets } from '../../debug/stepping/targets';
import * as control from '../../debug/threads/threadControl';
import { ifCannotRun, ifGone } from '../../jdwp/errors';
import { UserError } from '../../util/errors';
import type { Client } from '../client';
import type { FrameRef } from '../results';
import type { Session, SessionCall } from '../session';
import { positionIn } from './positions';

/** Resolves with whether all threads go on. A snapshot is taken anew. */
export async function resume(
  call: SessionCall,
  { thread, isSingle }: { thread?: number; isSingle?: boolean },
): Promise<boolean> {
  const { session } = call;
  if (session.snapshot) return session.snapshot.refresh(call).then(() => true);
  const { stops, history } = session.debuggee;
  if (history.visit) return (await import('./history')).continueInRecording(call, thread, false).then(() => true);
  const id = thread ? session.threads.idOf(thread) : undefined;
  await stops.pausesDone();
  const isAll = id === undefined || (stops.isAllStopped && !isSingle);
  call.afterwards(() => (isAll ? stops.resumeAll() : stops.resume(id)));
  return isAll;
}

export async function resumeAll(call: SessionCall): Promise<void> {
  const { session } = call;
  if (session.snapshot) return session.snapshot.refresh(call);
  const { stops, history } = session.debuggee;
  if (history.visit) return (await import('./history')).continueInRecording(call, undefined, false);
  await stops.pausesDone();
  const [first] = stops.all;
  session.client.continued(first ? session.threads.numberOf(first.thread.id) : 0, true);
  stops.resumeAll();
}

export async function resumeOthers(session: Session, thread: number): Promise<void> {
  const { stops, threads, context, history } = session.debuggee;
  history.requirePresent('No thread can run');
  const own = session.threads.idOf(thread);
  const kept = stops.isStopped(own) ? await stops.of(own) : undefined;
  if (kept) kept.cause ??= { reason: 'pause' };
  for (const { id } of await threads.list())
    if (id !== own && stops.isStopped(id)) context.listener.continued(id, false);
  stops.resumeAll(own);
}

/** Lets the stopped virtual threads go on, so that their carriers are free. */
export async function freeCarriers(session: Session, except: number | undefined): Promise<void> {
  const { stops, carriers, context, history } = session.debuggee;
  history.requirePresent('No thread can run');
  for (const id of await carriers.holders()) {
    if (id === session.threads.find(except) || !stops.isStopped(id)) continue;
    context.listener.continued(id, false);
    stops.resume(id);
  }
}

/** With no thread, or an unknown one, all are paused. */
export async function pause(call: SessionCall, { thread, isAll }: { thread?: number; isAll?: boolean }): Promise<void> {
  const { session } = call;
  if (session.snapshot) return session.snapshot.refresh(call);
  const { debuggee, client } = session;
  // All threads stand still already.
  if (debuggee.history.visit) return;
  const named = session.threads.find(thread);
  const id = named ?? debuggee.stops.all[0]?.thread.id ?? (await debuggee.threads.list())[0]?.id;
  if (id === undefined) throw new UserError('The JVM has no thread to pause.');
  await debuggee.stops.pause(id, (isAll ?? session.settings.suspend === 'all') || named === undefined);
  call.afterwards(() => void tellOfDeadlocks(debuggee, client).catch(ifGone));
}

/** The warning names no thread, because an editor makes links of the Markdown in it. */
async function tellOfDeadlocks(debuggee: Debuggee, client: Client): Promise<void> {
  const { describeDeadlocks, findDeadlocks } = await import('../../diagnostics/locks/deadlocks');
  const deadlocks = await findDeadlocks(debuggee);
  if (deadlocks.length === 0) return;
  client.say(await describeDeadlocks(debuggee.vm, deadlocks));
  client.warn('The program is deadlocked. The console names the threads and locks.');
}

export async function pauseOthers(session: Session, thread: number): Promise<void> {
  const { stops, threads, history } = session.debuggee;
  if (history.visit) return;
  const own = session.threads.idOf(thread);
  if (stops.isStopped(own)) return stops.pause(own, true);
  const others = (await threads.list()).filter(({ id }) => id !== own && !stops.isStopped(id));
  await Promise.all(others.map(({ id }) => stops.pause(id, false).catch(ifCannotRun)));
}

export async function step(call: SessionCall, thread: number, request: StepRequest): Promise<void> {
  const { session, afterwards } = call;
  const stop = await session.stopOf(thread);
  if (request.byInstruction) session.debuggee.history.requirePresent('There is no step by instruction');
  if (stop.thread.past) return (await import('./history')).stepInPast(call, stop, request.kind);
  afterwards(await session.debuggee.stepper.prepare(stop, request));
}

/** The calls and lambdas that are ahead on the line, by their bytecode offsets. */
export async function callsAhead(session: Session, held: FrameRef): Promise<{ index: number; label: string }[]> {
  const { frame } = await positionIn(session, held);
  return frame.depth > 0 || !frame.isInnermost || frame.thread.past || frame instanceof UnwoundFrame
    ? []
    : stepInTargets(frame);
}

export async function restartFrame({ session, afterwards }: SessionCall, held: FrameRef): Promise<void> {
  const { stop, frame } = await positionIn(session, held);
  afterwards(await control.restartFrame(session.debuggee, stop, frame));
}

/** Leaves the top frame with the value of an expression, which a void method can do without. */
export async function forceReturn(
  { session, signal, afterwards }: SessionCall,
  thread: number,
  text = '',
): Promise<void> {
  afterwards(await control.forceReturn(session.debuggee, await session.stopOf(thread), text, signal));
}

export async function throwException(call: SessionCall, thread: number, text: string): Promise<void> {
  const { session, signal, afterwards } = call;
  afterwards(await control.throwException(session.debuggee, await session.stopOf(thread), text, signal));
}
