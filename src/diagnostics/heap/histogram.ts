import type { Debuggee } from '../../debug/debuggee';
import type { Stop } from '../../debug/threads/stop';
import { typeName } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { isHotSpot } from '../../java/releases';
import { UserError } from '../../util/errors';
import { instanceCounts } from '../../vm/heap/instances';
import { diagnosableOf } from '../toolbox/debugged';
import { classSizesOf, totalled, type ClassCount } from './classSizes';

type Counts = ReadonlyMap<string, ClassCount>;

const history = new WeakMap<Debuggee, { stop: Stop | undefined; counts: Counts; before: Counts | undefined }>();
/** A JVM may take its time to refuse, so it is not asked again at once. It may only have been busy, though. */
const ASK_AGAIN_MS = 60_000;
const refusedAt = new WeakMap<Debuggee, number>();

/** The debug agent knows no sizes, so it is asked only where the JVM's own histogram cannot be had. */
async function count(debuggee: Debuggee, signal: AbortSignal): Promise<ClassCount[]> {
  const { vm } = debuggee;
  const hasJustRefused = performance.now() - (refusedAt.get(debuggee) ?? -Infinity) < ASK_AGAIN_MS;
  if (isHotSpot(vm.agent.version.vmName) && !hasJustRefused) {
    const sized = await classSizesOf(await diagnosableOf(debuggee), signal).catch((error: unknown) =>
      error instanceof UserError ? undefined : Promise.reject(error as Error),
    );
    if (sized) return sized;
    refusedAt.set(debuggee, performance.now());
  }
  const types = await vm.types.loaded(() => true);
  const counts = await instanceCounts(vm, types);
  const rows = types.map(({ knownSignature = '' }, at) => ({
    name: escapeUnprintable(typeName(knownSignature)),
    count: counts[at] ?? 0,
  }));
  return totalled(rows.filter((row) => row.count > 0));
}

/** The live objects of each class, most first. Counting again at the same stop keeps the same baseline. */
export async function classHistogram(debuggee: Debuggee, signal: AbortSignal): Promise<ClassCount[]> {
  debuggee.vm.agent.require('canGetInstanceInfo');
  const stop = debuggee.stops.all.findLast(({ cause }) => cause);
  const counts: Counts = new Map((await count(debuggee, signal)).map((row) => [row.name, row]));
  const last = history.get(debuggee);
  const before = stop && last?.stop === stop ? last.before : last?.counts;
  history.set(debuggee, { stop, counts, before });
  return [...new Set([...counts.keys(), ...(before?.keys() ?? [])])]
    .map((name) => {
      const now = counts.get(name) ?? { name, count: 0 };
      return { ...now, change: before && now.count - (before.get(name)?.count ?? 0) };
    })
    .sort((a, b) => b.count - a.count);
}
