package jvmdebug.kotlin;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Picks the elements from which the debugger tells a type argument that the class file has lost. */
public final class Samples {

  /** Their own type arguments may differ where their classes do not. */
  private static final int FIRST = 4;
  private static final int MAX_SAMPLES = 32;
  private static final int MAX_VISITED = 1_000_000;

  private Samples() {}

  /** The first few elements of a collection or an array, and then one of each further class. */
  public static Object[] of(Object elements) {
    Collection<?> all = elements instanceof Object[] ? Arrays.asList((Object[]) elements) : (Collection<?>) elements;
    List<Object> samples = new ArrayList<>();
    Set<Class<?>> seen = new HashSet<>();
    int visited = 0;
    for (Object element : all) {
      if (seen.add(element == null ? null : element.getClass()) || samples.size() < FIRST) samples.add(element);
      if (++visited == MAX_VISITED || samples.size() == MAX_SAMPLES) break;
    }
    return samples.toArray();
  }
}
