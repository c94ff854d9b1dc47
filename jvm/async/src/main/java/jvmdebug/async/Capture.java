package jvmdebug.async;

import java.util.Arrays;

/** The hops that led to a task. It is made of text alone, and so keeps nothing of the program's alive. */
final class Capture {

  static final int MAX_HOPS = 10;

  static final Capture NONE = new Capture(new Object[0], 0, 0);
  static final Capture SKIPPED = new Capture(new Object[] { new Trace("skipped", 0, 0), null }, 0, 0);
  static final Capture AMBIGUOUS = new Capture(new Object[] { new Trace("ambiguous", 0, 0), null }, 0, 0);

  /** A trace and a thread's name for each hop, the latest first. The debugger reads an array in one command. */
  final Object[] hops;
  /** How many hops are missing before the last, which is where it all began. */
  final long omitted;
  /** The id of the latest hop's thread. */
  final long thread;

  private Capture(Object[] hops, long omitted, long thread) {
    this.hops = hops;
    this.omitted = omitted;
    this.thread = thread;
  }

  /** For a task that the current thread schedules while it works for this capture. */
  Capture then(Trace trace, long threadId) {
    boolean isFull = hops.length == 2 * MAX_HOPS;
    Object[] longer = new Object[isFull ? hops.length : hops.length + 2];
    String name = Thread.currentThread().getName();
    longer[0] = trace;
    longer[1] = name.isEmpty() ? "#" + threadId : name;
    System.arraycopy(hops, 0, longer, 2, longer.length - 2);
    if (isFull) System.arraycopy(hops, hops.length - 2, longer, hops.length - 2, 2);
    return new Capture(longer, isFull ? omitted + 1 : omitted, threadId);
  }

  /** For one object that waits for two runs. They need not be told apart if they would look the same. */
  Capture or(Capture other) {
    if (this == SKIPPED || other == SKIPPED) return SKIPPED;
    return omitted == other.omitted && Arrays.equals(hops, other.hops) ? this : AMBIGUOUS;
  }
}
