package jvmdebug.agent;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/** Breakpoints mean nothing to code that runs for the debugger: a probe's, or a call that comes over the link. */
public final class Guard {

  /** Counts each entry and each exit, so it is odd inside. The second element is the count that {@link #stalled} last saw. */
  private static final ThreadLocal<long[]> PASSAGES = new ThreadLocal<>();
  private static final Map<Thread, long[]> ALL = Collections.synchronizedMap(new WeakHashMap<>());
  /** The threads that the debugger is making calls on. It writes both. */
  static final Thread[] CALLERS = new Thread[256];
  static volatile int callersLength;

  private Guard() {}

  /** Null if the thread is working for the debugger already. Otherwise the caller must add one to the first element. */
  public static long[] enter() {
    long[] passages = PASSAGES.get();
    if (passages == null) {
      PASSAGES.set((passages = new long[2]));
      ALL.put(Thread.currentThread(), passages);
    }
    if ((passages[0] & 1) != 0 || isCaller()) return null;
    passages[0]++;
    return passages;
  }

  static boolean isInside() {
    long[] passages = PASSAGES.get();
    return (passages != null && (passages[0] & 1) != 0) || isCaller();
  }

  /** The threads that have been in one and the same probe since this was last called. */
  static Thread[] stalled() {
    List<Thread> found = new ArrayList<>();
    synchronized (ALL) {
      for (Map.Entry<Thread, long[]> each : ALL.entrySet()) {
        long[] passages = each.getValue();
        long now = passages[0];
        if ((now & 1) != 0 && now == passages[1]) found.add(each.getKey());
        passages[1] = now;
      }
    }
    return found.toArray(new Thread[0]);
  }

  private static boolean isCaller() {
    for (int at = callersLength - 1; at >= 0; at--) if (CALLERS[at] == Thread.currentThread()) return true;
    return false;
  }
}
