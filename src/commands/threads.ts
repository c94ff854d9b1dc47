import { threadName } from '../debug/lockNames';
import { LabelFrame } from '../debug/stack/hopFrames';
import { killThread, popFrame, throwInThread } from '../debug/threads/threadControl';
import { describeDeadlocks, findDeadlocks } from '../diagnostics/locks/deadlocks';
import { placeOf, traceLine } from '../diagnostics/locks/places';
import { waitNotes } from '../diagnostics/locks/waitNotes';
import { escapeUnprintable } from '../java/literals';
import type { ThreadId } from '../jdwp/ids';
import { UserError } from '../util/errors';
import { threadGroups } from '../vm/threads/threadGroups';
import { listedThreads, positionOf, threadOf, wordsOf } from './arguments';
import { perJvm, type Action, type Host } from './host';
import { misuse } from './table';
import { where } from './where';

const chosen = perJvm((): { group?: string } => ({}));

/** The names of a group and of those inside it. */
async function groupsWithin({ debuggee }: Host, name: string): Promise<Set<string>> {
  const groups = (await threadGroups(debuggee.vm)).filter((group) =>
    [group.name, ...group.parents].map(escapeUnprintable).includes(name),
  );
  if (groups.length === 0) throw new UserError(`There is no thread group ${name}. "threadgroups" lists them.`);
  return new Set(groups.map((group) => escapeUnprintable(group.name)));
}

async function threads(host: Host, argument: string): Promise<string> {
  const { debuggee, position } = host;
  const wanted = argument || chosen(host).group;
  const [all, groups] = await Promise.all([debuggee.threads.list(), wanted ? groupsWithin(host, wanted) : undefined]);
  if (host.pastStop)
    return threadsInPast(host, new Set(all.filter(({ group }) => groups && !groups.has(group)).map(({ id }) => id)));
  const notes = await waitNotes(
    debuggee.vm,
    all.filter(({ state }) => state === 'blocked' || state === 'waiting'),
  );
  const listed = all.filter(({ group }) => !groups || groups.has(group));
  const width = Math.min(40, Math.max(0, ...listed.map(({ name }) => name.length)));
  const byGroup = new Map<string, string[]>();
  for (const { id, name, state, group } of listed) {
    const reason = debuggee.stops.all.find(({ thread }) => thread.id === id)?.cause?.reason;
    const halt = reason && reason !== 'pause' ? ` (at ${reason})` : debuggee.stops.isStopped(id) ? ' (suspended)' : '';
    const number = `${host.threads.numberOf(id)}`.padStart(3);
    const lines = byGroup.get(group) ?? [];
    lines.push(
      `${position?.stop.thread.id === id ? '*' : ' '}${number}  ${name.padEnd(width)}  ${notes.get(id) ?? state}${halt}`,
    );
    byGroup.set(group, lines);
  }
  return [...byGroup].flatMap(([group, lines]) => [`Group ${group}:`, ...lines]).join('\n') || 'No threads.';
}

/** A thread's state is not recorded, but its place is. */
async function threadsInPast(host: Host, others: ReadonlySet<ThreadId>): Promise<string> {
  const listed = (await listedThreads(host)).filter(({ id }) => !others.has(id));
  const width = Math.min(40, Math.max(0, ...listed.map(({ name }) => name.length)));
  const lines = listed.map(async ({ id, name }) => {
    const number = `${host.threads.numberOf(id)}`.padStart(3);
    const top = await (await host.debuggee.history.visit?.stopOf(id))?.thread.frame(0);
    const place = !top || top instanceof LabelFrame ? 'in no recorded code' : `at ${traceLine(await placeOf(top))}`;
    return `${host.position?.stop.thread.id === id ? '*' : ' '}${number}  ${name.padEnd(width)}  ${place}`;
  });
  return ['In the past:', ...(await Promise.all(lines))].join('\n');
}

function namedThreads(host: Host, argument: string): Promise<ThreadId[]> {
  return Promise.all(wordsOf(argument === 'all' ? '' : argument).map((word) => threadOf(host, word)));
}

async function nameList({ debuggee }: Host, ids: readonly ThreadId[]): Promise<string> {
  return (await Promise.all(ids.map((id) => threadName(debuggee.vm, id)))).join(', ');
}

export const threadActions = {
  threads,
  where: (host, argument) => where(host, argument, false),
  wherei: (host, argument) => where(host, argument, true),

  async threadgroups({ debuggee }) {
    const groups = await threadGroups(debuggee.vm);
    return groups
      .map(({ name, parents }, at) => `${at + 1}. ${'  '.repeat(parents.length)}${escapeUnprintable(name)}`)
      .join('\n');
  },

  async threadgroup(host, name) {
    if (!name) throw misuse('threadgroup');
    await groupsWithin(host, name);
    chosen(host).group = name;
    return `"threads" now lists the group ${name}.`;
  },

  async suspend(host, argument) {
    const { debuggee, position } = host;
    const { stops } = debuggee;
    if (host.pastStop) return 'All threads stand still while the past is shown.';
    const ids = await namedThreads(host, argument);
    if (ids.length > 0) await Promise.all(ids.filter((id) => !stops.isStopped(id)).map((id) => stops.pause(id, false)));
    else {
      const first = position?.stop.thread.id ?? (await debuggee.threads.list())[0]?.id;
      if (first !== undefined && !(stops.isAllStopped && position)) await stops.pause(first, true);
    }
    const done = ids.length > 0 ? `Suspended ${await nameList(host, ids)}.` : 'All threads suspended.';
    return [done, await describeDeadlocks(debuggee.vm, await findDeadlocks(debuggee))].join('\n').trimEnd();
  },

  async resume(host, argument) {
    const { stops, context } = host.debuggee;
    const ids = await namedThreads(host, argument);
    const text = ids.length > 0 ? `Resumed ${await nameList(host, ids)}.` : 'All threads resumed.';
    await stops.pausesDone();
    host.afterwards(() => {
      for (const id of ids.filter((each) => stops.isStopped(each))) {
        context.listener.continued(id, false);
        stops.resume(id);
      }
      if (ids.length > 0) return;
      const [first] = stops.all;
      if (first) context.listener.continued(first.thread.id, true);
      stops.resumeAll();
    });
    return text;
  },

  async kill(host, argument) {
    const [thread] = wordsOf(argument);
    if (!thread) throw misuse('kill');
    const [id, expression] = [await threadOf(host, thread), argument.slice(thread.length).trim()];
    const name = await threadName(host.debuggee.vm, id);
    if (expression) await throwInThread(host.debuggee, id, positionOf(host), expression, host.signal);
    else await killThread(host.debuggee, id, host.signal);
    return `Killed ${name}. It throws as soon as it runs.`;
  },

  async interrupt(host, argument) {
    if (!argument) throw misuse('interrupt');
    const id = await threadOf(host, argument);
    const [name] = await Promise.all([threadName(host.debuggee.vm, id), host.debuggee.vm.threads.interrupt(id)]);
    return `Interrupted ${name}.`;
  },

  async pop(host) {
    const { stop, frame } = positionOf(host);
    host.afterwards(await popFrame(host.debuggee, stop, frame));
    return 'The caller is about to make the call again.';
  },
} satisfies Record<string, Action>;
