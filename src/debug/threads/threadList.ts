import { escapeUnprintable } from '../../java/literals';
import { ThreadStatus } from '../../jdwp/constants';
import { ifGone } from '../../jdwp/errors';
import type { Modifier } from '../../jdwp/events';
import type { ThreadId } from '../../jdwp/ids';
import type { Vm } from '../../vm/vm';
import type { DebugListener } from '../context';
import type { Stops } from './stops';

const STATES = ['ended', 'running', 'sleeping', 'blocked', 'waiting'];
export const JDK_GROUPS = ['system', 'InnocuousThreadGroup'];

export interface ThreadSummary {
  readonly id: ThreadId;
  readonly name: string;
  readonly state: string;
  readonly group: string;
  readonly isVirtual: boolean;
}

/** The threads to show: all platform threads, and the virtual ones that have stopped and are still alive. */
export class ThreadList {
  private readonly seenStopped = new Set<ThreadId>();
  private lastListed: readonly ThreadId[] = [];
  private ahead: { list: Promise<ThreadSummary[]>; isFresh: () => boolean } | undefined;
  private isWanted = true;

  constructor(
    private readonly vm: Pick<Vm, 'agent' | 'threads' | 'heap' | 'requests'>,
    private readonly stops: Stops,
    listener: DebugListener,
    onEnd: (thread: ThreadId) => void,
  ) {
    vm.threads.prepareSummaries().catch(ifGone);
    // A program may start millions of virtual threads.
    const modifiers: Modifier[] = vm.agent.has('virtualThreads') ? [{ kind: 'platformThreadsOnly' }] : [];
    for (const kind of ['threadStart', 'threadDeath'] as const) {
      const observe = ({ thread }: { thread: ThreadId }): void => {
        if (vm.threads.own.has(thread)) return;
        this.ahead = undefined;
        if (kind === 'threadDeath') onEnd(thread);
        listener.thread(thread, kind === 'threadStart' ? 'started' : 'exited');
      };
      vm.requests.add({ kind, modifiers, duringCalls: true, observe }).ready.catch(ifGone);
    }
  }

  /** The application's threads come first, since an editor's Pause button takes the first. */
  list(): Promise<ThreadSummary[]> {
    const { ahead } = this;
    this.ahead = undefined;
    this.isWanted = true;
    return ahead?.isFresh() ? ahead.list : this.read();
  }

  /** Only for an editor that asked after the last stop, and only once for a burst of stops. */
  readAhead(): void {
    if (!this.isWanted) return void (this.ahead = undefined);
    this.isWanted = false;
    // The agent works in order, and this is the longest part of a stop, so it goes last.
    this.ahead = { list: new Promise(setImmediate).then(() => this.read()), isFresh: this.vm.heap.freshness() };
    this.ahead.list.catch(ifGone);
  }

  private async read(): Promise<ThreadSummary[]> {
    const { threads } = this.vm;
    // Most threads of the last list are still there, and asking about them at once saves a round trip.
    const asking = threads.all();
    const early = new Map(this.lastListed.map((id) => [id, this.describe(id).catch(ifGone)]));
    const listed = new Set((this.lastListed = await asking));
    for (const { thread } of this.stops.all) this.seenStopped.add(thread.id);
    const all = await Promise.all(
      [...new Set([...listed, ...this.seenStopped])].map((id) => early.get(id) ?? this.describe(id).catch(ifGone)),
    );
    const alive = all
      .filter((each) => each !== undefined)
      .filter(({ id, state }) => state !== STATES[ThreadStatus.zombie] || this.stops.isStopped(id));
    this.seenStopped.clear();
    for (const { id } of alive) if (!listed.has(id)) this.seenStopped.add(id);
    const rank = ({ name, group }: ThreadSummary): number =>
      name === 'main' ? 0 : JDK_GROUPS.includes(group) || name === 'DestroyJavaVM' ? 2 : 1;
    return alive.sort((a, b) => rank(a) - rank(b));
  }

  private async describe(id: ThreadId): Promise<ThreadSummary> {
    const { threads } = this.vm;
    const [isVirtual, { name, status, group }] = await Promise.all([threads.isVirtual(id), threads.summary(id)]);
    const state = STATES[status] ?? 'new';
    return { id, name: escapeUnprintable(name), state, group: escapeUnprintable(group), isVirtual };
  }
}
