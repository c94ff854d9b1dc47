package jvmdebug.agent;

import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.util.Map;
import java.util.Set;

/**
 * Has the JVM pass a class through its transformers again. Some releases start that from the bytes which the class had
 * when an agent first changed it, and would so undo a later hot code replace. There, a replaced class is defined anew
 * from the bytes of the replacement, and one that others may have replaced is left alone.
 */
final class Originals {

  private static final int COUNT = 0;
  private static final int BYTES = 1;
  private static final int METHODS = 2;

  private final Instrumentation instrumentation;
  /**
   * After our last rewriting of a class: its count of redefinitions, the bytes that we started from, and the methods
   * that we changed. Null if the JVM has no such fault.
   */
  private final Map<Class<?>, Object[]> rewritten;
  /** A breakpoint can crash it in a method that one redefinition has left as it was, and a later one has changed. */
  private final boolean hasStaleVersions;

  Originals(Instrumentation instrumentation, Map<Class<?>, Object[]> rewritten, boolean hasStaleVersions) {
    this.instrumentation = instrumentation;
    this.rewritten = rewritten;
    this.hasStaleVersions = hasStaleVersions;
  }

  /** With {@code isWatched}, the debugger knows that nothing but {@code replacement} has replaced it since our last. */
  void transformAgain(Class<?> type, Set<String> changed, byte[] replacement, boolean isWatched) throws Throwable {
    if (rewritten == null) {
      instrumentation.retransformClasses(type);
      return;
    }
    synchronized (rewritten) {
      Object[] last = rewritten.get(type);
      if (last != null && replacement == null && !isWatched && !last[COUNT].equals(redefinitionsOf(type))) {
        throw new IllegalStateException("The class has been redefined while no debugger was watching.");
      }
      if (
        hasStaleVersions && (replacement != null || (last != null && !((Set<?>) last[METHODS]).containsAll(changed)))
      ) {
        throw new IllegalStateException("Java 8 can crash if different methods of a class are changed in turn.");
      }
      byte[] bytes = replacement != null || last == null ? replacement : (byte[]) last[BYTES];
      if (bytes == null) instrumentation.retransformClasses(type);
      else instrumentation.redefineClasses(new ClassDefinition(type, bytes));
      rewritten.put(type, new Object[] { redefinitionsOf(type), bytes, changed });
    }
  }

  private static Object redefinitionsOf(Class<?> type) throws Throwable {
    return JavaAgent.LOADER.trustedLookup().findGetter(Class.class, "classRedefinedCount", int.class).invoke(type);
  }
}
