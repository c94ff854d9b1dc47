// Moving through the recording. Each stop that follows comes as an event.
import type { Destination } from '../../debug/history/history';
import type { Moment } from '../../debug/history/recorder/queries';
import type { Visit } from '../../debug/history/visit';
import { PastThread } from '../../debug/history/view/pastThread';
import { search } from '../../debug/history/search';
import { lastWrite, type Subject } from '../../debug/history/lastWrite';
import { startOf, Walk } from '../../debug/history/steps';
import type { StepKind } from '../../debug/stepping/course';
import type { Stop } from '../../debug/threads/stop';
import { escapeUnprintable } from '../../java/literals';
import { settlesWithin } from '../../util/async';
import { UserError } from '../../util/errors';
import type { FrameRef, Parent } from '../results';
import type { SessionCall } from '../session';
import { positionIn } from './positions';

/** A search that takes longer shows a notice, from which it can be cancelled. */
const NOTICE_MS = 500;

export type Written =
  | { readonly variable: { readonly parent: Parent; readonly name: string } }
  | { readonly expression: string; readonly frame: FrameRef | undefined };

async function move(
  { session, afterwards, progress }: SessionCall,
  stop: Stop,
  find: (visit: Visit, from: Moment | undefined) => Promise<Destination>,
): Promise<void> {
  const { thread } = stop;
  const moving = session.debuggee.history.move(stop, (visit) =>
    find(visit, thread instanceof PastThread ? thread.moment : visit.present),
  );
  const endNotice = (await settlesWithin(moving, NOTICE_MS)) ? undefined : progress('Searching the recording');
  afterwards(await moving.finally(endNotice));
}

function requireMoment(stop: Stop, from: Moment | undefined): asserts from {
  if (!from && stop.thread.past)
    throw new UserError('This thread was in no recorded code at that time. Choose another, or return to the present.');
}

export async function stepBack(call: SessionCall, thread: number): Promise<void> {
  const stop = await call.session.stopOf(thread);
  return move(call, stop, async (visit, from) => {
    if (!from && !stop.thread.past) return startOf(visit, from);
    requireMoment(stop, from);
    return (await Walk.from(visit, call.session.debuggee.context, await stop.thread.frame(0))).back(from);
  });
}

export function stepInPast(call: SessionCall, stop: Stop, kind: StepKind): Promise<void> {
  return move(call, stop, async (visit, from) => {
    requireMoment(stop, from);
    return (await Walk.from(visit, call.session.debuggee.context, await stop.thread.frame(0))).forward(from, kind);
  });
}

/** Going back stops at every throw, and going forward at those that the Caught filter would. Its condition holds for both. */
export async function continueInRecording(
  call: SessionCall,
  thread: number | undefined,
  isBackward: boolean,
): Promise<void> {
  const { session, signal } = call;
  const { debuggee, breakpoints, exceptionFilters } = session;
  const stop = debuggee.history.visit?.shown?.stop ?? (await session.stopOf(thread ?? 0));
  await breakpoints.settled();
  const throws = exceptionFilters.get('caught') ?? (isBackward ? (): boolean => true : undefined);
  const wanted = { isBackward, breakpoints: breakpoints.boundPlaces(), throws, signal };
  return move(call, stop, (visit, from) => search(debuggee, visit, from, wanted));
}

export async function goToLastWrite(call: SessionCall, written: Written): Promise<void> {
  const { session, signal } = call;
  const { debuggee } = session;
  const { stop, frame } = await positionIn(session, 'variable' in written ? written.variable.parent : written.frame);
  const find = async (): Promise<Partial<Subject>> => {
    if ('expression' in written)
      return {
        name: written.expression.trim(),
        ...(await debuggee.expressions.homeOf(stop, frame, written.expression, signal)),
      };
    const { parent, name } = written.variable;
    const row = await parent.row?.(name, signal);
    if (!row) throw new UserError(`There is no variable ${name} here.`);
    return { name, home: row.home, value: row.value instanceof Error ? undefined : row.value };
  };
  const { name = '', home, value } = await find();
  if (!home)
    throw new UserError(`${name} is no variable, field or element, so nothing writes to it. Choose one that is.`);
  return move(call, stop, (visit) => lastWrite(debuggee, visit, stop, { name: escapeUnprintable(name), home, value }));
}

export function returnToPresent({ session, afterwards }: SessionCall): void {
  const { history } = session.debuggee;
  afterwards(() => history.visit && history.toPresent());
}
