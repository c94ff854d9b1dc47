package jvmdebug.agent;

/** Breakpoints mean nothing to code that runs for the debugger: a probe's, or a call that comes over the link. */
public final class Guard {

  private static final ThreadLocal<boolean[]> IN_PROBE = new ThreadLocal<>();
  /** The threads that the debugger is making calls on. It writes both. */
  static final Thread[] CALLERS = new Thread[256];
  static volatile int callersLength;

  private Guard() {}

  /** Null if the thread is working for the debugger already. Otherwise the caller must set the element to false again. */
  public static boolean[] enter() {
    boolean[] isInside = IN_PROBE.get();
    if (isInside == null) IN_PROBE.set((isInside = new boolean[1]));
    if (isInside[0] || isCaller()) return null;
    isInside[0] = true;
    return isInside;
  }

  static boolean isInside() {
    boolean[] isInside = IN_PROBE.get();
    return (isInside != null && isInside[0]) || isCaller();
  }

  private static boolean isCaller() {
    for (int at = callersLength - 1; at >= 0; at--) if (CALLERS[at] == Thread.currentThread()) return true;
    return false;
  }
}
