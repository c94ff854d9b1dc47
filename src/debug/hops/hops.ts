import { ifCannotRun } from '../../jdwp/errors';
import type { Debuggee } from '../debuggee';
import type { Stop } from '../threads/stop';
import type { Hop } from './hop';

/** `above` has the hops of the suppliers before it. */
type Supplier = (debuggee: Debuggee, stop: Stop, above: readonly Hop[]) => Promise<readonly Hop[]>;

/** In the order in which they are shown: a coroutine's suspended callers, then the stacks that scheduled the work. */
const SUPPLIERS: readonly Supplier[] = [
  suspendedCallers,
  async ({ asyncStacks }, stop) => (stop.thread.past ? [] : asyncStacks.hopsAt(stop)),
];

async function suspendedCallers({ coroutines }: Debuggee, { thread }: Stop): Promise<Hop[]> {
  await coroutines.listed;
  if (coroutines.baseTypes.size === 0) return [];
  const { pastCallersOf, suspendedCallersOf } = await import('../coroutines/suspendedCallers');
  return thread.past ? pastCallersOf(thread, thread.past()) : suspendedCallersOf(thread, coroutines);
}

/** Reads what led to the stopped thread's work. A supplier that cannot run there costs only its own hops. */
export async function hopsOf(debuggee: Debuggee, stop: Stop): Promise<Hop[]> {
  const hops: Hop[] = [];
  for (const supply of SUPPLIERS) hops.push(...((await supply(debuggee, stop, hops).catch(ifCannotRun)) ?? []));
  return hops.filter(({ frames, isGap }) => frames.length > 0 || isGap);
}
