package jvmdebug.history.reading;

import jvmdebug.history.Words;

/** Reads a track's words from a moment on, in one direction. */
final class Cursor {

  final Track track;
  /** Of the word that was read last. */
  int kind;
  long[] words;
  int at;

  private final boolean isBackward;
  private int chunk;
  private int length;
  /** If set, only the chunks that have this object are read. */
  private Object wanted;

  Cursor(Track track, int moment, boolean isBackward) {
    this(track, moment, isBackward, null);
  }

  /** For a class, its subclasses count too, since code may name a static field by one of them. */
  Cursor(Track track, int moment, boolean isBackward, Object wanted) {
    this.track = track;
    this.isBackward = isBackward;
    this.wanted = wanted;
    open(track.chunkBefore(moment));
    at = length == 0 ? -1 : moment - track.starts[chunk] - (isBackward ? 0 : 1);
  }

  private void open(int next) {
    chunk = next;
    words = track.words[next];
    length = wanted == null || has(track.objects[next]) ? track.starts[next + 1] - track.starts[next] : 0;
    at = isBackward ? length : -1;
  }

  private boolean has(Object[] objects) {
    Object object = wanted;
    for (Object each : objects) if (each == object) return true;
    if (!(object instanceof Class)) return false;
    for (Object each : objects)
      if (each instanceof Class && ((Class<?>) object).isAssignableFrom((Class<?>) each)) return true;
    return false;
  }

  boolean move() {
    at += isBackward ? -1 : 1;
    while (at < 0 || at >= length) {
      int next = chunk + (isBackward ? -1 : 1);
      if (next < 0 || next == track.chunks.length) return false;
      open(next);
      at += isBackward ? -1 : 1;
    }
    kind = Words.kind(words[at]);
    return true;
  }

  /** The moment before the word. */
  int index() {
    return track.starts[chunk] + at;
  }

  Moment moment() {
    return new Moment(track, index(), track.stampAt(index() + 1));
  }

  int label() {
    return Words.label(words[at]);
  }

  int number() {
    return (int) words[at];
  }

  Object object(int offset) {
    return track.objects[chunk][number() + offset];
  }

  boolean isExit() {
    return kind == Words.RETURN || kind == Words.UNWIND;
  }

  /** The depth on the far side of the word, given that on the near side. */
  int depthPast(int depth) {
    if (kind < Words.ENTER || kind > Words.UNWIND) return depth;
    return !isBackward ? number() : kind == Words.ENTER ? number() - 1 : number() + 1;
  }

  boolean isLocal() {
    return kind >= Words.LOCAL && kind <= Words.OBJECT_LOCAL;
  }

  /** Of a variable's write. */
  Datum value() {
    if (kind == Words.OBJECT_LOCAL) return Datum.of(object(0));
    return Datum.of(kind == Words.LOCAL ? number() : (words[at - 1] << 32) | (number() & 0xffffffffL));
  }
}
