package jvmdebug.async;

import java.util.concurrent.atomic.AtomicInteger;

/** What is known of the tasks of one class, without holding the class. Those whose hashes collide share one. */
final class Sort {

  /**
   * For tasks that may be in a queue more than once, how many runs are waiting with no entry, and with one. A run of
   * the first kind would take the entry of another scheduling of the same object.
   */
  final AtomicInteger unrecorded = new AtomicInteger();
  final AtomicInteger recorded = new AtomicInteger();

  /** These reach the thread that runs a task along with the task. */
  boolean hasUncountedEntries;
  boolean hasSkipped;

  /** For {@link Budget}. Races in the last two only blur what counts as busy. */
  int pausedIn;
  int window;
  int capturesInWindow;

  boolean isPaused() {
    return pausedIn == Budget.round;
  }

  void pause() {
    hasSkipped = true;
    pausedIn = Budget.round;
    Pause.begun();
  }
}
