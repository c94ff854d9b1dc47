package jvmdebug.history.values;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import jvmdebug.history.Agent;

/** Reads what the JDK's containers do not tell, or tell only under their monitor. */
public final class Internals {

  private static final Class<?> BUILDER = StringBuffer.class.getSuperclass();
  private static final MethodHandle OF_LIST = getter(AbstractList.class, "modCount", int.class);
  private static final MethodHandle OF_HASH_MAP = getter(HashMap.class, "modCount", int.class);
  private static final MethodHandle OF_TREE_MAP = getter(TreeMap.class, "modCount", int.class);
  private static final MethodHandle HASH_MAP = getter(HashSet.class, "map", HashMap.class);
  private static final MethodHandle TREE_MAP = getter(TreeSet.class, "m", NavigableMap.class);
  private static final MethodHandle ACCESS_ORDER = getter(LinkedHashMap.class, "accessOrder", boolean.class);
  private static final MethodHandle VECTOR_SIZE = getter(Vector.class, "elementCount", int.class);
  private static final MethodHandle VECTOR_DATA = getter(Vector.class, "elementData", Object[].class);
  private static final MethodHandle BUFFER_SIZE = getter(BUILDER, "count", int.class).asType(
    MethodType.methodType(int.class, StringBuffer.class)
  );
  private static final MethodHandle BUFFER_TEXT = unlockedSubstring();

  private Internals() {}

  private static MethodHandle getter(Class<?> owner, String name, Class<?> type) {
    try {
      return Agent.trusted.findGetter(owner, name, type);
    } catch (ReflectiveOperationException renamed) {
      throw new IllegalStateException(renamed);
    }
  }

  private static MethodHandle unlockedSubstring() {
    try {
      MethodType type = MethodType.methodType(String.class, int.class, int.class);
      return Agent.trusted.findSpecial(BUILDER, "substring", type, StringBuffer.class);
    } catch (ReflectiveOperationException renamed) {
      throw new IllegalStateException(renamed);
    }
  }

  /** The {@code modCount}, which gives away a change that other code has made and undone again. 0 if there is none. */
  public static int changeCount(Object container) throws Throwable {
    if (container instanceof AbstractList) return (int) OF_LIST.invokeExact((AbstractList<?>) container);
    if (container instanceof HashMap) return (int) OF_HASH_MAP.invokeExact((HashMap<?, ?>) container);
    if (container instanceof TreeMap) return (int) OF_TREE_MAP.invokeExact((TreeMap<?, ?>) container);
    if (container instanceof HashSet) return changeCount((HashMap<?, ?>) HASH_MAP.invokeExact((HashSet<?>) container));
    return container instanceof TreeSet ? changeCount(mapOf((TreeSet<?>) container)) : 0;
  }

  static boolean countsChanges(Object container) {
    if (container instanceof AbstractList || container instanceof HashMap || container instanceof TreeMap) return true;
    return container instanceof HashSet || container instanceof TreeSet;
  }

  static NavigableMap<?, ?> mapOf(TreeSet<?> set) throws Throwable {
    return (NavigableMap<?, ?>) TREE_MAP.invokeExact(set);
  }

  public static boolean isReorderedByReads(Object container) throws Throwable {
    return container instanceof LinkedHashMap && (boolean) ACCESS_ORDER.invokeExact((LinkedHashMap<?, ?>) container);
  }

  static int sizeOf(Vector<?> vector) throws Throwable {
    return (int) VECTOR_SIZE.invokeExact(vector);
  }

  static Object[] copyOf(Vector<?> vector) throws Throwable {
    return Arrays.copyOf((Object[]) VECTOR_DATA.invokeExact(vector), sizeOf(vector));
  }

  static int sizeOf(StringBuffer buffer) throws Throwable {
    return (int) BUFFER_SIZE.invokeExact(buffer);
  }

  static String textOf(Object builder, int start, int end) throws Throwable {
    if (builder instanceof StringBuilder) return ((StringBuilder) builder).substring(start, end);
    return (String) BUFFER_TEXT.invokeExact((StringBuffer) builder, start, end);
  }
}
