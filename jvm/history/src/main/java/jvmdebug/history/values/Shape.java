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
import java.util.Set;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;

/** The JDK's containers that can be copied without running the program's code or taking a lock. A subclass is not one of them. */
public enum Shape {
  SEQUENCE,
  /** Its order changes in ways of its own. */
  QUEUE,
  SET,
  MAP,
  TEXT;

  private static final Map<Class<?>, Shape> BY_CLASS = new IdentityHashMap<>();
  /** By name, so that no class is loaded for this. */
  private static final Set<String> PLAIN_KEYS = new HashSet<>();

  static {
    plain("java.lang.", "String Integer Long Character Boolean Double Float Short Byte Class");
    plain("java.math.", "BigInteger BigDecimal");
    plain("java.time.", "Instant Duration LocalDate LocalTime LocalDateTime Year YearMonth");
    plain("java.util.", "UUID");
    add(SEQUENCE, ArrayList.class, LinkedList.class, ArrayDeque.class, CopyOnWriteArrayList.class);
    add(SEQUENCE, Vector.class, Stack.class, Arrays.asList().getClass());
    add(QUEUE, PriorityQueue.class);
    add(SET, HashSet.class, LinkedHashSet.class, TreeSet.class, ConcurrentHashMap.KeySetView.class);
    add(SET, EnumSet.noneOf(Shape.class).getClass());
    add(MAP, HashMap.class, LinkedHashMap.class, TreeMap.class, ConcurrentHashMap.class);
    add(MAP, EnumMap.class, IdentityHashMap.class);
    add(TEXT, StringBuilder.class, StringBuffer.class);
  }

  private static void plain(String prefix, String names) {
    for (String name : names.split(" ")) PLAIN_KEYS.add(prefix + name);
  }

  private static void add(Shape shape, Class<?>... classes) {
    for (Class<?> type : classes) BY_CLASS.put(type, shape);
  }

  /** Null for any other object. */
  public static Shape of(Object object) throws Throwable {
    Shape shape = object == null ? null : BY_CLASS.get(object.getClass());
    return shape == SET && isView(object) ? null : shape;
  }

  /** It changes with another container, and to read it may call a comparator. */
  private static boolean isView(Object set) throws Throwable {
    if (set instanceof TreeSet) return Internals.mapOf((TreeSet<?>) set).getClass() != TreeMap.class;
    if (!(set instanceof ConcurrentHashMap.KeySetView)) return false;
    ConcurrentHashMap.KeySetView<?, ?> keys = (ConcurrentHashMap.KeySetView<?, ?>) set;
    return keys.getMappedValue() == null || keys.getMap().getClass() != ConcurrentHashMap.class;
  }

  /** Whether `equals` of such a key is the JDK's, or the same as identity. */
  public static boolean isPlainKey(Object key) {
    return key == null || key instanceof Enum || PLAIN_KEYS.contains(key.getClass().getName());
  }

  public int sizeOf(Object container) throws Throwable {
    if (container instanceof StringBuffer) return Internals.sizeOf((StringBuffer) container);
    if (this == TEXT) return ((StringBuilder) container).length();
    if (container instanceof Vector) return Internals.sizeOf((Vector<?>) container);
    return this == MAP ? ((Map<?, ?>) container).size() : ((Collection<?>) container).size();
  }

  /** A string, or an array in which a map has each value after its key. It throws if another thread changes the map meanwhile. */
  public Object copyOf(Object container) throws Throwable {
    if (this == TEXT) return Internals.textOf(container, 0, sizeOf(container));
    if (container instanceof Vector) return Internals.copyOf((Vector<?>) container);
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
