import type { FrameId, ThreadId } from '../../jdwp/ids';

const MAX_THREADS = 1000;
const DEPTH_BITS = 16n;

/**
 * HotSpot's frame id is the depth plus, in the higher bits, the number of times that the thread has been resumed.
 * Guessing it saves the round trip before a frame's variables. The agent checks the id, so a wrong guess only fails.
 */
export class FrameIdGuess {
  private readonly threads = new Map<ThreadId, { generation: bigint; wasRight: boolean }>();

  constructor(private readonly isHotSpot: boolean) {}

  resumed(thread: ThreadId): void {
    const known = this.threads.get(thread);
    if (known) known.generation++;
  }

  /** The top frame's id, and whether the last guess for the thread was right. */
  top(thread: ThreadId): { id: FrameId; wasRight: boolean } | undefined {
    const { generation = 0n, wasRight = false } = this.threads.get(thread) ?? {};
    return this.isHotSpot ? { id: (generation << DEPTH_BITS) as FrameId, wasRight } : undefined;
  }

  learn(thread: ThreadId, top: FrameId): void {
    if (top % (1n << DEPTH_BITS) !== 0n) return;
    const wasRight = this.top(thread)?.id === top;
    if (this.threads.size >= MAX_THREADS) this.threads.clear();
    this.threads.set(thread, { generation: top >> DEPTH_BITS, wasRight });
  }
}
