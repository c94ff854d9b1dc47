// What a call of the debugger's is doing, and what may be done to it there.
import { isInvoke, isReturn, mayThrow, type Instruction } from '../../java/classfile/bytecode';
import { JDK_PACKAGES } from '../../java/descriptors';
import { ThreadReference } from '../../jdwp/commands/threads';
import { orMissing } from '../../jdwp/errors';
import type { Location } from '../../jdwp/ids';
import type { HeldThread } from '../threads/frame';
import type { Vm } from '../vm';
import type { Call } from './calls';
import { OBJECT_WAIT, PARK } from './lockWaits';
import { placeName } from './placeName';

const CONCURRENT = /^java\.util\.concurrent\./;
const LOCK_CODE = /^java\.util\.concurrent\.locks\.(?!LockSupport\.)/;
const PARKING = /\.Unsafe\.park$|\.LockSupport\.|^java\.lang\./;
const SLEEP = /^java\.lang\.(Virtual)?Thread\.sleep/;
const DEAF_TO_INTERRUPTS =
  /Uninterruptibl|\.(join|quietlyJoin|invoke|lock|readLock|writeLock|a(rriveAndA)?waitAdvance)$|Synchronizer\.acquireShared$/;
const TAKES_LOCK = /^(lock|lockInterruptibly|tryLock|fullyLock|acquire\w*)$/;
const QUEUEING = /^java\.util\.concurrent\.locks\.[\w$]+\.(acquire|doAcquire|await)/;
const ABOUT_THREAD = /^java\.lang\.Thread(Local)?\.|^java\.util\.concurrent\.locks\.[\w$]+\.(is|get|has)/;
const LOCK_FRAMES = 12;

interface CallFrame {
  readonly location: Location;
  readonly place: string;
}

/**
 * Whether the thread stopped while it had a place in a lock's queue. A call could then queue behind that place, or use
 * up the permit that is to wake the thread, unless it only asks about the thread itself.
 */
export async function mayUpsetQueue(vm: Vm, thread: HeldThread, { method }: Call): Promise<boolean> {
  if (!/^(java|jdk|sun)\./.test(await (await thread.frame(0)).method.owner.name())) return false;
  const frames = await thread.frames(0, LOCK_FRAMES);
  const places = await Promise.all(frames.map(({ location }) => placeName(vm, location)));
  return (
    places.some((place) => QUEUEING.test(place)) && !ABOUT_THREAD.test(`${await method.owner.name()}.${method.name}`)
  );
}

export class CallSample {
  /** `frames` are the call's own, from the top. There are none if it has just ended. */
  private constructor(
    private readonly vm: Vm,
    readonly frames: readonly CallFrame[],
  ) {}

  static async of(vm: Vm, thread: HeldThread): Promise<CallSample> {
    const { id } = thread;
    const read = (): Promise<[Location[], number]> =>
      Promise.all([vm.threads.stack(id), vm.agent.send(ThreadReference.FrameCount, id)]);
    const [[stack, depth], below] = await Promise.all([
      vm.suspensions.whileStill(id, read).catch(orMissing([[], 0] as const)),
      thread.frameCount(),
    ]);
    const own = stack.slice(0, Math.max(0, depth - below));
    return new CallSample(
      vm,
      await Promise.all(own.map(async (location) => ({ location, place: await placeName(vm, location) }))),
    );
  }

  /** A class whose initializer is ended by an exception stays unusable, for the program too. */
  get mayBeEnded(): boolean {
    return this.frames.length > 0 && !this.frames.some(({ place }) => place.endsWith('.<clinit>'));
  }

  get wait(): 'sleep' | 'notify' | 'park' | undefined {
    const top = this.frames[0]?.place ?? '';
    if (OBJECT_WAIT.test(top)) return 'notify';
    if (!PARK.test(top)) return SLEEP.test(top) ? 'sleep' : undefined;
    return this.leading(PARKING).some((place) => SLEEP.test(place)) ? 'sleep' : 'park';
  }

