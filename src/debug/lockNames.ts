import { withoutPackage } from '../java/descriptors';
import { escapeUnprintable } from '../java/literals';
import { orMissing } from '../jdwp/errors';
import type { ThreadId } from '../jdwp/ids';
import type { Reference } from '../jdwp/values';
import type { Vm } from '../vm/vm';

export async function threadName(vm: Vm, id: ThreadId): Promise<string> {
  return escapeUnprintable(await vm.threads.name(id).catch(orMissing(''))) || '(unnamed)';
}

/** The class of a lock, as HotSpot's thread dumps write it. */
export async function lockClass(vm: Vm, lock: Reference): Promise<string> {
  const read = async (): Promise<string> =>
    lock.tag === 'c'
      ? `java.lang.Class for ${await (await vm.types.reflectedBy(lock)).name()}`
      : (await vm.types.of(lock)).name();
  return escapeUnprintable(await read().catch(orMissing('java.lang.Object')));
}

/** `Account@12` or `Bank.class`. A thread parks on a helper inside a lock, but the user knows the lock. */
export async function lockName(vm: Vm, lock: Reference): Promise<string> {
  const className = await lockClass(vm, lock);
  if (lock.tag === 'c') return `${withoutPackage(className.replace(/^.* for /, ''))}.class`;
  return `${withoutPackage(className.replace(/^(java\.util\.concurrent\..*)\$(Nonfair|Fair)?Sync$/, '$1'))}@${lock.value}`;
}
