package jvmdebug.history;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;

/** What rewritten code calls as it runs. A write to the heap is noted just before it happens, and one to a variable after. */
public final class Hooks {

  private Hooks() {}

  private static Strand strand() {
    Strand strand = Ring.current.strand();
    return Callers.haveThisThread() ? strand.aside() : strand;
  }

  public static Strand enter(int site) {
    Strand strand = strand();
    strand.enter(site);
    return strand;
  }

  public static void exit(int depth, Strand strand) {
    strand.exit(depth);
  }

  public static void caught(Throwable exception, boolean isTaken, int depth, Strand strand) {
    strand.leave(depth, Words.UNWIND);
    strand.join();
    strand.add(Words.EXCEPTION, isTaken ? 1 : 0, exception);
  }

  public static void line(int site, Strand strand) {
    strand.join();
    strand.add(Words.of(Words.LINE, site, 0));
    strand.site = site;
  }

  /** For a line that may signal another thread, whose later lines must then come after it. */
  public static void signalingLine(int site, Strand strand) {
    strand.claim();
    strand.add(Words.of(Words.LINE, site, 0));
    strand.site = site;
  }

  public static void local(int value, int slot, Strand strand) {
    strand.add(Words.of(Words.LOCAL, slot, value));
  }

  public static void local(float value, int slot, Strand strand) {
    local(Float.floatToRawIntBits(value), slot, strand);
  }

  public static void local(long value, int slot, Strand strand) {
    strand.add(value >>> 32, Words.of(Words.WIDE_LOCAL, slot, (int) value));
  }

  public static void local(double value, int slot, Strand strand) {
    local(Double.doubleToRawLongBits(value), slot, strand);
  }

  public static void local(Object value, int slot, Strand strand) {
    strand.add(Words.OBJECT_LOCAL, slot, value);
  }

  public static void born(Object self, Strand strand) {
    strand.add(Words.BIRTH, 0, self);
  }

  /** The holder of a static field is its class. */
  public static void field(Object holder, int old, int value, int field, Strand strand) {
    field(holder, (long) old, value, field, strand);
  }

  public static void field(Object holder, float old, float value, int field, Strand strand) {
    field(holder, Float.floatToRawIntBits(old), Float.floatToRawIntBits(value), field, strand);
  }

  public static void field(Object holder, long old, long value, int field, Strand strand) {
    strand.write(holder, field, 0, Groups.ofField(field), old, value);
  }

  public static void field(Object holder, double old, double value, int field, Strand strand) {
    field(holder, Double.doubleToRawLongBits(old), Double.doubleToRawLongBits(value), field, strand);
  }

  public static void field(Object holder, Object old, Object value, int field, Strand strand) {
    strand.change(Words.OBJECT_WRITE, field, Groups.ofField(field), holder, old, value, 0, 0);
  }

  /** A store that is about to fail is left to do so in the program's own code. */
  public static void element(int[] array, int index, int value, Strand strand) {
    if (array == null || index < 0 || index >= array.length) return;
    strand.write(array, Words.ELEMENT, index, Groups.INTS, array[index], value);
  }

  public static void element(long[] array, int index, long value, Strand strand) {
    if (array == null || index < 0 || index >= array.length) return;
    strand.write(array, Words.ELEMENT, index, Groups.LONGS, array[index], value);
  }

  public static void element(float[] array, int index, float value, Strand strand) {
    if (array == null || index < 0 || index >= array.length) return;
    int old = Float.floatToRawIntBits(array[index]);
    strand.write(array, Words.ELEMENT, index, Groups.FLOATS, old, Float.floatToRawIntBits(value));
  }

  public static void element(double[] array, int index, double value, Strand strand) {
    if (array == null || index < 0 || index >= array.length) return;
    long old = Double.doubleToRawLongBits(array[index]);
    strand.write(array, Words.ELEMENT, index, Groups.DOUBLES, old, Double.doubleToRawLongBits(value));
  }

  public static void element(Object[] array, int index, Object value, Strand strand) {
    if (array == null || index < 0 || index >= array.length) return;
    if (value != null && !array.getClass().getComponentType().isInstance(value)) return;
    strand.change(Words.OBJECT_WRITE, Words.ELEMENT, Groups.OBJECTS, array, array[index], value, 0, index);
  }

  /** One instruction stores both bytes and booleans. */
  public static void element(Object array, int index, int value, Strand strand) {
    if (array == null || index < 0) return;
    if (array instanceof byte[]) {
      byte[] bytes = (byte[]) array;
      if (index < bytes.length) strand.write(array, Words.ELEMENT, index, Groups.BYTES, bytes[index], (byte) value);
    } else if (index < ((boolean[]) array).length) {
      strand.write(array, Words.ELEMENT, index, Groups.BYTES, ((boolean[]) array)[index] ? 1 : 0, value & 1);
    }
  }

  public static void element(char[] array, int index, int value, Strand strand) {
    if (array == null || index < 0 || index >= array.length) return;
    strand.write(array, Words.ELEMENT, index, Groups.CHARS, array[index], (char) value);
  }

  public static void element(short[] array, int index, int value, Strand strand) {
    if (array == null || index < 0 || index >= array.length) return;
    strand.write(array, Words.ELEMENT, index, Groups.SHORTS, array[index], (short) value);
  }

  /** From the setters of {@link Field}, whoever calls them. */
  public static void reflected(Field field, Object object) {
    Class<?> owner = field.getDeclaringClass();
    int id = Fields.areRecordedIn(owner) ? Fields.knownId(field.getName()) : -1;
    Object holder = Modifier.isStatic(field.getModifiers()) ? owner : object;
    if (id < 0 || holder == null) return;
    strand().change(Words.OUTSIDE, id, Groups.ofField(id), holder, null, null, 0, 0);
  }

  /** From what makes a handle or an offset, through which the field can be written at any time. */
  public static void opened(Class<?> owner, String name) {
    if (owner != null && name != null && owner.getClassLoader() != null) Fields.open(owner.getName(), name);
  }

  /** Since Java 18, the JDK makes a handle for each field that reflection touches, whose writes {@link #reflected} sees. */
  public static void opened(Object maker, Field field) {
    if (field != null && maker != Agent.trusted) opened(field.getDeclaringClass(), field.getName());
  }
}