  get waitsWithoutLimit(): boolean {
    if (this.wait !== 'park') return this.wait === 'notify';
    return !this.leading(PARKING).some((place) => /\.LockSupport\.park(Nanos|Until)$/.test(place));
  }

  /** Whether it is in a wait that takes an interrupt, and throws for it. Any other would keep it for later. */
  get isInterruptible(): boolean {
    if (this.wait !== 'park') return this.wait !== undefined;
    const waiting = this.leading(PARKING, CONCURRENT).filter((place) => !PARKING.test(place));
    return waiting.length > 0 && !waiting.some((place) => DEAF_TO_INTERRUPTS.test(place));
  }

  /** An exception inside the JDK's locks would leave a waiter in their queue, and the program would hang on it later. */
  get isInLock(): boolean {
    return this.frames.slice(0, LOCK_FRAMES).some(({ place }) => LOCK_CODE.test(place));
  }

  /** Throwing out of a condition's wait would leave its caller without the lock. */
  get isInCondition(): boolean {
    return this.leading(PARKING, CONCURRENT).some((place) => place.includes('$ConditionObject.'));
  }

  get isSafeToThrow(): boolean {
    if (!this.isInLock) return !CONCURRENT.test(this.frames[0]?.place ?? '');
    return this.wait === 'park' && this.vm.agent.has('guardedLockWaits') && !this.isInCondition;
  }

  /** Whether the same code has called the lock as in an earlier sample. */
  hasSameCallers(earlier: CallSample): boolean {
    const key = ({ callers }: CallSample): string =>
      callers.map(({ place, location }) => place + location.index).join();
    return key(this) === key(earlier);
  }

  async topInstruction(): Promise<Instruction | undefined> {
    const location = this.frames[0]?.location;
    return location && (await this.codeAt(location)).find(({ index }) => index === location.index);
  }

  /** An instruction that can throw can also load a class, and both are events. */
  async mayBeCausingEvent(): Promise<boolean> {
    const [location, top] = [this.frames[0]?.location, await this.topInstruction()];
    if (!location || !top || location.index === 0 || this.vm.requests.mayReportIn(location)) return true;
    if (top.name !== 'getstatic') return mayThrow(top);
    const type = this.vm.types.mirror(location);
    const [pool, name] = await Promise.all([type.constantPool(), type.name()]);
    return pool?.member(top.constant ?? 0).className !== name;
  }

  /** One of its methods has no way out but an exception from elsewhere, so there is no end to wait for. */
  async neverReturns(): Promise<boolean> {
    const codes = new Set(await Promise.all(this.frames.map(({ location }) => this.codeAt(location))));
    return [...codes].some((code) => code.length > 0 && !code.some((each) => isReturn(each) || each.name === 'athrow'));
  }

  /** Whether one of its methods may have taken a lock or written a field before it came to the lock that it waits for. */
  async mayHaveBegun(): Promise<boolean> {
    const begun = this.callers.map(async ({ location, place }) => {
      const [code, pool] = await Promise.all([this.codeAt(location), this.vm.types.mirror(location).constantPool()]);
      const isJdk = JDK_PACKAGES.some((prefix) => place.startsWith(prefix));
      const begins = (each: Instruction): boolean =>
        isInvoke(each)
          ? !pool || TAKES_LOCK.test(pool.member(each.constant ?? 0).name)
          : !isJdk && /^put/.test(each.name);
      return code.some((each) => each.index < location.index && begins(each));
    });
    return (await Promise.all(begun)).includes(true);
  }

  /** The frames beneath the lock's own. */
  private get callers(): readonly CallFrame[] {
    return this.frames.slice(this.leading(PARKING, LOCK_CODE).length);
  }

  private codeAt(location: Location): Promise<readonly Instruction[]> {
    return this.vm.types.methodAt(location).instructions();
  }

  /** The places from the top on that are of these kinds. */
  private leading(...kinds: RegExp[]): string[] {
    const end = this.frames.findIndex(({ place }) => !kinds.some((kind) => kind.test(place)));
    return this.frames.slice(0, end < 0 ? undefined : end).map(({ place }) => place);
  }
}
