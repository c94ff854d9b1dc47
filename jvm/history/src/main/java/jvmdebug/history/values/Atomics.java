package jvmdebug.history.values;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import jvmdebug.history.Fields;
import jvmdebug.history.Hooks;
import jvmdebug.history.Strand;

/** Notes a call that has changed an atomic as a write to its field. If threads race, their notes do not agree. */
public final class Atomics {

  private static final int VALUE = Fields.id("value");

  private Atomics() {}

  public static boolean isOne(Object object) {
    Class<?> type = object == null ? null : object.getClass();
    if (type == AtomicInteger.class || type == AtomicLong.class) return true;
    return type == AtomicBoolean.class || type == AtomicReference.class;
  }

  /** What it refers to, or null. */
  static Object objectIn(Object atomic) {
    return atomic instanceof AtomicReference ? ((AtomicReference<?>) atomic).get() : null;
  }

  /** Its number, or 0. */
  static long bitsIn(Object atomic) {
    if (atomic instanceof AtomicInteger) return ((AtomicInteger) atomic).get();
    if (atomic instanceof AtomicLong) return ((AtomicLong) atomic).get();
    return atomic instanceof AtomicBoolean && ((AtomicBoolean) atomic).get() ? 1 : 0;
  }

  static void note(Object atomic, long oldBits, Object old, Strand strand) {
    if (atomic instanceof AtomicReference) Hooks.field(atomic, old, objectIn(atomic), VALUE, strand);
    else Hooks.field(atomic, oldBits, bitsIn(atomic), VALUE, strand);
  }
}
