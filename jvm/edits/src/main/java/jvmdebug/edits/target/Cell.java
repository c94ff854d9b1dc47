package jvmdebug.edits.target;

import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;

/** Copied into the program. The value of an added field in one object. The debugger reads these fields by name. */
public final class Cell extends WeakReference<Object> {

  final int hash;
  /** A primitive, with a float or a double as its raw bits. */
  public volatile long bits;
  public volatile Object value;

  Cell(Object owner, ReferenceQueue<Object> dead) {
    super(owner, dead);
    hash = System.identityHashCode(owner);
  }
}
