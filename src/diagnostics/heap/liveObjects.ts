import { Access } from '../../java/descriptors';
import { orMissing } from '../../jdwp/errors';
import type { Reference } from '../../jdwp/values';
import { instanceCounts, instancesOf } from '../../vm/heap/instances';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';

interface LiveObjects {
  readonly objects: readonly Reference[];
  /** More than were listed, if the limit was reached. */
  readonly total: number;
}

/** The objects of exactly these classes. An interface or abstract class has none, so it stands for its subtypes. */
export async function liveObjects(vm: Vm, named: readonly TypeMirror[], limit: number): Promise<LiveObjects> {
  vm.agent.require('canGetInstanceInfo');
  const [first] = named;
  if (first && !first.isArray && (await first.modifiers()) & Access.abstract) return ofSubtypes(vm, named, limit);
  const objects = (await Promise.all(named.map((type) => instancesOf(vm, type, limit)))).flat().slice(0, limit);
  const counts = objects.length < limit ? [objects.length] : await instanceCounts(vm, named);
  return { objects, total: counts.reduce((sum, count) => sum + count, 0) };
}

async function ofSubtypes(vm: Vm, supertypes: readonly TypeMirror[], limit: number): Promise<LiveObjects> {
  const loaded = await vm.types.loaded((signature) => signature.startsWith('L'));
  const counts = await instanceCounts(vm, loaded);
  const above = await Promise.all(
    loaded.map(async (type, at) => (counts[at] ? type.supertypes().catch(orMissing([])) : [])),
  );
  const listings: Promise<readonly Reference[]>[] = [];
  let total = 0;
  loaded.forEach((type, at) => {
    if (!above[at]?.some((each) => supertypes.includes(each))) return;
    if (total < limit) listings.push(instancesOf(vm, type, limit - total));
    total += counts[at] ?? 0;
  });
  const objects = (await Promise.all(listings)).flat();
  return { objects, total: total > limit ? total : objects.length };
}
