package jvmdebug.agent;

import java.util.concurrent.atomic.AtomicLong;

/** What all places of one breakpoint share. */
final class Rule {

  final int id;
  /** The first failure of a condition stops the thread, and later ones count as false. */
  volatile boolean hasFailed;
  /** Until the messages are too many, each is printed before the program's next line of output. */
  volatile boolean waitsForLog = true;
  private final AtomicLong hits;
  private final long first;
  private final long last;
  private final long every;

  /** The hits from {@code first} to {@code last} count, if their number is a multiple of {@code every}. With 0, all do. */
  Rule(int id, long hitsSoFar, long first, long last, long every) {
    this.id = id;
    this.hits = new AtomicLong(hitsSoFar);
    this.first = first;
    this.last = last;
    this.every = every;
  }

  boolean counts() {
    if (every == 0) return true;
    long number = hits.incrementAndGet();
    return number >= first && number <= last && (every == 1 || number % every == 0);
  }
}
