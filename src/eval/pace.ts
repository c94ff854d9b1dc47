const STEPS_BETWEEN_BREATHS = 2000;

/** Awaited at each node of a tree. It keeps deep trees off the stack, and lets a cancel into work that needs no I/O. */
export class Pace {
  private steps = 0;

  constructor(private readonly signal: AbortSignal) {}

  async step(): Promise<void> {
    if (++this.steps % STEPS_BETWEEN_BREATHS === 0) await new Promise(setImmediate);
    this.signal.throwIfAborted();
  }
}
