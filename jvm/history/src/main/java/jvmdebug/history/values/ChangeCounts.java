package jvmdebug.history.values;

import java.lang.invoke.MethodHandle;
import java.util.AbstractList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;
import jvmdebug.history.Agent;

/** The {@code modCount} of a collection. It gives away a change that other code has made and undone again. */
public final class ChangeCounts {

  private static final MethodHandle OF_LIST = getter(AbstractList.class, "modCount", int.class);
  private static final MethodHandle OF_HASH_MAP = getter(HashMap.class, "modCount", int.class);
  private static final MethodHandle OF_TREE_MAP = getter(TreeMap.class, "modCount", int.class);
  private static final MethodHandle HASH_MAP = getter(HashSet.class, "map", HashMap.class);
  private static final MethodHandle TREE_MAP = getter(TreeSet.class, "m", NavigableMap.class);

  private ChangeCounts() {}

  private static MethodHandle getter(Class<?> owner, String name, Class<?> type) {
    try {
      return Agent.trusted.findGetter(owner, name, type);
    } catch (ReflectiveOperationException renamed) {
      throw new IllegalStateException(renamed);
    }
  }

  /** Always 0 for one that has no count. */
  public static int of(Object collection) throws Throwable {
    if (collection instanceof AbstractList) return (int) OF_LIST.invokeExact((AbstractList<?>) collection);
    if (collection instanceof HashMap) return (int) OF_HASH_MAP.invokeExact((HashMap<?, ?>) collection);
    if (collection instanceof TreeMap) return (int) OF_TREE_MAP.invokeExact((TreeMap<?, ?>) collection);
    if (collection instanceof HashSet) return of((HashMap<?, ?>) HASH_MAP.invokeExact((HashSet<?>) collection));
    return collection instanceof TreeSet ? of((NavigableMap<?, ?>) TREE_MAP.invokeExact((TreeSet<?>) collection)) : 0;
  }
}
