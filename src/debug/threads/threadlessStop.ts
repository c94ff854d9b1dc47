import { ANY_TYPE, NULL_ID, type MethodId, type ThreadId } from '../../jdwp/ids';
import { UserError } from '../../util/errors';
import type { Frame } from '../../vm/threads/frame';
import { StackedThread } from '../../vm/threads/stackedThread';
import type { Vm } from '../../vm/vm';
import { Stop } from './stop';

class NoThread extends StackedThread {
  override checkHeld(): void {
    throw needsThread();
  }

  override frame(): Promise<Frame> {
    return Promise.reject(needsThread());
  }
}

function needsThread(): UserError {
  return new UserError('This needs a stopped thread. Pause the program, and ask for the object again.');
}

const stops = new WeakMap<Vm, { stop: Stop; frame: Frame }>();

/** Owns what is shown while no thread is stopped. Reading fields needs no thread, and running code is refused. */
export function threadlessStopOf(vm: Vm): { stop: Stop; frame: Frame } {
  const known = stops.get(vm);
  if (known) return known;
  const thread = new NoThread(vm, NULL_ID as ThreadId, vm.suspensions.whileStill);
  const stop = Stop.unheld(thread, undefined, vm.pins);
  const frame = thread.foundAt({ typeTag: 0, type: ANY_TYPE, method: 0n as MethodId, index: -1 });
  void vm.closed.then(() => stop.end());
  stops.set(vm, { stop, frame });
  return { stop, frame };
}
