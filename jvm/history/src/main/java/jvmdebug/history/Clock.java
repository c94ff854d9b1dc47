package jvmdebug.history;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Orders the threads' events. A thread writes to the heap only under an odd stamp of its own, which it keeps until another
 * thread does something. So a thread that runs alone, and threads that only compute, never write to the clock.
 */
final class Clock {

  static final AtomicLong NOW = new AtomicLong();

  private Clock() {}

  /** A stamp after all writes so far, and before all that follow. */
  static long join() {
    long now = NOW.get();
    if ((now & 1) == 0) return now;
    NOW.compareAndSet(now, now + 1);
    return now + 1;
  }

  static long claim() {
    while (true) {
      long now = NOW.get();
      if (NOW.compareAndSet(now, (now + 1) | 1)) return (now + 1) | 1;
    }
  }
}
