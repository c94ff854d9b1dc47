import { ANY_TYPE } from '../../jdwp/ids';
import { ignore } from '../../util/errors';
import { RequestGroup, type EventRequest } from '../../vm/events/eventRequests';
import type { Debuggee } from '../debuggee';
import { layTripwires } from './tripwires';

/** The agent counts this many throws by itself before it reports. */
const BATCH = 250;
/** While any exception is asked for, a throw takes about 8 µs longer. Throws closer together than this feel that. */
const STORM_GAP_MS = 0.1;
const BATCHES_TO_STORM = 8;
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [200, 1000];

/** Tells when a program throws so often that merely asking for exceptions slows it down, and when to ask again. */
export class StormWatch {
  private request: EventRequest | undefined;
  private tripwires: RequestGroup | undefined;
  private timer: NodeJS.Timeout | undefined;
  private quickBatches = 0;
  private pauseMs = FIRST_PAUSE_MS;
  private isOver = false;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly onChange: (isStorm: boolean) => Promise<void>,
  ) {
    this.count();
  }

  end(): void {
    this.isOver = true;
    clearTimeout(this.timer);
    this.request?.clear();
    this.tripwires?.clear();
  }

  private count(): void {
    const { requests, agent } = this.debuggee.vm;
    const since = performance.now();
    this.request?.clear();
    if (this.isOver) return;
    this.request = requests.add({
      kind: 'exception',
      modifiers: [
        { kind: 'exceptionOnly', type: ANY_TYPE, caught: true, uncaught: false },
        { kind: 'count', count: BATCH },
      ],
      duringCalls: true,
      observe: () => void this.counted(performance.now() - since - agent.roundTripMs).catch(ignore),
    });
  }

  private async counted(ms: number): Promise<void> {
    const { requests, agent } = this.debuggee.vm;
    const { request } = this;
    if (ms <= BATCH * STORM_GAP_MS) this.quickBatches += agent.isFar ? BATCHES_TO_STORM / 2 : 1;
    else {
      this.tripwires?.clear();
      [this.quickBatches, this.pauseMs, this.tripwires] = [0, FIRST_PAUSE_MS, undefined];
    }
    if (this.quickBatches < BATCHES_TO_STORM) return this.count();

    if (!this.tripwires)
      await layTripwires(this.debuggee, (this.tripwires = new RequestGroup(requests)), () => this.calm());
    // One of them may have tripped meanwhile.
    if (this.request !== request || this.isOver) return;
    request?.clear();
    // Each look at whether the storm goes on slows the program for a round trip.
    this.timer = setTimeout(() => void this.calm().catch(ignore), this.pauseMs + 20 * agent.roundTripMs).unref();
    this.pauseMs = Math.min(this.pauseMs * 2, LONGEST_PAUSE_MS);
    await this.onChange(true);
  }

  private async calm(): Promise<void> {
    clearTimeout(this.timer);
    this.count();
    if (!this.isOver) await this.onChange(false);
  }
}
