package jvmdebug.history;

import java.lang.ref.SoftReference;

/** A stretch of one thread's recording. All of it is held softly, so the JVM drops it before it runs out of memory. */
public final class Chunk extends SoftReference<Object[]> {

  /** Among the objects, these come first. */
  public static final int WORDS = 0;
  public static final int THREAD = 1;
  static final int FIRST_OBJECT = 2;

  /** As they were at its start. */
  public final long stamp;
  public final int depth;
  public final int site;

  /** Negative while it is being written. */
  public int length = -1;
  public long lastStamp;
  /** Has the {@link Groups group} of each write in it. */
  public long groups;
  public volatile Chunk next;
  int bytes;

  Chunk(Object[] objects, long stamp, int depth, int site) {
    super(objects);
    this.stamp = stamp;
    this.depth = depth;
    this.site = site;
  }
}
