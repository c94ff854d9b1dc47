package jvmdebug.history.values;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.TreeMap;
import java.util.TreeSet;
import jvmdebug.history.Code;
import jvmdebug.history.Groups;
import jvmdebug.history.Strand;
import jvmdebug.history.Words;

/**
 * What rewritten code calls around a call that may change an array or a collection. The JDK's code is not recorded, so this
 * notes what such an object has looked like. Whatever it leaves out shows later, as two notes that do not agree.
 */
public final class ValueHooks {

  private static final int ELEMENT_BYTES = 8;
  private static final int COPY_BYTES = 16;
  private static final int CHARS_PER_ELEMENT = 8;

  private ValueHooks() {}

  /** Gives the size, for {@link #after}. */
  public static int before(Object receiver, int change, Strand strand) {
    try {
      Shape shape = Shape.of(receiver);
      if (shape == null) {
        seeViewed(receiver, strand);
        return 0;
      }
      int size = shape.sizeOf(receiver);
      int weight = weightOf(shape, size);
      if (change == Change.OTHER || weight <= Budget.FEW || strand.budget.isCopyDue(receiver)) {
        copy(receiver, shape, weight, false, strand);
      }
      return size;
    } catch (Throwable raced) {
      return -1;
    }
  }

  public static void after(
    Object receiver,
    Object first,
    Object second,
    int index,
    int change,
    int before,
    Strand strand
  ) {
    try {
      Shape shape = Shape.of(receiver);
      if (shape == null) {
        seeViewed(receiver, strand);
        return;
      }
      int size = shape.sizeOf(receiver);
      int told = before < 0 ? Change.OTHER : Change.told(change, shape, first, size - before);
      if (told == Change.OTHER) copy(receiver, shape, weightOf(shape, size), true, strand);
      if (told <= Change.OTHER) return;
      Object operand = shape == Shape.TEXT ? ((CharSequence) receiver).subSequence(before, size) : first;
      long counts = Words.of(Words.DATA, size, ChangeCounts.of(receiver));
      strand.change(Words.CHANGE, told, Groups.COLLECTIONS, receiver, operand, second, index & 0xffffffffL, counts);
      if (shape == Shape.TEXT) strand.charge(3 * COPY_BYTES + size - before);
    } catch (Throwable raced) {
      // The next copy will not agree with the last.
    }
  }

  /** For a collection that has just been made, or that other code is given or has given back. */
  public static void see(Object object, Strand strand) {
    try {
      Shape shape = Shape.of(object);
      // The program need not take its monitor here, and might deadlock if it did.
      if (shape == null || Shape.isLocking(object)) return;
      copy(object, shape, weightOf(shape, shape.sizeOf(object)), true, strand);
    } catch (Throwable raced) {
      // There is no note of this moment.
    }
  }

  /** No other thread can have it yet. */
  public static void made(Object object, Strand strand) {
    try {
      Shape shape = Shape.of(object);
      if (shape != null) copy(object, shape, weightOf(shape, shape.sizeOf(object)), true, strand);
    } catch (Throwable full) {
      // There is no note of this moment.
    }
  }

  /** The program takes an iterator or a view of it. */
  public static void view(Object object, Strand strand) {
    try {
      if (Shape.of(object) != null) strand.budget.view(object);
    } catch (OutOfMemoryError full) {
      // A change through the view will come as a surprise.
    }
  }

  /** {@code how} is {@link Words#LENT}, {@link Words#GIVEN_BACK} or {@link Words#GIVEN_AWAY}. */
  public static void pass(Object array, int how, Strand strand) {
    if (array == null || !array.getClass().isArray()) return;
    Object copy = null;
    try {
      if (how == Words.GIVEN_AWAY && !SharedArrays.add(array)) return;
      int length = Array.getLength(array);
      if (how != Words.GIVEN_BACK && strand.budget.spend(length)) {
        copy = Array.newInstance(array.getClass().getComponentType(), length);
        System.arraycopy(array, 0, copy, 0, length);
      }
    } catch (OutOfMemoryError full) {
      // Its elements are then not known before this.
    }
    strand.change(Words.OUTSIDE, how, Groups.ofArray(array), array, copy, null, 0, 0);
    if (copy != null) strand.charge(COPY_BYTES + ELEMENT_BYTES * Array.getLength(array));
    if (!array.getClass().getComponentType().isArray()) return;
    for (Object row : (Object[]) array) pass(row, how, strand);
  }

  /** An argument of a method that other code may have called. */
  public static void given(Object argument, Strand strand) {
    if (argument == null || Code.mayCall(strand.callers[strand.depth - 1], Code.of(strand.site).name)) return;
    pass(argument, Words.GIVEN_AWAY, strand);
    see(argument, strand);
  }

  private static void seeViewed(Object receiver, Strand strand) {
    Object[] viewed = strand.budget.viewed();
    if (viewed == null || receiver == null || receiver.getClass().getClassLoader() != null) return;
    for (Object each : viewed) see(each, strand);
  }

  private static int weightOf(Shape shape, int size) {
    return shape == Shape.TEXT ? size / CHARS_PER_ELEMENT : size;
  }

  /** {@code isResult} if the call that has just ended is the cause of any difference from the last copy. */
  private static void copy(Object container, Shape shape, int weight, boolean isResult, Strand strand)
    throws Throwable {
    if (!strand.budget.spend(weight)) return;
    long count = ChangeCounts.of(container) & 0xffffffffL;
    strand.change(
      Words.IMAGE,
      isResult ? 1 : 0,
      Groups.COLLECTIONS,
      container,
      shape.copyOf(container),
      null,
      0,
      count
    );
    strand.budget.copied(container, weight);
    strand.charge(COPY_BYTES + ELEMENT_BYTES * weight);
  }

  public static void warmUp(Strand strand) {
    Object[] samples = { new ArrayList<>(), new HashMap<>(), new HashSet<>(), new TreeMap<>(), new TreeSet<>() };
    for (Object sample : samples)
      after(sample, null, null, 0, Change.OTHER, before(sample, Change.ADD, strand), strand);
    pass(new int[0], Words.GIVEN_AWAY, strand);
  }
}
