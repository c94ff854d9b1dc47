package jvmdebug.history.values;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.atomic.AtomicInteger;
import jvmdebug.history.Code;
import jvmdebug.history.Groups;
import jvmdebug.history.Ring;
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
        seeBehind(receiver, Change.BEFORE_CALL, strand);
        return 0;
      }
      int size = shape.sizeOf(receiver);
      int weight = weightOf(shape, size);
      if (weight <= Budget.FEW || Change.needsCopy(change, shape) || strand.budget.isCopyDue(receiver)) {
        copy(receiver, shape, weight, Change.BEFORE_CALL, strand);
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
        seeBehind(receiver, Change.AFTER_CALL, strand);
        return;
      }
      int size = shape.sizeOf(receiver);
      int told = before < 0 ? Change.OTHER : Change.told(change, shape, first, size - before);
      boolean isOne = (shape == Shape.MAP || shape == Shape.SET) && (change == Change.PUT || change == Change.REMOVE);
      if (told == Change.OTHER) copyChanged(receiver, isOne ? Change.AFTER_ONE : Change.AFTER_CALL, strand);
      if (told <= Change.OTHER) return;
      Object operand = shape == Shape.TEXT ? Internals.textOf(receiver, before, size) : first;
      long counts = Words.of(Words.DATA, size, Internals.changeCount(receiver));
      strand.change(Words.CHANGE, told, Groups.COLLECTIONS, receiver, operand, second, index & 0xffffffffL, counts);
      if (shape == Shape.TEXT) strand.charge(3 * COPY_BYTES + size - before);
    } catch (Throwable raced) {
      // The next copy will not agree with the last.
    }
  }

  /** For a collection that has just been made, or that other code has given back. */
  public static void see(Object object, Strand strand) {
    see(object, Change.AFTER_CALL, strand);
  }

  /** For one that other code is about to get. */
  public static void seeFirst(Object object, Strand strand) {
    see(object, Change.BEFORE_CALL, strand);
  }

  private static void see(Object object, int why, Strand strand) {
    try {
      Object owner = Views.ownerOf(object);
      if (owner != null) copyChanged(owner, why, strand);
    } catch (Throwable raced) {
      // There is no note of this moment.
    }
  }

  /** Other code may keep the object, or any of the class. {@code isUncounted} if it may change it and not its size. */
  public static void share(Object object, boolean isUncounted, Strand strand) {
    try {
      Object owner = Atomics.isOne(object) ? object : Views.ownerOf(object);
      if (object instanceof Class) Shared.addKind((Class<?>) object, isUncounted);
      else if (owner != null && (isUncounted || !Internals.countsChanges(owner))) Shared.add(owner);
    } catch (Throwable full) {
      distrust(1 << Groups.COLLECTIONS, strand);
    }
  }

  /** Has a bit for each of the {@link Groups} that other code may write unseen. */
  public static void distrust(int groups, Strand strand) {
    Ring.current().lose(groups, Long.MAX_VALUE);
  }

  /** Other code has written some of its fields. */
  public static void overwritten(Object object, Strand strand) {
    strand.change(Words.OUTSIDE, Words.ELEMENT, Groups.COLLECTIONS, object, null, null, 0, 0);
  }

  public static long bitsIn(Object atomic, Strand strand) {
    return Atomics.bitsIn(atomic);
  }

  public static Object objectIn(Object atomic, Strand strand) {
    return Atomics.objectIn(atomic);
  }

  public static void afterAtomic(Object atomic, long oldBits, Object old, Strand strand) {
    boolean isChanged = Atomics.bitsIn(atomic) != oldBits || Atomics.objectIn(atomic) != old;
    if (isChanged && Atomics.isOne(atomic)) Atomics.note(atomic, oldBits, old, strand);
  }

  public static void madeAtomic(Object atomic, Strand strand) {
    Atomics.note(atomic, 0, null, strand);
  }

  /** The program takes an iterator or a view of it. Neither a map's entry nor a set's iterator leads back to it. */
  public static void view(Object object, Strand strand) {
    try {
      Shape shape = Shape.of(object);
      if (shape == Shape.MAP || shape == Shape.SET) strand.budget.view(object);
    } catch (Throwable full) {
      // A change through the view will come as a surprise.
    }
  }

  /** {@code how} is {@link Words#LENT}, {@link Words#GIVEN_BACK} or {@link Words#GIVEN_AWAY}. */
  public static void pass(Object array, int how, Strand strand) {
    if (array == null || !array.getClass().isArray()) return;
    Object copy = null;
    try {
      if (how == Words.GIVEN_AWAY && !Shared.add(array)) return;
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

  /** Copies what a change through an iterator, an entry, a view or a wrapper may be a change of. */
  private static void seeBehind(Object view, int why, Strand strand) throws Throwable {
    if (view == null || view.getClass().getClassLoader() != null) return;
    Object owner = Views.ownerOf(view);
    if (owner != null) copyChanged(owner, why, strand);
    Object[] viewed = strand.budget.viewed();
    if (viewed == null) return;
    for (Object each : viewed) {
      if (each instanceof Map && view instanceof Map.Entry) copyChanged(each, why, strand);
      else if (each instanceof Set && owner instanceof Map) copyChanged(each, why, strand);
    }
  }

  private static int weightOf(Shape shape, int size) {
    return shape == Shape.TEXT ? size / CHARS_PER_ELEMENT : size;
  }

  /** If it costs too much, an empty note says so, since a later change may undo this one. */
  private static void copyChanged(Object container, int why, Strand strand) throws Throwable {
    Shape shape = Shape.of(container);
    if (copy(container, shape, weightOf(shape, shape.sizeOf(container)), why, strand)) return;
    strand.change(Words.IMAGE, why, Groups.COLLECTIONS, container, null, null, 0, 0);
  }

  private static boolean copy(Object container, Shape shape, int weight, int why, Strand strand) throws Throwable {
    if (!strand.budget.spend(weight)) return false;
    long count = Internals.changeCount(container) & 0xffffffffL;
    strand.change(Words.IMAGE, why, Groups.COLLECTIONS, container, shape.copyOf(container), null, 0, count);
    strand.budget.copied(container, weight);
    strand.charge(COPY_BYTES + ELEMENT_BYTES * weight);
    return true;
  }

  private static void warmUp(Object sample, Strand strand) {
    after(sample, null, null, 0, Change.OTHER, before(sample, Change.ADD, strand), strand);
  }

  public static void warmUp(Strand strand) {
    Object[] samples = { new ArrayList<>(), new HashMap<>(), new HashSet<>(), new TreeMap<>(), new TreeSet<>() };
    for (Object sample : samples) warmUp(sample, strand);
    warmUp(new Vector<>(), strand);
    warmUp(new StringBuffer(), strand);
    warmUp(new ArrayList<>().iterator(), strand);
    madeAtomic(new AtomicInteger(), strand);
    pass(new int[0], Words.GIVEN_AWAY, strand);
  }
}
