import { ThreadReference } from '../../jdwp/commands/threads';
import { orElse, orMissing } from '../../jdwp/errors';
import type { Location } from '../../jdwp/ids';
import type { HeldThread } from '../threads/frame';
import { PAST_STACK_END } from '../threads/suspendedThread';
import type { Vm } from '../vm';

const FRAMES = 8;
const LOCK_CODE = /^java\.util\.concurrent\.locks\.(?!LockSupport\.)/;

/**
 * Where a thread is, in a call of the debugger's that an event has halted. An exception inside the JDK's locks would
 * leave a waiter in their queue, and the program would hang on it later. Only their `tryAcquire` is guarded.
 */
export async function placeForThrow({ vm, id: thread }: HeldThread): Promise<'outside locks' | 'guarded' | 'unsafe'> {
  const read = (count: number): Promise<readonly { location: Location }[]> =>
    vm.agent.send(ThreadReference.Frames, { thread, start: 0, count });
  const frames = (await read(FRAMES).catch(orElse(undefined, ...PAST_STACK_END))) ?? (await read(-1));
  const places = await Promise.all(
    frames.map(async ({ location }) => {
      const method = vm.types.methodAt(location);
      const [className, info] = await Promise.all([method.owner.name(), method.info()]);
      return `${className}.${info?.name}`;
    }),
  );
  if (!places.some((place) => LOCK_CODE.test(place))) return 'outside locks';
  const isAboutToTry = frames[0]?.location.index === 0 && /\.tryAcquire(Shared)?$/.test(places[0] ?? '');
  return isAboutToTry && /\.acquire\w*$|\.doAcquire/.test(places[1] ?? '') ? 'guarded' : 'unsafe';
}

export interface CallSample {
  /** A class whose initializer is ended by an exception stays unusable, for the program too. */
  readonly isInitializing: boolean;
  /** Where the call is, if that instruction jumps to itself. */
  readonly emptyLoop?: Location;
}

/** What a call of the debugger's is doing now. */
export async function sampleCall(vm: Vm, thread: HeldThread): Promise<CallSample> {
  const { id } = thread;
  const read = (): Promise<[Location[], number]> =>
    Promise.all([vm.threads.stack(id), vm.agent.send(ThreadReference.FrameCount, id)]);
  const [[stack, depth], below] = await Promise.all([
    vm.suspensions.whileStill(id, read).catch(orMissing([[], 0] as const)),
    thread.frameCount(),
  ]);
  const locations = stack.slice(0, Math.max(0, depth - below));
  const methods = new Set(locations.map((location) => vm.types.methodAt(location)));
  const [top] = locations;
  const [infos, code] = await Promise.all([
    Promise.all([...methods].map((method) => method.info())),
    top && vm.types.methodAt(top).instructions(),
  ]);
  const isEmptyLoop = code?.some(({ index, targets }) => index === top?.index && targets.includes(index));
  return { isInitializing: infos.some((info) => info?.name === '<clinit>'), emptyLoop: isEmptyLoop ? top : undefined };
}
