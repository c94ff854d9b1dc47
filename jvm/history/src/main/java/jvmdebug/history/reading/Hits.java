package jvmdebug.history.reading;

import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import jvmdebug.history.Words;

/** Finds, among all threads, the nearest moments at which one came to certain lines or threw. */
final class Hits implements Comparable<Hits> {

  private final Cursor cursor;
  private final boolean isBackward;
  /** Sorted. */
  private final int[] sites;
  private final boolean wantsThrows;
  private Moment found;
  private Object exception;

  private Hits(Cursor cursor, boolean isBackward, int[] sites, boolean wantsThrows) {
    this.cursor = cursor;
    this.isBackward = isBackward;
    this.sites = sites;
    this.wantsThrows = wantsThrows;
  }

  /** For each, the moment and the exception or null. A line and a throw at one moment both come, also beyond {@code most}. */
  static void find(
    List<Track> tracks,
    Moment from,
    boolean isBackward,
    int[] sites,
    boolean wantsThrows,
    int most,
    Reply reply
  ) {
    PriorityQueue<Hits> nearest = new PriorityQueue<>();
    for (Track track : tracks) {
      if (track.strand.isAside) continue;
      Hits hits = new Hits(new Cursor(track, from.on(track), isBackward), isBackward, sites, wantsThrows);
      if (hits.advance()) nearest.add(hits);
    }
    Moment last = null;
    int count = 0;
    for (Hits hits = nearest.poll(); hits != null; hits = nearest.poll()) {
      Moment moment = hits.found;
      if (count >= most && moment.compareTo(last) != 0) return;
      if (moment.compareTo(from) != 0) {
        reply
          .open()
          .moment(moment.track, moment.index)
          .add(hits.exception == null ? null : Datum.of(hits.exception))
          .close();
        last = moment;
        count++;
      }
      if (hits.advance()) nearest.add(hits);
    }
  }

  private boolean advance() {
    while (cursor.move()) {
      boolean isHit = cursor.kind == Words.LINE && Arrays.binarySearch(sites, cursor.label()) >= 0;
      if (!isHit && !(cursor.kind == Words.EXCEPTION && wantsThrows && isThrow())) continue;
      exception = isHit ? null : cursor.object(0);
      found = new Moment(cursor.track, cursor.index() + (isHit ? 1 : 0));
      return true;
    }
    return false;
  }

  /** Not if it comes from a frame above, or from a {@code finally} that has had it already. */
  private boolean isThrow() {
    Object thrown = cursor.object(0);
    if (thrown == null) return false;
    Cursor earlier = new Cursor(cursor.track, cursor.index(), true);
    int depth = cursor.track.depthAt(cursor.index());
    for (int now = depth; now >= depth && earlier.move(); now = earlier.depthPast(now)) {
      if (earlier.kind != Words.EXCEPTION) continue;
      if (earlier.object(0) == thrown) return earlier.label() == 1;
      if (now == depth) return true;
    }
    return true;
  }

  @Override
  public int compareTo(Hits other) {
    return isBackward ? other.found.compareTo(found) : found.compareTo(other.found);
  }
}
