package jvmdebug.history.reading;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import jvmdebug.history.values.Change;
import jvmdebug.history.values.Shape;

/** Makes the recorded changes to a copy of a container. It runs none of the program's code, not even a key's {@code equals}. */
final class Replay {

  private final Shape shape;
  private final StringBuilder text = new StringBuilder();
  private final List<Object> sequence = new ArrayList<>();
  /** A set's values are null. */
  private final Map<Key, Object> entries = new LinkedHashMap<>();
  private final int width;
  private int changeCount;

  Replay(Shape shape, Object copy, int changeCount) {
    this.shape = shape;
    this.changeCount = changeCount;
    this.width = shape == Shape.MAP ? 2 : 1;
    if (shape == Shape.TEXT) text.append((String) copy);
    else if (!isKeyed()) Collections.addAll(sequence, (Object[]) copy);
    else {
      Object[] all = (Object[]) copy;
      for (int at = 0; at < all.length; at += width) entries.put(new Key(all[at]), valueIn(all, at));
    }
  }

  private boolean isKeyed() {
    return shape == Shape.MAP || shape == Shape.SET;
  }

  private Object valueIn(Object[] all, int at) {
    return width == 2 ? all[at + 1] : null;
  }

  /** False if the container cannot have been as this has it. */
  boolean apply(Contents.Note change) {
    int steps = change.changeCount - changeCount;
    changeCount = change.changeCount;
    int size = isKeyed() ? entries.size() : sequence.size();
    if (steps != 0 && (steps != 1 || change.size == size)) return false;
    if (shape == Shape.TEXT) return text.append((String) change.first).length() == change.size;
    if (!isKeyed()) return applyInSequence(change) && sequence.size() == change.size;
    if (change.label == Change.REMOVE) entries.remove(new Key(change.first));
    else entries.put(new Key(change.first), width == 2 ? change.second : null);
    return entries.size() == change.size;
  }

  private boolean applyInSequence(Contents.Note change) {
    int kind = change.label;
    int size = sequence.size();
    boolean isAdded = kind == Change.ADD || kind == Change.ADD_FIRST || kind == Change.INSERT;
    int index = kind == Change.ADD ? size : kind == Change.REMOVE_LAST ? size - 1 : change.index;
    if (index < 0 || index > (isAdded ? size : size - 1)) return false;
    if (isAdded) sequence.add(index, change.first);
    else if (kind == Change.SET) sequence.set(index, change.first);
    else sequence.remove(index);
    return true;
  }

  /** With {@code isOneAway}, the copy may lack one entry, or have another value for one. */
  boolean matches(Object copy, int itsChangeCount, boolean isOneAway) {
    if (shape == Shape.TEXT) return ((String) copy).contentEquals(text);
    Object[] all = (Object[]) copy;
    int removed = (isKeyed() ? entries.size() : sequence.size()) - all.length / width;
    int steps = itsChangeCount - changeCount;
    int spare = (isOneAway ? 1 : 0) - removed;
    if (removed < 0 || (steps != 0 && steps != removed)) return false;
    for (int at = 0; at < all.length; at += width) {
      Key key = new Key(all[at]);
      if (isKeyed() ? !entries.containsKey(key) : sequence.get(at) != all[at]) return false;
      if (isKeyed() && entries.get(key) != valueIn(all, at)) spare--;
    }
    return spare >= 0;
  }

  /** The contents so far. Where the container chooses their order, that of a later copy is taken. Null if that would mislead. */
  Object inOrderOf(Object container, Object later) {
    if (shape == Shape.TEXT) return text.toString();
    if (!isKeyed()) return sequence.toArray();
    LinkedHashSet<Key> keys = new LinkedHashSet<>();
    if (!(container instanceof LinkedHashMap || container instanceof LinkedHashSet)) {
      Object[] all = (Object[]) later;
      for (int at = 0; at < all.length; at += width) if (entries.containsKey(new Key(all[at]))) keys.add(
        new Key(all[at])
      );
    }
    boolean isSorted = container instanceof SortedMap || container instanceof SortedSet;
    if (isSorted && keys.size() < entries.size()) return sorted(container);
    keys.addAll(entries.keySet());
    return listed(keys);
  }

  private Object[] sorted(Object container) {
    Object comparator =
      width == 2 ? ((SortedMap<?, ?>) container).comparator() : ((SortedSet<?>) container).comparator();
    Map<Object, Key> byKey = new TreeMap<>();
    for (Key key : entries.keySet()) {
      if (comparator != null || !Shape.isPlainKey(key.object)) return null;
      byKey.put(key.object, key);
    }
    return listed(byKey.values());
  }

  private Object[] listed(Iterable<Key> keys) {
    Object[] all = new Object[width * entries.size()];
    int at = 0;
    for (Key key : keys) {
      all[at++] = key.object;
      if (width == 2) all[at++] = entries.get(key);
    }
    return all;
  }

  private static final class Key {

    final Object object;

    Key(Object object) {
      this.object = object;
    }

    @Override
    public boolean equals(Object other) {
      Object its = ((Key) other).object;
      return object == its || (object != null && Shape.isPlainKey(object) && object.equals(its));
    }

    @Override
    public int hashCode() {
      return object != null && Shape.isPlainKey(object) ? object.hashCode() : System.identityHashCode(object);
    }
  }
}
