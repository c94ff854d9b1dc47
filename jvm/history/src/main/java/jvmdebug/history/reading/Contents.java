package jvmdebug.history.reading;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import jvmdebug.history.Groups;
import jvmdebug.history.Ring;
import jvmdebug.history.Words;
import jvmdebug.history.values.ChangeCounts;
import jvmdebug.history.values.Shape;

/**
 * What a collection or a string builder held at a moment. It is known if the recorded changes lead from the copy before the
 * moment exactly to the copy after it, or to the present.
 */
final class Contents {

  private final Moment moment;
  private final Object container;
  private final Shape shape;
  /** In the order of time. Each list ends with a copy on its far side, if there is one. */
  private final List<Note> earlier;
  private final List<Note> later;

  Contents(List<Track> tracks, Moment moment, Object container) {
    this.moment = moment;
    this.container = container;
    this.shape = Shape.of(container);
    this.earlier = notes(tracks, true);
    this.later = notes(tracks, false);
  }

  /** A copy, or a change. */
  static final class Note implements Comparable<Note> {

    final Moment moment;
    final boolean isCopy;
    final int label;
    final Object first;
    final Object second;
    final int index;
    final int size;
    final int changeCount;

    Note(Cursor cursor) {
      moment = cursor.moment();
      isCopy = cursor.kind == Words.IMAGE;
      label = cursor.label();
      first = cursor.object(1);
      second = cursor.object(2);
      index = isCopy ? 0 : (int) cursor.words[cursor.at - 2];
      size = Words.label(cursor.words[cursor.at - 1]);
      changeCount = (int) cursor.words[cursor.at - 1];
    }

    @Override
    public int compareTo(Note other) {
      return moment.compareTo(other.moment);
    }
  }

  private List<Note> notes(List<Track> tracks, boolean isBackward) {
    List<Note> all = new ArrayList<>();
    for (Track track : tracks) {
      Cursor cursor = new Cursor(track, moment.on(track), isBackward, container);
      while (cursor.move()) {
        if (cursor.kind < Words.IMAGE || cursor.object(0) != container) continue;
        all.add(new Note(cursor));
        if (cursor.kind == Words.IMAGE) break;
      }
    }
    Collections.sort(all);
    if (isBackward) Collections.reverse(all);
    int count = 0;
    while (count < all.size() && (count == 0 || !all.get(count - 1).isCopy)) count++;
    List<Note> nearest = new ArrayList<>(all.subList(0, count));
    if (isBackward) Collections.reverse(nearest);
    return nearest;
  }

  /** The last note before the moment that is, or may be, a change. Null if there is none. */
  Moment lastNote() {
    return earlier.isEmpty() ? null : earlier.get(earlier.size() - 1).moment;
  }

  /** As {@link Shape#copyOf} gives it. Null if it is not known. */
  Object find(Ring ring) throws Throwable {
    if (ring.lostUntil.get(Groups.COLLECTIONS) > moment.stamp) return null;
    Note last = later.isEmpty() ? null : later.get(later.size() - 1);
    boolean isPresent = last == null || !last.isCopy;
    Object end = isPresent ? shape.copyOf(container) : last.first;
    int endCount = isPresent ? ChangeCounts.of(container) : last.changeCount;
    boolean isSameAsEnd = later.size() == (isPresent ? 0 : 1);
    Object replayed = earlier.isEmpty() || !earlier.get(0).isCopy ? null : replay(end, endCount, isSameAsEnd);
    return replayed != null ? replayed : isSameAsEnd && isQuietUntil(last) ? end : null;
  }

  private Object replay(Object end, int endCount, boolean isSameAsEnd) {
    Note start = earlier.get(0);
    Replay replay = new Replay(shape, start.first, start.changeCount);
    for (Note change : earlier.subList(1, earlier.size())) if (!replay.apply(change)) return null;
    Object then = isSameAsEnd ? end : earlier.size() == 1 ? start.first : replay.inOrderOf(container, end);
    for (Note change : later) if (!change.isCopy && !replay.apply(change)) return null;
    return replay.matches(end, endCount) ? then : null;
  }

  /** Only for one that no other thread may change at will. */
  private boolean isQuietUntil(Note copy) {
    if (container.getClass().getName().startsWith("java.util.concurrent.")) return false;
    if (copy == null) return Steps.isQuiet(moment.track, moment.index, moment.track.end(), false);
    // Its own line has yet to make the change.
    boolean isBeforeCall = copy.label == 0;
    return (
      copy.moment.track == moment.track && Steps.isQuiet(moment.track, moment.index, copy.moment.index, isBeforeCall)
    );
  }
}
