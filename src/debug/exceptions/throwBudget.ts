/** The share of the time for which threads may be held once a burst is used up. */
const SHARE = 0.02;
const PAUSE_MS = 5000;
/** The first look at a class's code is slow, and says nothing about how often it throws. */
const FREE_LOOKS = 10;

/**
 * Judging a caught exception holds its thread for a round trip or two. This tells when a class throws so often that
 * the program would notice, and for how long to stop looking at its throws.
 */
export class ThrowBudget {
  private readonly looks = new Map<string, number>();
  private spent = 0;
  private lastCharge = 0;

  constructor(private readonly burstMs: number) {}

  /** Returns the milliseconds for which the class should be ignored, if any. */
  charge(className: string, ms: number, now: number): number {
    const looks = (this.looks.get(className) ?? 0) + 1;
    this.looks.set(className, looks);
    if (looks <= FREE_LOOKS) return 0;
    this.spent = Math.max(0, this.spent - (now - this.lastCharge) * SHARE) + ms;
    this.lastCharge = now;
    return this.spent > this.burstMs ? PAUSE_MS : 0;
  }
}
