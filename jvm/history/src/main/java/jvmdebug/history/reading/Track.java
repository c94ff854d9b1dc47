package jvmdebug.history.reading;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import jvmdebug.history.Chunk;
import jvmdebug.history.Ring;
import jvmdebug.history.Strand;
import jvmdebug.history.Words;

/** What is left of one strand while the program stands still. A moment in it is the number of its words that are past. */
final class Track {

  final int number;
  final Strand strand;
  final Chunk[] chunks;
  final long[][] words;
  final Object[][] objects;
  /** The moment at which each chunk starts, and last the track's end. */
  final int[] starts;
  final boolean isCut;
  final Locals locals = new Locals(this);

  Track(int number, Strand strand, Ring ring) {
    this.number = number;
    this.strand = strand;
    List<Chunk> kept = new ArrayList<>();
    List<Object[]> held = new ArrayList<>();
    boolean hasGap = false;
    for (Chunk chunk = strand.oldest.get(); chunk != null; chunk = chunk.next) {
      Object[] contents = chunk.get();
      kept.add(chunk);
      held.add(contents);
      if (contents != null) continue;
      // The JVM has needed the room. What came before it cannot be followed to the present any more.
      for (Chunk lost : kept) ring.lose(groupsOf(lost), lost.length < 0 ? strand.stamp : lost.lastStamp);
      kept.clear();
      held.clear();
      hasGap = true;
    }
    isCut = hasGap || strand.isCut;
    chunks = kept.toArray(new Chunk[0]);
    objects = held.toArray(new Object[0][]);
    words = new long[chunks.length][];
    starts = new int[chunks.length + 1];
    for (int at = 0; at < chunks.length; at++) {
      Chunk chunk = chunks[at];
      words[at] = (long[]) objects[at][Chunk.WORDS];
      starts[at + 1] = starts[at] + (chunk.length >= 0 ? chunk.length : chunk == strand.chunk ? strand.position : 0);
    }
  }

  long groupsOf(Chunk chunk) {
    return chunk.length < 0 ? strand.groups : chunk.groups;
  }

  int end() {
    return starts[chunks.length];
  }

  Thread thread() {
    return chunks.length == 0 ? strand.thread.get() : (Thread) objects[0][Chunk.THREAD];
  }

  /** The chunk that has the last word before the moment, or else the first. */
  int chunkBefore(int moment) {
    int found = Arrays.binarySearch(starts, 0, chunks.length, moment);
    int chunk = Math.max(0, found >= 0 ? found - 1 : -found - 2);
    while (chunk > 0 && starts[chunk] == moment) chunk--;
    return chunk;
  }

  long stampAt(int moment) {
    int chunk = chunkBefore(moment);
    for (int at = moment - starts[chunk] - 1; at >= 0; at--) {
      if (Words.kind(words[chunk][at]) == Words.TICK) return Words.stamp(words[chunk][at]);
    }
    return chunks[chunk].stamp;
  }

  /** 0 outside recorded code. */
  int siteAt(int moment) {
    int chunk = chunkBefore(moment);
    for (int at = moment - starts[chunk] - 1; at >= 0; at--) {
      int kind = Words.kind(words[chunk][at]);
      if (kind >= Words.LINE && kind <= Words.UNWIND) return Words.label(words[chunk][at]);
    }
    return chunks[chunk].site;
  }

  int depthAt(int moment) {
    int chunk = chunkBefore(moment);
    for (int at = moment - starts[chunk] - 1; at >= 0; at--) {
      int kind = Words.kind(words[chunk][at]);
      if (kind >= Words.ENTER && kind <= Words.UNWIND) return (int) words[chunk][at];
    }
    return chunks[chunk].depth;
  }

  /** The last moment whose stamp is at most this. */
  int momentUntil(long stamp) {
    int chunk = chunks.length - 1;
    while (chunk >= 0 && chunks[chunk].stamp > stamp) chunk--;
    if (chunk < 0) return 0;
    for (int at = 0; at < starts[chunk + 1] - starts[chunk]; at++) {
      long word = words[chunk][at];
      if (Words.kind(word) == Words.TICK && Words.stamp(word) > stamp) return starts[chunk] + at;
    }
    return starts[chunk + 1];
  }
}
