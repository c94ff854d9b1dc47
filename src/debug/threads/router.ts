import { isJdkClass, OBJECT, typeName } from '../../java/descriptors';
import { SuspendPolicy } from '../../jdwp/constants';
import { ifGone, isGone } from '../../jdwp/errors';
import type { EventSet, VmEvent } from '../../jdwp/events';
import type { ThreadId } from '../../jdwp/ids';
import { ended } from '../../util/async';
import { messageOf } from '../../util/errors';
import { unexpected } from '../../util/failures';
import type { Verdict } from '../../vm/events/eventRequests';
import type { StopCause } from '../../vm/events/stopCause';
import type { HeldThread } from '../../vm/threads/frame';
import type { Hold } from '../../vm/threads/suspensions';
import type { Vm } from '../../vm/vm';
import type { DebugListener } from '../context';
import type { Probes } from '../probes/probes';
import type { Stepper } from '../stepping/stepper';
import type { Stops } from './stops';

/** When causes coincide, the first of these names the stop. */
const PRECEDENCE: readonly StopCause['reason'][] = [
  'exception',
  'data breakpoint',
  'breakpoint',
  'function breakpoint',
  'instruction breakpoint',
  'entry',
  'restart',
  'step',
];

/** Takes each whole event set, asks every handler, and alone decides between stop and resume. */
export class Router {
  private freezingSets = 0;
  private readonly handling = new Set<Promise<unknown>>();
  /** While the program shuts down, nothing may stop it. */
  isMuted = false;

  /** `unasked` gets the events that no request caused, such as the VM's start. */
  constructor(
    private readonly vm: Vm,
    private readonly stops: Stops,
    private readonly listener: DebugListener,
    private readonly probes: Pick<Probes, 'mayCause' | 'flush'>,
    private readonly stepper: Pick<Stepper, 'beforeStop'>,
    private readonly unasked: (event: VmEvent, thread: HeldThread | undefined) => Promise<Verdict>,
  ) {}

  /** Sets are handled side by side, so that a slow condition on one thread holds up no other. */
  async route({ policy, events }: EventSet): Promise<void> {
    const thread = events.map(threadOf).find((id) => id !== undefined);
    const isInsideCall =
      thread !== undefined && (this.vm.suspensions.isCalling(thread) || this.vm.threads.own.has(thread));
    const wasLetRun =
      thread !== undefined && this.vm.suspensions.isFrozen && !this.vm.suspensions.isFrozenThread(thread);
    const hold = this.vm.suspensions.claim(policy, thread);
    if (policy === SuspendPolicy.all) this.freezingSets++;
    const awaited = this.vm.requests.awaited(events, thread);
    if (awaited) await awaited;
    const mayBeInProbe = hold && !isInsideCall && events.some((event) => this.mayComeFromProbe(event));
    const isOurs = isInsideCall || (mayBeInProbe ? await this.isInProbe(hold.thread, events) : false);
    const isInHook = mayBeInProbe === true && isOurs && (await this.isInHook(hold.thread, events));

    const verdicts = await Promise.all(
      events.map((event) =>
        this.dispatch(event, hold?.thread, isOurs, isInHook).catch((error: unknown) => this.report(error)),
      ),
    );
    const causes = verdicts.filter((verdict): verdict is StopCause => verdict !== undefined);
    const logged = causes.length > 0 || events.some(({ kind }) => kind === 'vmDeath') ? this.probes.flush() : undefined;
    if (logged) await logged.catch(unexpected);
    const judged = hold && !hold.isInsideCall && causes.length > 0 && this.stepper.beforeStop(hold.thread, causes);
    if (judged) await judged.catch(ifGone);
    this.decide(hold, causes, wasLetRun);
    if (policy === SuspendPolicy.all && --this.freezingSets === 0 && !this.stops.isAllStopped)
      this.vm.suspensions.thaw();
  }

