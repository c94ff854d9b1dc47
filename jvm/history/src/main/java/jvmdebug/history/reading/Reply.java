package jvmdebug.history.reading;

import java.util.ArrayList;
import java.util.List;

/**
 * An answer for the debugger: an array that starts with a JSON text. In that, a primitive value is a string of its bits, and
 * an object is its index in the array.
 */
final class Reply {

  /** Or it could be collected before the debugger has read it. */
  static Object[] latest;
  /** The debugger knows these, and so reads a short reply in one round trip. The text ends in a 0, and is empty if it does not fit. */
  static final byte[] SHORT_TEXT = new byte[512];
  static final Object[] SHORT_OBJECTS = new Object[24];

  private final StringBuilder text = new StringBuilder();
  private final List<Object> objects = new ArrayList<>();

  Reply() {
    objects.add(null);
  }

  Reply open() {
    next().append('[');
    return this;
  }

  Reply close() {
    text.append(']');
    return this;
  }

  Reply add(long number) {
    next().append(number);
    return this;
  }

  Reply add(boolean flag) {
    next().append(flag);
    return this;
  }

  Reply add(Datum datum) {
    if (datum == null) next().append("null");
    else if (datum.isObject) object(datum.object);
    else next().append('"').append(datum.bits).append('"');
    return this;
  }

  Reply object(Object object) {
    objects.add(object);
    return add(objects.size() - 1);
  }

  Reply text(String value) {
    next().append('"');
    for (int at = 0; at < value.length(); at++) {
      char letter = value.charAt(at);
      if (letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\') text.append(letter);
      else text.append("\\u").append(Integer.toHexString(0x10000 | letter), 1, 5);
    }
    text.append('"');
    return this;
  }

  Reply moment(Track track, int index) {
    return open().add(track.number).add(index).add(track.siteAt(index)).add(track.depthAt(index)).close();
  }

  /** Null for a negative index. */
  Reply momentIfAny(Track track, int index) {
    return index < 0 ? add((Datum) null) : moment(track, index);
  }

  Object[] done() {
    objects.set(0, text.insert(0, '[').append(']').toString());
    boolean isShort = text.length() < SHORT_TEXT.length && objects.size() <= SHORT_OBJECTS.length;
    int length = isShort ? text.length() : 0;
    for (int at = 0; at < length; at++) SHORT_TEXT[at] = (byte) text.charAt(at);
    SHORT_TEXT[length] = 0;
    for (int at = 1; at < SHORT_OBJECTS.length; at++) SHORT_OBJECTS[at] =
      isShort && at < objects.size() ? objects.get(at) : null;
    return (latest = objects.toArray());
  }

  private StringBuilder next() {
    return text.length() == 0 || text.charAt(text.length() - 1) == '[' ? text : text.append(',');
  }
}
