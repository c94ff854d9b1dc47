package jvmdebug.history.reading;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import jvmdebug.history.Groups;
import jvmdebug.history.Ring;
import jvmdebug.history.Words;
import jvmdebug.history.values.Change;
import jvmdebug.history.values.Internals;
import jvmdebug.history.values.Shape;
import jvmdebug.history.values.Shared;

/**
 * What a collection or a string builder held at a moment. It is known if the recorded changes lead from the copy before the
 * moment exactly to the copy after it, or to the present.
 */
final class Contents {

  private final List<Track> tracks;
  private final Moment moment;
  private final Object container;
  private final Shape shape;
  /** In the order of time. Each list ends with a copy on its far side, if there is one. */
  private final List<Note> earlier;
  private final List<Note> later;

  Contents(List<Track> tracks, Moment moment, Object container) throws Throwable {
    this.tracks = tracks;
    this.moment = moment;
    this.container = container;
    this.shape = Shape.of(container);
    this.earlier = notes(tracks, moment, container, true);
    this.later = notes(tracks, moment, container, false);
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

  static List<Note> notes(List<Track> tracks, Moment moment, Object container, boolean isBackward) {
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

  /** As {@link Shape#copyOf} gives it. Null if it is not known. {@code isTouched} if the debugger may have changed it. */
  Object find(Ring ring, boolean isTouched) throws Throwable {
    long lost = ring.lostUntil.get(Groups.COLLECTIONS);
    if (lost > moment.stamp) return null;
    Note last = later.isEmpty() ? null : later.get(later.size() - 1);
    boolean isPresent = last == null || !last.isCopy;
    Object end = isPresent ? shape.copyOf(container) : last.first;
    if (end == null) return null;
    int endCount = isPresent ? Internals.changeCount(container) : last.changeCount;
    boolean isOneAway = !isPresent && last.label == Change.AFTER_ONE;
    boolean isSameAsEnd = later.size() == (isPresent ? 0 : 1) && !isOneAway;
    Note next = later.isEmpty() ? null : later.get(0);
    // Code that has kept it may have made a change, and undone it again.
    if (Shared.hasContainer(container) && !isQuietUntil(next)) return null;
    Note start = earlier.isEmpty() ? null : earlier.get(0);
    if (start != null && start.isCopy && start.first != null && start.moment.stamp >= lost) {
      Object then = replay(end, endCount, isSameAsEnd, isOneAway);
      if (then != null) return then;
    }
    return isSameAsEnd && !isTouched && !Internals.isReorderedByReads(container) && isQuietUntil(next) ? end : null;
  }

  private Object replay(Object end, int endCount, boolean isSameAsEnd, boolean isOneAway) {
    Note start = earlier.get(0);
    Replay replay = new Replay(shape, start.first, start.changeCount);
    for (Note change : earlier.subList(1, earlier.size())) if (!replay.apply(change)) return null;
    Object then = isSameAsEnd ? end : earlier.size() == 1 ? start.first : replay.inOrderOf(container, end);
    for (Note change : later) if (!change.isCopy && !replay.apply(change)) return null;
    return replay.matches(end, endCount, isOneAway) ? then : null;
  }

  /** Whether nothing can have changed it unseen between the moment and the note, or the present. */
  private boolean isQuietUntil(Note note) {
    // Any thread of a library's may change such a one.
    if (container.getClass().getName().startsWith("java.util.concurrent.")) return false;
    if (note != null && note.moment.track != moment.track) return false;
    for (Track track : tracks) {
      if (track.strand.isAside) continue;
      boolean isOwn = track == moment.track;
      int from = moment.on(track);
      int to = note == null ? track.end() : note.moment.on(track);
      boolean isOwnCall = isOwn && note != null && (!note.isCopy || note.label != Change.AFTER_CALL);
      if ((isOwn || from < to) && !Steps.isQuiet(track, from, to, isOwnCall)) return false;
    }
    return true;
  }
}
