import { orMissing } from '../../jdwp/errors';
import type { ThreadId } from '../../jdwp/ids';
import { asObject } from '../../jdwp/values';
import { filterAsync, lazy } from '../../util/async';
import type { Vm } from '../../vm/vm';
import type { DebugListener } from '../context';
import type { Stops } from './stops';

/** A virtual thread that stops at an event keeps its carrier. Once all carriers are kept, no other can run. */
export class Carriers {
  /** Those that the user was told of. It is not said again while one of them is still being looked at. */
  private told: readonly ThreadId[] = [];

  constructor(
    private readonly vm: Vm,
    private readonly stops: Stops,
    private readonly listener: DebugListener,
  ) {}

  /** The stopped virtual threads that hold a carrier. */
  holders(): Promise<ThreadId[]> {
    const atEvents = this.stops.all.filter(({ thread }) => thread.isAtEvent).map(({ thread }) => thread.id);
    return filterAsync(atEvents, (id) => this.vm.threads.isVirtual(id));
  }

  async afterStop(id: ThreadId, wasStepping: boolean): Promise<void> {
    const { stops } = this;
    this.told = this.told.filter((each) => (each === id ? wasStepping : stops.isStopped(each)));
    if (stops.isAllStopped || !(await this.vm.threads.isVirtual(id))) return;
    const [holders, carriers] = await Promise.all([this.holders(), this.count()]);
    if (holders.length < carriers) return;
    const isNews = this.told.length === 0;
    this.told = holders;
    if (!isNews) return;
    const who =
      holders.length === 1
        ? 'A stopped virtual thread holds the only carrier thread'
        : `${holders.length} stopped virtual threads hold all the carrier threads`;
    this.listener.carriersHeld(
      holders,
      `${who}, so no other virtual thread can run. For more carriers, add -Djdk.virtualThreadScheduler.parallelism=${carriers * 4} to the JVM's options.`,
    );
  }

  /** Infinite where the scheduler is not the one that is known. */
  private async count(): Promise<number> {
    const pool = await this.scheduler();
    const parallelism = pool && (await this.vm.heap.namedField(pool, 'parallelism').catch(orMissing(undefined)));
    return Number(parallelism?.value ?? Infinity);
  }

  private readonly scheduler = lazy(async () => {
    const [type] = await this.vm.types.named('Ljava/lang/VirtualThread;');
    const field = (await type?.fields())?.find(({ name }) => name === 'DEFAULT_SCHEDULER');
    return field && asObject(await this.vm.heap.field(undefined, field));
  });
}
