import { ANY_TYPE } from '../../jdwp/ids';
import type { EventRequest } from '../../vm/eventRequests';
import type { Vm } from '../../vm/vm';

/** The agent counts this many throws by itself before it reports. */
const BATCH = 250;
/** While any exception is asked for, a throw takes about 8 µs longer. Throws closer together than this feel that. */
const STORM_GAP_MS = 0.1;
const BATCHES_TO_STORM = 8;
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [100, 1000];

/** Tells when a program throws so often that merely asking for exceptions slows it down, and when to ask again. */
export class StormWatch {
  private request: EventRequest | undefined;
  private timer: NodeJS.Timeout | undefined;
  private quickBatches = 0;
  private pauseMs = FIRST_PAUSE_MS;

  constructor(
    private readonly vm: Vm,
    private readonly onChange: (isStorm: boolean) => void,
  ) {
    this.count();
  }

  end(): void {
    clearTimeout(this.timer);
    this.request?.clear();
  }

  private count(): void {
    const since = performance.now();
    this.request = this.vm.requests.add({
      kind: 'exception',
      modifiers: [
        { kind: 'exceptionOnly', type: ANY_TYPE, caught: true, uncaught: false },
        { kind: 'count', count: BATCH },
      ],
      duringCalls: true,
      observe: () => this.counted(performance.now() - since - this.vm.agent.roundTripMs),
    });
  }

  private counted(ms: number): void {
    this.request?.clear();
    if (ms > BATCH * STORM_GAP_MS) [this.quickBatches, this.pauseMs] = [0, FIRST_PAUSE_MS];
    else this.quickBatches += this.vm.agent.isFar ? BATCHES_TO_STORM / 2 : 1;
    if (this.quickBatches < BATCHES_TO_STORM) return this.count();

    this.onChange(true);
    const calm = (): void => {
      this.onChange(false);
      this.count();
    };
    // Each look at whether the storm goes on slows the program for a round trip.
    this.timer = setTimeout(calm, this.pauseMs + 20 * this.vm.agent.roundTripMs).unref();
    this.pauseMs = Math.min(this.pauseMs * 2, LONGEST_PAUSE_MS);
  }
}
