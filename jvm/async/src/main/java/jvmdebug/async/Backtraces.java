package jvmdebug.async;

import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import jvmdebug.NoRoom;

/**
 * Recognizes a stack by the numbers that HotSpot keeps in a Throwable, which is many times faster than naming its frames.
 * They are in chunks, each an array of: method numbers, offsets with the class's version, classes, and later the next chunk.
 */
final class Backtraces {

  /** Getting at the field takes some milliseconds, which a program with few tasks is spared. */
  private static final int STACKS_BEFORE_OPENING = 64;
  private static final int METHODS = 0;
  private static final int OFFSETS = 1;
  private static final int CLASSES = 2;

  static final class Summary {

    long fingerprint;
    int depth;
  }

  private final Instrumentation instrumentation;
  private final AtomicInteger stacks = new AtomicInteger();
  private volatile Field backtrace;

  Backtraces(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  /** Null where the JVM does not tell. */
  Summary summaryOf(Throwable stack) {
    try {
      if (stacks.get() < STACKS_BEFORE_OPENING && stacks.incrementAndGet() == STACKS_BEFORE_OPENING) backtrace = open();
      Field field = backtrace;
      if (field == null) return null;
      Summary summary = new Summary();
      for (Object[] chunk = (Object[]) field.get(stack); chunk != null; chunk = next(chunk)) add(chunk, summary);
      return summary;
    } catch (ReflectiveOperationException | RuntimeException unknownLayout) {
      backtrace = null;
      return null;
    }
  }

  /** Checks a summary against the frames that the JVM has named. After one that is wrong, no more are made. */
  boolean confirm(Summary summary, int depth) {
    if (summary.depth != depth) backtrace = null;
    return summary.depth == depth;
  }

  static long mix(long fingerprint, long value) {
    long mixed = (fingerprint ^ value) * 0x9E3779B97F4A7C15L;
    return mixed ^ (mixed >>> 29);
  }

  private static void add(Object[] chunk, Summary summary) {
    short[] methods = (short[]) chunk[METHODS];
    int[] offsets = (int[]) chunk[OFFSETS];
    Object[] classes = (Object[]) chunk[CLASSES];
    for (int at = 0; at < classes.length && classes[at] != null; at++, summary.depth++) {
      long place = ((long) methods[at] << Integer.SIZE) ^ offsets[at];
      summary.fingerprint = mix(mix(summary.fingerprint, System.identityHashCode(classes[at])), place);
    }
  }

  private static Object[] next(Object[] chunk) {
    for (int at = CLASSES + 1; at < chunk.length; at++) {
      if (chunk[at] instanceof Object[] && ((Object[]) chunk[at])[METHODS] instanceof short[]) return (Object[]) chunk[
        at
      ];
    }
    return null;
  }

  /** Opens java.lang to the boot class path, and so not to the program. Java 8 hides the field. */
  private Field open() throws ReflectiveOperationException {
    NoRoom.check();
    Field field = Throwable.class.getDeclaredField("backtrace");
    Method getModule = Class.class.getMethod("getModule");
    Class<?>[] parameters = { getModule.getReturnType(), Set.class, Map.class, Map.class, Set.class, Map.class };
    Set<?> noSet = Collections.emptySet();
    Map<?, ?> noMap = Collections.emptyMap();
    Map<?, ?> opened = Collections.singletonMap("java.lang", Collections.singleton(getModule.invoke(Backtraces.class)));
    Method redefineModule = Instrumentation.class.getMethod("redefineModule", parameters);
    redefineModule.invoke(instrumentation, getModule.invoke(Throwable.class), noSet, noMap, opened, noSet, noMap);
    field.setAccessible(true);
    return field;
  }
}
