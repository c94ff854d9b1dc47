import { ifGone } from '../../jdwp/errors';
import type { Location } from '../../jdwp/ids';
import { Deferred } from '../../util/async';
import { RequestGroup } from '../../vm/events/eventRequests';
import type { HeldThread } from '../../vm/threads/frame';
import type { Hold } from '../../vm/threads/suspensions';
import { codeOf } from '../../vm/types/methodMirror';
import type { MethodInfo } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import { callerOf, returnsOf } from '../stepping/resumePoints';
import type { Redefinitions } from '../redefinition/redefinitions';

/**
 * A hot method is nearly always on some stack, and a frame that runs it as it is rewritten would miss its breakpoints.
 * This holds each thread as it comes back to the method's caller, where it has let go of the method's monitor too.
 */
export class Gate {
  private readonly requests = new RequestGroup(this.vm.requests);
  private readonly holds: Hold[] = [];
  private readonly first = new Deferred();
  /** Resolves when a thread is held, or the gate has been opened. */
  readonly reached = this.first.promise;

  constructor(
    private readonly vm: Vm,
    private readonly redefinitions: Redefinitions,
    private readonly methods: readonly MethodInfo[],
  ) {}

  get heldCount(): number {
    return this.holds.length;
  }

  close(): Promise<void> {
    // A redefinition drops the breakpoints, and whoever waits would do so for good.
    const unfollow = this.redefinitions.follow((types) => {
      if (this.methods.some(({ owner }) => types.includes(owner))) this.first.resolve();
      return Promise.resolve();
    });
    this.requests.adopt({ ready: Promise.resolve(), clear: unfollow });
    return this.redefinitions.between(async () => {
      const returns = await Promise.all(this.methods.map((method) => returnsOf(codeOf(method))));
      await Promise.all(returns.flat().map((location) => this.breakAtReturn(location)));
    });
  }

  open(): void {
    this.requests.clear();
    this.first.resolve();
    for (const hold of this.holds.splice(0)) hold.release();
  }

  private breakAtReturn(location: Location): Promise<void> {
    return this.requests.add({
      kind: 'breakpoint',
      modifiers: [{ kind: 'locationOnly', location }],
      handle: (_, thread) => this.meetInCaller(thread).catch(ifGone),
    });
  }

  private async meetInCaller(thread: HeldThread): Promise<void> {
    const [top, ...below] = await thread.affordableFrames();
    const isInside = below.some(({ method }) => this.methods.some(({ id }) => id === method.id));
    if (!top || isInside) return;
    const meeting = this.requests.subgroup();
    const handle = (): void => {
      if (!meeting.isCleared) this.holds.push(this.vm.suspensions.hold(thread.id));
      meeting.clear();
      this.first.resolve();
    };
    const places = (await callerOf(top)).map((location) => ({ kind: 'locationOnly', location }) as const);
    const onlyThread = { kind: 'threadOnly', thread: thread.id } as const;
    await Promise.all(
      places.map((place) => meeting.add({ kind: 'breakpoint', modifiers: [place, onlyThread], handle })),
    );
  }
}
