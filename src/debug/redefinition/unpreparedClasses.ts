// The verifier loads a class to look at its supertypes, and leaves it at that. The agent lists no such class, although it
// has its old code for good.
import { ifGone } from '../../jdwp/errors';
import { NULL_ID } from '../../jdwp/ids';
import { asObject } from '../../jdwp/values';
import { filterAsync } from '../../util/async';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import { linkClasses } from './newClasses';

/** Has those that `isWanted` picks listed from now on. They are looked for in the system's loader and in those of `peers`. */
export async function prepareLoaded(
  vm: Vm,
  isWanted: (className: string) => boolean,
  peers: readonly TypeMirror[],
  signal: AbortSignal,
): Promise<void> {
  const field = (await (await vm.types.core('Ljava/lang/ClassLoader;')).fields()).find(({ name }) => name === 'scl');
  const system = field && asObject(await vm.heap.field(undefined, field));
  const loaders = new Set([system?.value ?? NULL_ID, ...(await Promise.all(peers.map((type) => type.loader())))]);
  loaders.delete(NULL_ID);
  const found = await filterAsync(await vm.types.unprepared([...loaders]), async (type) =>
    isWanted((await type.name().catch(ifGone)) ?? ''),
  );
  if (found.length > 0) await linkClasses(vm, found, signal);
}
