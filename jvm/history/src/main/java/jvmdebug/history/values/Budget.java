package jvmdebug.history.values;

import java.lang.ref.SoftReference;

/** What one thread may spend on copies of large arrays and collections, and which of them it has dealt with lately. */
public final class Budget {

  /** A copy of so few elements is always made. */
  static final int FEW = 32;
  private static final int MOST_ELEMENTS = 1 << 20;
  private static final int ELEMENTS_PER_WORD = 2;
  private static final int REMEMBERED = 64;
  private static final int VIEWED = 4;

  private int elements = MOST_ELEMENTS;
  /** Pairs of a large collection's hash code and the changes that it may have until its next copy. */
  private int[] countdowns;
  private SoftReference<Object[]> viewed;

  public void earn(int words) {
    elements = Math.min(MOST_ELEMENTS, elements + words * ELEMENTS_PER_WORD);
  }

  boolean spend(int count) {
    if (count <= FEW) return true;
    if (count > elements) return false;
    elements -= count;
    return true;
  }

  /** As many changes are told one by one as the collection has elements, so that each costs the same at any size. */
  boolean isCopyDue(Object collection) {
    int hash = System.identityHashCode(collection);
    int at = 2 * (hash % REMEMBERED);
    return countdowns == null || countdowns[at] != hash || --countdowns[at + 1] <= 0;
  }

  void copied(Object collection, int size) {
    if (size <= FEW) return;
    if (countdowns == null) countdowns = new int[2 * REMEMBERED];
    int hash = System.identityHashCode(collection);
    countdowns[2 * (hash % REMEMBERED)] = hash;
    countdowns[2 * (hash % REMEMBERED) + 1] = size;
  }

  /** The collections that the thread has last taken an iterator or a view of. Null if there are none. */
  Object[] viewed() {
    return viewed == null ? null : viewed.get();
  }

  void view(Object collection) {
    Object[] latest = viewed();
    if (latest == null) viewed = new SoftReference<>((latest = new Object[VIEWED]));
    for (Object each : latest) if (each == collection) return;
    System.arraycopy(latest, 0, latest, 1, VIEWED - 1);
    latest[0] = collection;
  }
}
