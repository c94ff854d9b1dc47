import { lockName, threadName } from '../debug/lockNames';
import { WAIT_VERBS, waitRows } from '../debug/values/monitorRows';
import type { Children, Row } from '../debug/values/rows';
import { describeDeadlocks, findDeadlocks, virtualThreads } from '../diagnostics/locks/deadlocks';
import { ownedSynchronizers, usersOf } from '../diagnostics/locks/lockUsers';
import { placeAt, traceLine } from '../diagnostics/locks/places';
import { threadDump } from '../diagnostics/locks/threadDump';
import { escapeUnprintable } from '../java/literals';
import { reference } from '../jdwp/values';
import { sampleThreads, type ThreadSample } from '../vm/threads/threadSamples';
import { objectOf, threadsOf } from './arguments';
import type { Action } from './host';

function fixed(rows: readonly Row[]): Children | undefined {
  return rows.length > 0 ? { rows: () => Promise.resolve(rows) } : undefined;
}

export const lockActions = {
  threaddump: ({ debuggee }) => threadDump(debuggee),

  async deadlocks({ debuggee }) {
    const deadlocks = await findDeadlocks(debuggee, await virtualThreads(debuggee.vm));
    return {
      text: (await describeDeadlocks(debuggee.vm, deadlocks)) || 'No deadlocks.',
      children: fixed(deadlocks.flat().map(({ name, wait }) => ({ name: `${name} waits for`, value: wait.lock }))),
    };
  },

  async lock(host, expression) {
    const { vm } = host.debuggee;
    const [object, threads] = await Promise.all([objectOf(host, 'lock', expression), threadsOf(host, 'all')]);
    const [name, { owner, entryCount, waiters }] = await Promise.all([
      lockName(vm, object),
      usersOf(vm, object, threads),
    ]);
    const count = entryCount === undefined ? '' : `, entry count: ${entryCount}`;
    return {
      text: [
        `${name}:`,
        owner === undefined ? '  Not owned' : `  Owned by: ${await threadName(vm, owner)}${count}`,
        ...waiters.map(
          ({ name: waiter, wait }) =>
            `  Waiting thread: ${escapeUnprintable(waiter)}${wait?.kind === 'notify' ? ' (in wait())' : ''}`,
        ),
        ...(waiters.length === 0 ? ['  No waiters'] : []),
      ].join('\n'),
      children: fixed([
        { name: 'object', value: object },
        ...(owner === undefined ? [] : [{ name: 'owner', value: reference(owner, 't') }]),
        ...waiters.map(({ id }, at) => ({ name: `waiter [${at}]`, value: reference(id, 't') })),
      ]),
    };
  },

  async threadlocks(host, argument) {
    const { vm } = host.debuggee;
    const [samples, synchronizers] = await Promise.all([
      threadsOf(host, argument).then((ids) => sampleThreads(vm, ids)),
      ownedSynchronizers(vm),
    ]);
    const describe = async ({ id, name, held, wait, stack }: ThreadSample): Promise<{ text: string; rows: Row[] }> => {
      const locks = synchronizers.filter(({ owner }) => owner === id).map(({ lock }) => lock);
      const monitorLines = held.map(async ({ monitor, depth }) => {
        const frame = stack[depth];
        return `Owned monitor: ${await lockName(vm, monitor)}${frame ? ` in ${traceLine(await placeAt(vm, frame))}` : ''}`;
      });
      const waitLine = async (): Promise<string> => {
        if (!wait) return 'Not waiting for a lock';
        const owner = wait.owner === undefined ? '' : `, held by ${await threadName(vm, wait.owner)}`;
        return `${WAIT_VERBS[wait.kind].replace(/^./, (first) => first.toUpperCase())} ${await lockName(vm, wait.lock)}${owner}`;
      };
      const lines = await Promise.all([
        ...monitorLines,
        ...locks.map(async (lock) => `Owned lock: ${await lockName(vm, lock)}`),
        waitLine(),
      ]);
      const owned = [...held.map(({ monitor }) => monitor), ...locks];
      const heading = [`Monitor information for thread ${escapeUnprintable(name)}:`];
      return {
        text: [...heading, ...(owned.length === 0 ? ['No monitors owned'] : []), ...lines].join('\n  '),
        rows: [...owned.map((value, at) => ({ name: `holds [${at}]`, value })), ...waitRows(wait)].map((row) =>
          samples.length > 1 ? { ...row, name: `${name} ${row.name}` } : row,
        ),
      };
    };
    const described = await Promise.all(samples.map(describe));
    return {
      text: described.map(({ text }) => text).join('\n') || 'The thread has ended.',
      children: fixed(described.flatMap(({ rows }) => rows)),
    };
  },
} satisfies Record<string, Action>;
