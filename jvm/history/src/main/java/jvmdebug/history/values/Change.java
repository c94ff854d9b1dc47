package jvmdebug.history.values;

/** What a call does to a collection. All but {@link #OTHER} can be done again from their operands. */
public final class Change {

  public static final int OTHER = 0;
  /** At the end of a sequence or a text, or to a set. */
  public static final int ADD = 1;
  public static final int ADD_FIRST = 2;
  public static final int INSERT = 3;
  public static final int SET = 4;
  public static final int REMOVE_AT = 5;
  public static final int REMOVE_FIRST = 6;
  public static final int REMOVE_LAST = 7;
  /** By key. */
  public static final int REMOVE = 8;
  public static final int PUT = 9;
  public static final int PUT_IF_ABSENT = 10;

  /** Why a copy was made. */
  public static final int BEFORE_CALL = 0;
  public static final int AFTER_CALL = 1;
  /** After a call that has replaced or removed one entry, though not known which. */
  public static final int AFTER_ONE = 2;

  private Change() {}

  /** Whether the state before the call cannot be told from the one after it. */
  static boolean needsCopy(int change, Shape shape) {
    return change == OTHER || shape == Shape.QUEUE || (shape == Shape.SEQUENCE && change >= REMOVE);
  }

  /** The simplest way to say what has happened. Negative if nothing has. */
  static int told(int change, Shape shape, Object key, int growth) {
    switch (shape) {
      case TEXT:
        return change == ADD && growth >= 0 ? ADD : OTHER;
      case SEQUENCE:
        if (change == OTHER || change >= REMOVE) return OTHER;
        return growth == 0 && change != SET ? -1 : change;
      case SET:
      case MAP:
        if (change == ADD || change == PUT_IF_ABSENT) return growth == 0 ? -1 : PUT;
        if (change == REMOVE && growth == 0) return -1;
        if (change != PUT && change != REMOVE) return OTHER;
        // To find the entry of an equal key would run the program's code.
        if (growth <= 0 && !Shape.isPlainKey(key)) return OTHER;
        return growth < 0 ? REMOVE : PUT;
      default:
        return OTHER;
    }
  }
}
