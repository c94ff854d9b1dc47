package jvmdebug.history;

/**
 * The format of the recording. Each word has a kind, a label of 28 bits and a number of 32, so it can be read in both
 * directions. What does not fit stands before its word, as {@link #DATA}. An object is an index into its chunk's objects.
 */
public final class Words {

  public static final int DATA = 0;
  /** The rest is the thread's new stamp. See {@link Clock}. */
  public static final int TICK = 1;
  /** The label is the site. */
  public static final int LINE = 2;
  /** The method's first site, and the new depth. */
  public static final int ENTER = 3;
  /** The caller's site, and the new depth. */
  public static final int RETURN = 4;
  /** The same, for a frame that has not returned. */
  public static final int UNWIND = 5;
  /** An exception has reached the frame. The label is 1 if a {@code catch} has taken it. */
  public static final int EXCEPTION = 6;
  /** The slot, and the value. */
  public static final int LOCAL = 7;
  /** The same, after one word with the upper half. */
  public static final int WIDE_LOCAL = 8;
  public static final int OBJECT_LOCAL = 9;
  /** The field or {@link #ELEMENT}, and the holder. The old and the new value are in three words before it. */
  public static final int WRITE = 10;
  /** The same, but the values are the two objects after the holder, and one word has the index. */
  public static final int OBJECT_WRITE = 11;
  /** Other code may write this field or {@link #ELEMENT}s of the holder. The next object is a copy of the array, or null. */
  public static final int OUTSIDE = 12;
  /** A constructor has begun on the object, whose fields are still 0. */
  public static final int BIRTH = 13;
  /** A collection, and after it its contents. One word has its count of changes. */
  public static final int IMAGE = 14;
  /** The kind of change, and the collection with two operands after it. Two words have an index, the size and the count. */
  public static final int CHANGE = 15;

  /** In place of a field. The other three say how far an array is in the hands of other code. */
  public static final int ELEMENT = 0;
  public static final int LENT = 1;
  public static final int GIVEN_BACK = 2;
  public static final int GIVEN_AWAY = 3;
  /** In place of a slot. */
  public static final int RESULT = 0xffff;

  static final long LOW_56 = (1L << 56) - 1;

  private Words() {}

  public static long of(int kind, int label, int number) {
    return ((long) kind << 60) | ((long) label << 32) | (number & 0xffffffffL);
  }

  public static int kind(long word) {
    return (int) (word >>> 60);
  }

  public static int label(long word) {
    return (int) (word >>> 32) & 0xfffffff;
  }

  public static long stamp(long tick) {
    return tick & ((1L << 60) - 1);
  }

  /** {@code at} is the index of a {@link #WRITE}. */
  public static long oldBits(long[] words, int at) {
    return words[at - 3] | (((words[at - 1] >>> 40) & 0xff) << 56);
  }

  public static long newBits(long[] words, int at) {
    return words[at - 2] | (((words[at - 1] >>> 32) & 0xff) << 56);
  }
}
