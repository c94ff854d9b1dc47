package jvmdebug;

/**
 * Linking initializes classes of the JDK, and one whose initializer runs out of heap or stack stays unusable, for the
 * program too. So nothing is linked without room to spare. The check allocates nothing and uses no other class.
 */
@SuppressWarnings("serial")
public final class NoRoom extends VirtualMachineError {

  private static final long LEAST_BYTES = 2 << 20;
  /** A collector cannot hand out all that it counts as free. */
  private static final int LEAST_SHARE = 64;
  /** Each keeps eight longs, so they take more than 25 KB even when compiled. */
  private static final int FRAMES = 400;
  private static final NoRoom HEAP = new NoRoom("The JVM's heap is nearly full");
  private static final NoRoom STACK = new NoRoom("The thread's stack is nearly full");

  private NoRoom(String message) {
    super(message);
  }

  public static void check() {
    try {
      descend(FRAMES, 1, 2, 3, 4, 5, 6, 7, 8);
    } catch (StackOverflowError full) {
      throw STACK;
    }
    Runtime runtime = Runtime.getRuntime();
    long most = runtime.maxMemory();
    long free = most - runtime.totalMemory() + runtime.freeMemory();
    if (free < LEAST_BYTES || free < most / LEAST_SHARE) throw HEAP;
  }

  /** The arguments are needed after the call, so that each frame must keep them. */
  private static long descend(int frames, long a, long b, long c, long d, long e, long f, long g, long h) {
    if (frames == 0) return a;
    return (((((((descend(frames - 1, b, c, d, e, f, g, h, a) ^ a) * b) ^ c) * d) ^ e) * f) ^ g) * h;
  }

  @Override
  public Throwable fillInStackTrace() {
    return this;
  }
}
