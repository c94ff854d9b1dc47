package jvmdebug.agent;

import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.util.Map;

/**
 * Has the JVM pass a class through its transformers again. Some releases start that from the bytes which the class had
 * when an agent first changed it, and would so undo a later hot code replace. There, a replaced class is defined anew
 * from the bytes of the replacement, and one that others may have replaced is left alone.
 */
final class Originals {

  private final Instrumentation instrumentation;
  /** The count of redefinitions after our last, and the bytes that it started from. Null if the JVM has no such fault. */
  private final Map<Class<?>, Object[]> rewritten;

  Originals(Instrumentation instrumentation, Map<Class<?>, Object[]> rewritten) {
    this.instrumentation = instrumentation;
    this.rewritten = rewritten;
  }

  /** With {@code isWatched}, the debugger knows that nothing but {@code replacement} has replaced it since our last. */
  void transformAgain(Class<?> type, byte[] replacement, boolean isWatched) throws Throwable {
    if (rewritten == null) {
      instrumentation.retransformClasses(type);
      return;
    }
    synchronized (rewritten) {
      Object[] last = replacement == null ? rewritten.get(type) : null;
      if (last != null && !isWatched && !last[0].equals(redefinitionsOf(type))) {
        throw new IllegalStateException("The class has been redefined while no debugger was watching.");
      }
      byte[] bytes = last == null ? replacement : (byte[]) last[1];
      if (bytes == null) instrumentation.retransformClasses(type);
      else instrumentation.redefineClasses(new ClassDefinition(type, bytes));
      rewritten.put(type, new Object[] { redefinitionsOf(type), bytes });
    }
  }

  private static Object redefinitionsOf(Class<?> type) throws Throwable {
    return JavaAgent.LOADER.trustedLookup().findGetter(Class.class, "classRedefinedCount", int.class).invoke(type);
  }
}
