import type { Location } from '../../jdwp/ids';
import type { Mirrors } from '../mirrors';

/**
 * The `monitorenter` just before a place, if there is one. The interpreter reports a blocked thread at the instruction
 * after it, which is often on the next line, as if the thread had the lock.
 */
export async function monitorEnterBefore({ types }: Mirrors, location: Location): Promise<Location | undefined> {
  const method = types.methodAt(location);
  const [code, at] = await Promise.all([method.instructions(), method.settled(location.index)]);
  const enter = code.find(({ name, next }) => name === 'monitorenter' && next === at);
  return enter && { ...location, index: enter.index };
}
