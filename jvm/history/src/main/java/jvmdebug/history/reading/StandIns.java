package jvmdebug.history.reading;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedList;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import jvmdebug.history.values.Shape;

/** New containers that answer questions as one of the past would have. */
final class StandIns {

  private StandIns() {}

  static boolean findsByEquals(Object container, Object key) {
    if (container instanceof IdentityHashMap || !Shape.isPlainKey(key)) return false;
    if (container instanceof SortedMap) return (
      ((SortedMap<?, ?>) container).comparator() == null && !(key instanceof BigDecimal)
    );
    return (
      !(container instanceof SortedSet) ||
      (((SortedSet<?>) container).comparator() == null && !(key instanceof BigDecimal))
    );
  }

  /** Something to call {@code size} or {@code get} on. To hash a key of the program's would run its code. */
  static Object of(Shape shape, Object contents) {
    if (shape == Shape.TEXT) return contents;
    Object[] all = (Object[]) contents;
    if (shape != Shape.MAP) return new LinkedList<>(Arrays.asList(all));
    Map<Object, Object> map = new HashMap<>();
    for (int at = 0; at < all.length; at += 2) map.put(Shape.isPlainKey(all[at]) ? all[at] : new Object(), all[at + 1]);
    return map;
  }
}
