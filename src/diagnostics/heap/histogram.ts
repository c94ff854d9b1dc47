import type { Debuggee } from '../../debug/debuggee';
import type { Stop } from '../../debug/threads/stop';
import { typeName } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { instanceCounts } from '../../vm/heap/instances';

interface ClassCount {
  readonly name: string;
  readonly count: number;
  /** Since the count at an earlier stop. Undefined if there was none. */
  readonly change: number | undefined;
}

type Counts = ReadonlyMap<string, number>;

const history = new WeakMap<Debuggee, { stop: Stop | undefined; counts: Counts; before: Counts | undefined }>();

/** The live objects of each class, most first. Counting again at the same stop keeps the same baseline. */
export async function classHistogram(debuggee: Debuggee): Promise<ClassCount[]> {
  const { vm, stops } = debuggee;
  vm.agent.require('canGetInstanceInfo');
  const stop = stops.all.findLast(({ cause }) => cause);
  const types = await vm.types.loaded(() => true);
  const counts = new Map<string, number>();
  (await instanceCounts(vm, types)).forEach((count, at) => {
    const name = escapeUnprintable(typeName(types[at]?.knownSignature ?? ''));
    if (count > 0) counts.set(name, (counts.get(name) ?? 0) + count);
  });
  const last = history.get(debuggee);
  const before = stop && last?.stop === stop ? last.before : last?.counts;
  history.set(debuggee, { stop, counts, before });
  return [...new Set([...counts.keys(), ...(before?.keys() ?? [])])]
    .map((name) => {
      const count = counts.get(name) ?? 0;
      return { name, count, change: before && count - (before.get(name) ?? 0) };
    })
    .sort((a, b) => b.count - a.count);
}
