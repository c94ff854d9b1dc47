package jvmdebug.async;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds the time that goes into captures. When it is used up, the sorts of task that are busy are paused, and the rare
 * ones go on. Costs are reckoned and not measured, since the debugger may stop a thread in the middle of a capture.
 */
final class Budget {

  static final long ENTRY_NS = 1000;
  static final long WALK_NS = 3000;
  static final long WALKED_FRAME_NS = 60;
  static final long NAMED_FRAME_NS = 800;

  /** Captures get one part in so many of one processor's time. */
  private static final long SHARE = 30;
  /** What can be saved up for a burst. */
  private static final long BURST_NS = 20_000_000;
  /** A sort is busy from so many captures in a window of 2^27 ns. */
  private static final int BUSY_CAPTURES = 16;
  private static final int WINDOW_BITS = 27;

  /** The debugger counts this up to end all pauses. Looking at a clock would cost a paused task too much. */
  static volatile int round = 1;

  /** When all that has been spent will have been earned. */
  private final AtomicLong paidAt = new AtomicLong(System.nanoTime() - BURST_NS * SHARE);

  /** A capture is being made. It may be its sort's last for a while. */
  void admit(Sort sort) {
    long now = System.nanoTime();
    int window = (int) (now >> WINDOW_BITS);
    if (sort.window != window) sort.capturesInWindow = 0;
    sort.window = window;
    if (++sort.capturesInWindow >= BUSY_CAPTURES && paidAt.get() - now > 0) sort.pause();
  }

  void spend(long nanos) {
    long now = System.nanoTime();
    long most = BURST_NS * SHARE;
    for (;;) {
      long before = paidAt.get();
      long debt = Math.min(Math.max(before - now, -most) + nanos * SHARE, most);
      if (paidAt.compareAndSet(before, now + debt)) return;
    }
  }
}
