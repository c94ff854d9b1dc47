package jvmdebug.history.values;

import java.lang.ref.WeakReference;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReferenceArray;

/** The arrays, containers and atomics that code outside the recording may have kept, and so can change at any time. */
public final class Shared {

  private static final int CAPACITY = 1 << 15;
  private static final int MOST_PROBES = 16;
  private static final AtomicReferenceArray<WeakReference<Object>> TABLE = new AtomicReferenceArray<>(CAPACITY);
  /** The places from which an array has found no room. Any other with such a place may be that one. */
  private static final boolean[] IS_CROWDED = new boolean[CAPACITY];

  /** A reference such as {@code Deque::pop} may be called on any object of its class. */
  private static final Queue<Class<?>> KINDS = new ConcurrentLinkedQueue<>();
  /** The same for a method whose change a {@code modCount} would give away. */
  private static final Queue<Class<?>> COUNTED_KINDS = new ConcurrentLinkedQueue<>();

  private Shared() {}

  public static boolean hasContainer(Object container) {
    for (Class<?> kind : KINDS) if (kind.isInstance(container)) return true;
    for (Class<?> kind : COUNTED_KINDS)
      if (kind.isInstance(container) && !Internals.countsChanges(container)) return true;
    return has(container);
  }

  static void addKind(Class<?> kind, boolean isUncounted) {
    Queue<Class<?>> kinds = isUncounted ? KINDS : COUNTED_KINDS;
    if (!kinds.contains(kind)) kinds.add(kind);
  }

  public static boolean has(Object array) {
    int start = placeOf(array);
    for (int probe = 0; probe < MOST_PROBES; probe++) {
      WeakReference<Object> entry = TABLE.get((start + probe) % CAPACITY);
      if (entry == null) break;
      if (entry.get() == array) return true;
    }
    return IS_CROWDED[start];
  }

  /** False if it was there already. */
  static boolean add(Object array) {
    if (has(array)) return false;
    int start = placeOf(array);
    for (int probe = 0; probe < MOST_PROBES; probe++) {
      int at = (start + probe) % CAPACITY;
      WeakReference<Object> entry = TABLE.get(at);
      boolean isFree = entry == null || entry.get() == null;
      if (isFree && TABLE.compareAndSet(at, entry, new WeakReference<>(array))) return true;
    }
    IS_CROWDED[start] = true;
    return true;
  }

  private static int placeOf(Object array) {
    return System.identityHashCode(array) % CAPACITY;
  }
}
