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

  private Change() {}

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
