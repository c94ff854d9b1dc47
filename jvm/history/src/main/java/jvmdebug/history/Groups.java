package jvmdebug.history;

/** Sorts writes into 64 groups, so that one number can say roughly what a chunk has changed, also once it is gone. */
public final class Groups {

  public static final int COUNT = 64;
  /** In the order of the instructions that store into them. */
  public static final int INTS = 0;
  public static final int LONGS = 1;
  public static final int FLOATS = 2;
  public static final int DOUBLES = 3;
  public static final int OBJECTS = 4;
  public static final int BYTES = 5;
  public static final int CHARS = 6;
  public static final int SHORTS = 7;
  public static final int COLLECTIONS = 8;
  private static final int FIRST_FIELD = 9;

  private Groups() {}

  public static int ofField(int field) {
    return FIRST_FIELD + (field % (COUNT - FIRST_FIELD));
  }

  public static int ofArray(Object array) {
    if (array instanceof Object[]) return OBJECTS;
    if (array instanceof int[]) return INTS;
    if (array instanceof long[]) return LONGS;
    if (array instanceof float[]) return FLOATS;
    if (array instanceof double[]) return DOUBLES;
    if (array instanceof char[]) return CHARS;
    return array instanceof short[] ? SHORTS : BYTES;
  }
}
