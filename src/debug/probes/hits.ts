import { ifGone } from '../../jdwp/errors';
import type { Location, ThreadId } from '../../jdwp/ids';
import { asObject } from '../../jdwp/values';
import { RequestGroup, type Verdict } from '../../vm/events/eventRequests';
import type { Frame, HeldThread } from '../../vm/threads/frame';
import { StackedThread } from '../../vm/threads/stackedThread';
import { codeOf } from '../../vm/types/methodMirror';
import type { MethodInfo } from '../../vm/types/typeMirror';
import type { RuntimeHost } from './host';
import { entranceAt, siteCallsIn, type Progress, type Site } from './site';

/** As the agent's `Probe` has them. */
const [JUDGED, LOGGED] = [1, 2];

export interface SiteOwner {
  readonly site: Site;
  judge(frame: Frame, progress: Progress): Promise<Verdict>;
  /** The thread waits in the probe, and has put a message in the buffer. */
  logged(): Promise<void>;
  /** The thread is paused in the probe, whose code has run out of time. */
  stalled(thread: HeldThread): Promise<void>;
}

interface Journey {
  readonly thread: ThreadId;
  readonly owner: SiteOwner;
  readonly progress: Progress;
  readonly requests: RequestGroup;
}

/**
 * A probe calls on the debugger from frames of its own. The thread is let out of them, and met by a breakpoint just
 * after the site. So it stops at an event in the program's frame, as it would with no probe.
 */
export class Hits {
  readonly owners = new Map<number, SiteOwner>();
  private readonly journeys = new Set<Journey>();

  constructor(private readonly host: RuntimeHost) {
    host.redefinitions.follow(async (types) => {
      const dropped = [...this.journeys].filter(({ owner }) => types.includes(owner.site.place.method.owner));
      await Promise.all(dropped.map((journey) => this.meet(journey).catch(ifGone)));
    });
  }

  listenIn(hit: MethodInfo): Promise<void> {
    this.host.vm.threads.probeTypes.add(hit.owner.id);
    return this.host.vm.requests.addOnEntry(hit, {
      duringCalls: true,
      handle: ({ location }, thread) => this.called(thread, location),
    }).ready;
  }

  private async called(thread: HeldThread, location: Location): Promise<void> {
    const { vm, expressions, redefinitions } = this.host;
    if (thread.isCalling) return;
    const frame = StackedThread.frameOfEvent(vm, thread.id, location, vm.suspensions.whileStill);
    const [id, stage, failure] = await Promise.all((await frame.variables()).map((each) => frame.get(each)));
    const owner = this.owners.get(Number(id?.value));
    if (!owner) return;
    if (stage?.value === LOGGED) return owner.logged();
    const exception = asObject(failure);
    const progress = exception
      ? await expressions.describe(exception)
      : stage?.value === JUDGED
        ? 'judged'
        : 'unjudged';
    const journey = { thread: thread.id, owner, progress, requests: new RequestGroup(vm.requests) } as const;
    await redefinitions.between(() => (this.journeys.add(journey), this.meet(journey)));
  }

  private async meet(journey: Journey): Promise<void> {
    const { thread, owner, progress, requests } = journey;
    const code = codeOf(owner.site.place.method);
    const sites = this.host.sites.get(code.holder) ?? [];
    const [call] = await siteCallsIn(code, [owner.site]);
    // Its method has been replaced, and the frame takes no breakpoints any more.
    if (!call) return void this.journeys.delete(journey);
    const { after } = await entranceAt(code, code.location(call.start), sites);
    await requests.add({
      kind: 'breakpoint',
      modifiers: [
        { kind: 'locationOnly', location: after },
        { kind: 'threadOnly', thread },
      ],
      handle: async (_, held) => {
        requests.clear();
        return this.journeys.delete(journey) ? owner.judge(await held.frame(0), progress) : undefined;
      },
    });
  }
}
