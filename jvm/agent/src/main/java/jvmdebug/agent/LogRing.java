package jvmdebug.agent;

import java.lang.invoke.MethodHandle;

/**
 * The messages of logpoints, until the debugger has read them. It reads the fields and runs no code, so it can do so at
 * any stop and as the JVM dies. A message that finds no room is counted and dropped.
 *
 * <p>A number is two chars. A record is the rule's id, the low bits of {@link #dropped}, and for each part a number and
 * a text. That number is twice the text's length, plus one if the text is that of a failure.
 */
final class LogRing {

  /** One more than the debugger shows, so that it knows that there was more. */
  static final int LONGEST_TEXT = 100_001;

  final char[] chars;
  volatile int dropped;
  /** These two count all chars ever. The debugger writes the second. */
  volatile long written;
  volatile long read;
  private final MethodHandle detailMessage;
  private long end;

  /** {@code detailMessage} gives that field of a Throwable. Its getter could be anyone's code. */
  LogRing(int capacity, MethodHandle detailMessage) {
    this.chars = new char[capacity];
    this.detailMessage = detailMessage;
  }

  /** Each part is a String or a Throwable. */
  void add(int rule, Object[] parts) {
    String[] texts = new String[parts.length];
    long length = 4;
    for (int at = 0; at < parts.length; at++) {
      String text = parts[at] instanceof Throwable ? describe((Throwable) parts[at]) : (String) parts[at];
      texts[at] = text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) : text;
      length += 2 + texts[at].length();
    }
    synchronized (this) {
      if (written + length - read > chars.length) {
        dropped++;
        return;
      }
      end = written;
      put(rule);
      put(dropped);
      for (int at = 0; at < parts.length; at++) {
        put(2 * texts[at].length() + (parts[at] instanceof Throwable ? 1 : 0));
        for (int each = 0; each < texts[at].length(); each++) put(texts[at].charAt(each));
      }
      written = end;
    }
  }

  /** The class's name, and the message after a line break. */
  private String describe(Throwable failure) {
    String name = failure.getClass().getName();
    try {
      String message = (String) detailMessage.invokeExact(failure);
      return message == null ? name : name + "\n" + message;
    } catch (Throwable noRoom) {
      return name;
    }
  }

  private void put(int number) {
    put((char) (number >>> 16));
    put((char) number);
  }

  private void put(char value) {
    chars[(int) (end++ % chars.length)] = value;
  }
}
