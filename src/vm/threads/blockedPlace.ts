import type { Location } from '../../jdwp/ids';
import type { Mirrors } from '../mirrors';

/**
 * The `monitorenter` just before a place, if there is one. The interpreter reports a blocked thread at the instruction
 * after it, which is often on the next line, as if the thread had the lock.
 */
export async function monitorEnterBefore({ types }: Mirrors, location: Location): Promise<Location | undefined> {
  const code = await types.methodAt(location).instructions();
  const enter = code.find(({ name, next }) => name === 'monitorenter' && next === location.index);
  return enter && { ...location, index: enter.index };
}
