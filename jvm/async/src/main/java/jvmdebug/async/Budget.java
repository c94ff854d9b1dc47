package jvmdebug.async;

import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds the time that goes into captures. When it is used up, the sorts of task that are busy are paused, and the rare
 * ones go on. Costs are reckoned and not measured, since the debugger may stop a thread in the middle of a capture.
 */
final class Budget {

  static final long ENTRY_NS = 500;
  static final long WALK_NS = 2000;
  static final long WALKED_FRAME_NS = 60;
  static final long NAMED_FRAME_NS = 800;

  /** Captures get one part in so many of one processor's time. */
  private static final long SHARE = 25;
  /** What can be saved up for a burst. */
  private static final long BURST_NS = 25_000_000;
  /** A sort is busy from so many captures in a window of 2^27 ns. */
  private static final int BUSY_CAPTURES = 16;
  private static final int WINDOW_BITS = 27;
  private static final int SORTS = 1024;

  private static final int UNSEEN = 0;
  private static final int SEEN = -1;
  private static final int SKIPPED = -2;

  /** The debugger counts this up to end all pauses. Looking at a clock would cost a paused task too much. */
  static volatile int round = 1;

  /** One of the three constants, or the round in which the sort was last paused. */
  private final AtomicIntegerArray states = new AtomicIntegerArray(SORTS);
  /** Races in these two only blur what counts as busy. */
  private final int[] windows = new int[SORTS];
  private final int[] counts = new int[SORTS];
  /** When all that has been spent will have been earned. */
  private final AtomicLong paidAt = new AtomicLong(System.nanoTime() - BURST_NS * SHARE);

  /** By its class, without holding that. Classes that collide share their pauses. */
  static int sortOf(Object task) {
    return System.identityHashCode(task.getClass()) & (SORTS - 1);
  }

  boolean isPaused(int sort) {
    return states.get(sort) == round;
  }

  boolean hasSeen(int sort) {
    return states.get(sort) != UNSEEN;
  }

  boolean hasSkipped(int sort) {
    int state = states.get(sort);
    return state != UNSEEN && state != SEEN;
  }

  void noteSkipped(int sort) {
    states.compareAndSet(sort, SEEN, SKIPPED);
  }

  /** A capture is being made. It may be its sort's last for a while. */
  void admit(int sort) {
    if (!hasSeen(sort)) states.compareAndSet(sort, UNSEEN, SEEN);
    long now = System.nanoTime();
    int window = (int) (now >> WINDOW_BITS);
    if (windows[sort] != window) counts[sort] = 0;
    windows[sort] = window;
    if (++counts[sort] < BUSY_CAPTURES || paidAt.get() - now <= 0) return;
    states.set(sort, round);
    Pause.begun();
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
