package jvmdebug.history.values;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;

/** The JDK's containers that can be copied without running the program's code. A subclass is not one of them. */
public enum Shape {
  SEQUENCE,
  /** Its order changes in ways of its own. */
  QUEUE,
  SET,
  MAP,
  TEXT;

  private static final Map<Class<?>, Shape> BY_CLASS = new IdentityHashMap<>();

  static {
    add(SEQUENCE, ArrayList.class, LinkedList.class, ArrayDeque.class, CopyOnWriteArrayList.class);
    add(SEQUENCE, Vector.class, Stack.class, Arrays.asList().getClass());
    add(QUEUE, PriorityQueue.class);
    add(SET, HashSet.class, LinkedHashSet.class, TreeSet.class, ConcurrentHashMap.KeySetView.class);
    add(SET, EnumSet.noneOf(Shape.class).getClass());
    add(MAP, HashMap.class, LinkedHashMap.class, TreeMap.class, ConcurrentHashMap.class);
    add(MAP, EnumMap.class, IdentityHashMap.class);
    add(TEXT, StringBuilder.class, StringBuffer.class);
  }

  private static void add(Shape shape, Class<?>... classes) {
    for (Class<?> type : classes) BY_CLASS.put(type, shape);
  }

  /** Null for any other object. */
  public static Shape of(Object object) {
    return object == null ? null : BY_CLASS.get(object.getClass());
  }

  /** To look into it takes its monitor. */
  static boolean isLocking(Object container) {
    return container instanceof Vector || container instanceof StringBuffer;
  }

  /** Whether `equals` of such a key is the JDK's, or the same as identity. */
  public static boolean isPlainKey(Object key) {
    if (key == null || key instanceof String || key instanceof Enum) return true;
    return (
      key instanceof Integer ||
      key instanceof Long ||
      key instanceof Character ||
      key instanceof Boolean ||
      key instanceof Double ||
      key instanceof Float ||
      key instanceof Short ||
      key instanceof Byte
    );
  }

  public int sizeOf(Object container) {
    if (this == TEXT) return ((CharSequence) container).length();
    return this == MAP ? ((Map<?, ?>) container).size() : ((Collection<?>) container).size();
  }

  /** A string, or an array in which a map has each value after its key. It throws if another thread changes the map meanwhile. */
  public Object copyOf(Object container) {
    if (this == TEXT) return container.toString();
    if (this != MAP) return ((Collection<?>) container).toArray();
    Map<?, ?> map = (Map<?, ?>) container;
    Entries entries = new Entries(map.size());
    map.forEach(entries);
    return entries.count == entries.all.length ? entries.all : Arrays.copyOf(entries.all, entries.count);
  }

  private static final class Entries implements BiConsumer<Object, Object> {

    final Object[] all;
    int count;

    Entries(int size) {
      all = new Object[2 * size];
    }

    @Override
    public void accept(Object key, Object value) {
      all[count++] = key;
      all[count++] = value;
    }
  }
}
