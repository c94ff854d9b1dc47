import type { Agent } from '../../vm/agent';

/** Loading the agent and rewriting a class cost about as much as this many hits. A far link makes a hit far dearer. */
const HOT = { near: { hits: 200, withinMs: 10_000 }, far: { hits: 12, withinMs: 60_000 } };

/** Tells when something has happened so often of late that it is worth the target's doing it. */
export class Heat {
  private hits = 0;
  private since = 0;
  private factor: number;

  /** `share` is how much of the whole cost is still to be paid. */
  constructor(
    private readonly agent: Agent,
    share = 1,
  ) {
    this.factor = share;
  }

  /** True once for each time that it has become hot. The next time takes longer. */
  add(): boolean {
    const { hits, withinMs } = this.agent.isFar ? HOT.far : HOT.near;
    const now = performance.now();
    if (this.hits === 0 || now - this.since > withinMs * Math.max(1, this.factor)) [this.hits, this.since] = [0, now];
    if (++this.hits < hits * this.factor) return false;
    this.hits = 0;
    this.factor *= 2;
    return true;
  }
}
