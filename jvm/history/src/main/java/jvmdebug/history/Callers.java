package jvmdebug.history;

/** Tells code that runs for the debugger from the program's own. The debugger writes all fields. */
final class Callers {

  /** The threads that it is making calls on. */
  static final Thread[] CALLERS = new Thread[256];
  static volatile int callersLength;
  /** That of the probes' guard, whose first element is odd while a thread is in a probe. */
  static volatile ThreadLocal<long[]> passages;

  private Callers() {}

  static boolean haveThisThread() {
    return (callersLength > 0 || passages != null) && isCalling();
  }

  @DontInline
  private static boolean isCalling() {
    for (int at = callersLength - 1; at >= 0; at--) if (CALLERS[at] == Thread.currentThread()) return true;
    ThreadLocal<long[]> ofProbes = passages;
    long[] own = ofProbes == null ? null : ofProbes.get();
    return own != null && (own[0] & 1) != 0;
  }
}
