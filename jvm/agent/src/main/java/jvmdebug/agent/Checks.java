package jvmdebug.agent;

import java.lang.reflect.Array;

/** Java's run-time checks, in the words of the debugger's interpreter. The JVM's differ by release, and go missing in hot code. */
public final class Checks {

  private Checks() {}

  public static void nonNull(Object value, Object action) {
    if (value == null) throw new NullPointerException("Cannot " + action + ", because the value is null");
  }

  public static void index(Object array, int index) {
    nonNull(array, "use an element");
    int length = Array.getLength(array);
    if (index < 0 || index >= length) {
      throw new ArrayIndexOutOfBoundsException("Index " + index + " out of bounds for length " + length);
    }
  }

  public static void cast(Object value, Object to) {
    Class<?> type = (Class<?>) to;
    if (value == null || type.isInstance(value)) return;
    throw new ClassCastException(
      "class " + value.getClass().getTypeName() + " cannot be cast to class " + type.getTypeName()
    );
  }

  public static void divisor(int value) {
    if (value == 0) throw new ArithmeticException("/ by zero");
  }

  public static void divisor(long value) {
    if (value == 0) throw new ArithmeticException("/ by zero");
  }
}
