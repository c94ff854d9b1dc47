package jvmdebug.history.reading;

import java.lang.reflect.Array;

/** An object, or the bits of a primitive value. */
final class Datum {

  /** Either null or 0. */
  static final Datum DEFAULT = new Datum(false, 0, null);

  final boolean isObject;
  final long bits;
  final Object object;

  private Datum(boolean isObject, long bits, Object object) {
    this.isObject = isObject;
    this.bits = bits;
    this.object = object;
  }

  static Datum of(long bits) {
    return new Datum(false, bits, null);
  }

  static Datum of(Object object) {
    return new Datum(true, 0, object);
  }

  static Datum in(Object array, int index) {
    if (array instanceof Object[]) return of(((Object[]) array)[index]);
    if (array instanceof boolean[]) return of(((boolean[]) array)[index] ? 1 : 0);
    if (array instanceof float[]) return of(Float.floatToRawIntBits(((float[]) array)[index]));
    if (array instanceof double[]) return of(Double.doubleToRawLongBits(((double[]) array)[index]));
    return of(Array.getLong(array, index));
  }
}