  private mayComeFromProbe(event: VmEvent): boolean {
    if (this.isInProbeCode(event)) return true;
    return (
      (this.probes.mayCause(event) || this.mayComeFromHook(event)) && !this.vm.requests.specFor(event)?.duringCalls
    );
  }

  /** The recording's hooks call only the JDK. */
  private mayComeFromHook(event: VmEvent): boolean {
    const { types } = this.vm;
    if (!types.hasRecordedCode || !('location' in event) || event.location.type === 0n) return false;
    return isJdkClass(typeName(types.methodAt(event.location).holder.knownSignature ?? OBJECT));
  }

  private async isInHook(thread: HeldThread, events: readonly VmEvent[]): Promise<boolean> {
    if (!events.some((event) => this.vm.requests.specFor(event)?.inHooks)) return false;
    return this.vm.types.hasRecordedCode && Boolean((await thread.hookFrames().catch(ifGone))?.length);
  }

  private isInProbeCode(event: VmEvent): boolean {
    return 'location' in event && this.vm.threads.probeTypes.has(event.location.type);
  }

  /** Such a thread counts as paused, so that a pause meanwhile finds it in the program's frame. */
  private async isInProbe(thread: HeldThread, events: readonly VmEvent[]): Promise<boolean> {
    thread.isAtEvent = false;
    if (events.some((event) => this.isInProbeCode(event))) return true;
    thread.isAtEvent = !(await thread.probeFrames().catch(ifGone));
    return !thread.isAtEvent;
  }

  private async dispatch(
    event: VmEvent,
    thread: HeldThread | undefined,
    isInsideCall: boolean,
    isInHook: boolean,
  ): Promise<Verdict> {
    if (event.request === 0) return this.unasked(event, thread);
    const spec = this.vm.requests.specFor(event);
    const isForeign = isInsideCall && !(isInHook && spec?.inHooks);
    if (!spec || ((isForeign || this.isMuted) && !spec.duringCalls)) return undefined;
    if ('observe' in spec) return spec.observe(event);
    // The location of an event from before a redefinition may be in code that is no more.
    if (thread && 'location' in event && !isInsideCall && !this.vm.requests.isOutdated(event))
      thread.foundAt(event.location);
    const verdict = thread && spec.handle(event, thread);
    if (!(verdict instanceof Promise) || spec.duringCalls) return verdict;
    this.handling.add(verdict);
    return verdict.finally(() => this.handling.delete(verdict));
  }

  /** Resolves when no event of the program's is being judged. Only threads that stand still let that happen for sure. */
  async idle(): Promise<void> {
    while (this.handling.size > 0) await Promise.all([...this.handling].map(ended));
  }

  /** A thread that was being judged as all were stopped stays with them, unless it `wasLetRun` on its own. */
  private decide(hold: Hold | undefined, causes: StopCause[], wasLetRun: boolean): void {
    const [first] = causes.sort((a, b) => PRECEDENCE.indexOf(a.reason) - PRECEDENCE.indexOf(b.reason));
    if (!hold || !first || hold.isInsideCall || this.isMuted)
      return hold?.release(() => wasLetRun || this.vm.suspensions.rejoinFreeze(hold.thread.id));
    const ids = causes.flatMap((cause) => cause.breakpointIds ?? []);
    this.stops.begin(hold, {
      ...first,
      breakpointIds: ids.length > 0 ? [...new Set(ids)] : undefined,
      suspendAll: causes.some((cause) => cause.suspendAll),
      values: first.values ?? causes.find((cause) => cause.values !== undefined)?.values,
    });
  }

  private report(error: unknown): undefined {
    if (isGone(error)) return undefined;
    this.listener.message(`The debugger could not handle an event: ${messageOf(error)}`);
    return unexpected(error);
  }
}

function threadOf(event: VmEvent): ThreadId | undefined {
  return 'thread' in event ? event.thread : undefined;
}
