// What a running program is doing.
import { counted } from '../../commands/arguments';
import { sourceOf, type Place } from '../../diagnostics/locks/places';
import { withoutPackage } from '../../java/descriptors';
import { ifCannotRun } from '../../jdwp/errors';
import { activityOf, type ThreadActivity } from '../../session/operations/activity';
import { listThreads } from '../../session/operations/threads';
import { settlesWithin } from '../../util/async';
import type { Program } from '../programs/program';
import { firstThatFit, lengthOf, oneLine } from './room';

const PATIENCE_MS = 4000;

function methodOf({ className, methodName }: Place): string {
  return `${withoutPackage(className)}.${methodName}`;
}

function doingText({ state, top, caller, isInUserCode }: ThreadActivity): string {
  const isElsewhere = top !== caller && state === 'running';
  const place = `${methodOf(caller)}${isInUserCode ? ` at ${sourceOf(caller)}` : ''}`;
  return `${state} in ${isElsewhere ? `${methodOf(top)}, from ` : ''}${place}`;
}

/** Threads in the user's code come first, and those that do the same share a line. */
export async function activityLines(program: Program, room: number): Promise<string[]> {
  const { session, stops } = program;
  if (!session.run?.debuggee) return [];
  const reading = activityOf(session).catch(ifCannotRun);
  if (!(await settlesWithin(reading, PATIENCE_MS)))
    return ['The JVM does not say what its threads are doing. It may be frozen or cut off.'];
  const activity = await reading;
  if (!activity) return [];
  program.isKnownDeadlocked = activity.deadlocks !== '';
  const rank = ({ isInUserCode, state }: ThreadActivity): number =>
    (isInUserCode ? 0 : 2) + Number(state === 'waiting');
  const groups = new Map<string, ThreadActivity[]>();
  for (const each of activity.threads.toSorted((a, b) => rank(a) - rank(b))) {
    const isStopped = stops.some(({ thread }) => thread === each.number);
    const doing = doingText(isStopped ? { ...each, state: 'stopped' } : each);
    groups.set(doing, [...(groups.get(doing) ?? []), each]);
  }
  const rows = [...groups].map(([doing, [first, ...others]]) =>
    oneLine(
      `  ${first?.number} "${oneLine(first?.name ?? '', 50)}"${others.length > 0 ? ` and ${others.length} more` : ''}: ${doing}`,
      240,
    ),
  );
  const told = activity.deadlocks
    .split('\n')
    .filter(Boolean)
    .map((line) => oneLine(line, 240));
  const deadlocks = firstThatFit(told, room / 2);
  const shown = firstThatFit(rows, room - lengthOf(deadlocks) - 120);
  const left = [...groups.values()].slice(shown.length).flat().length + activity.unread;
  return [
    ...deadlocks,
    ...(deadlocks.length < told.length ? ['  … the rest: command "deadlocks"'] : []),
    'Threads:',
    ...shown,
    ...(left > 0 ? [`  … ${counted(left, 'more thread')}: command "threads"`] : []),
  ];
}

/** Such as `1 "main"`, by number. */
export async function threadNames({ session }: Program): Promise<(thread: number) => string> {
  const threads = await listThreads(session);
  return (thread) => {
    const name = threads.find(({ number }) => number === thread)?.name;
    return name === undefined ? `${thread}` : `${thread} "${oneLine(name, 50)}"`;
  };
}
