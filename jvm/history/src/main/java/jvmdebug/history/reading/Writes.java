package jvmdebug.history.reading;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import jvmdebug.history.Fields;
import jvmdebug.history.Words;

/** Finds the writes to one object that come just before and just after a moment. A key is a field's number or an index. */
final class Writes {

  private final List<Track> tracks;
  private final Object holder;
  private final boolean isArray;
  /** A search for a condition asks about one place at many moments. */
  private final Map<Integer, Around> known = new HashMap<>();

  Writes(List<Track> tracks, Object holder) {
    this.tracks = tracks;
    this.holder = holder;
    this.isArray = holder.getClass().isArray();
  }

  /** A value is null where other code has written. */
  static final class Write {

    final Moment moment;
    final int kind;
    final int label;
    Datum old;
    Datum value;

    Write(Cursor cursor, Moment moment) {
      this.moment = moment;
      this.kind = cursor.kind;
      this.label = cursor.label();
    }
  }

  static final class Around {

    final int key;
    /** Of a field. */
    final String name;
    Write before;
    Write after;
    private boolean isFound;

    Around(int key, String name) {
      this.key = key;
      this.name = name;
    }

    boolean spans(Moment moment) {
      return (
        (before == null || before.moment.compareTo(moment) < 0) &&
        (after == null || after.moment.compareTo(moment) >= 0)
      );
    }
  }

  /** {@code names} is null for an array. */
  Around[] around(Moment moment, int[] keys, String[] names) {
    Around[] all = new Around[keys.length];
    Map<Integer, Around> wanted = new HashMap<>();
    for (int at = 0; at < keys.length; at++) {
      Around last = known.get(keys[at]);
      all[at] = last != null && last.spans(moment) ? last : wanted.get(keys[at]);
      if (all[at] == null) wanted.put(keys[at], (all[at] = new Around(keys[at], names == null ? null : names[at])));
    }
    if (wanted.isEmpty()) return all;
    for (Track track : tracks) {
      int index = moment.on(track);
      search(new Cursor(track, index, true, holder), true, wanted);
      search(new Cursor(track, index, false, holder), false, wanted);
    }
    known.clear();
    for (Around each : all) known.put(each.key, each);
    return all;
  }

  private void search(Cursor cursor, boolean isBackward, Map<Integer, Around> wanted) {
    int least = Integer.MAX_VALUE;
    int most = Integer.MIN_VALUE;
    for (Around each : wanted.values()) {
      each.isFound = false;
      least = Math.min(least, each.key);
      most = Math.max(most, each.key);
    }
    int left = wanted.size();
    while (left > 0 && cursor.move()) {
      if (cursor.kind < Words.WRITE || cursor.kind > Words.BIRTH) continue;
      Object target = cursor.object(0);
      if (target != holder && !(holder instanceof Class && target instanceof Class)) continue;
      if (cursor.kind == Words.BIRTH || (cursor.kind == Words.OUTSIDE && cursor.label() <= Words.GIVEN_AWAY)) {
        Moment moment = cursor.moment();
        for (Around each : wanted.values()) if (!each.isFound) note(each, cursor, moment, isBackward);
        return;
      }
      int key = isArray ? (int) cursor.words[cursor.at - 1] : cursor.label();
      Around place = key < least || key > most ? null : wanted.get(key);
      if (place == null || place.isFound || (target != holder && !isInherited((Class<?>) target, place.name))) continue;
      note(place, cursor, cursor.moment(), isBackward);
      left--;
    }
  }

  private boolean isInherited(Class<?> named, String field) {
    for (Class<?> each = named; each != null && !Fields.hasStatic(each, field); each = each.getSuperclass()) {
      if (each.getSuperclass() == holder) return true;
    }
    return false;
  }

  private static void note(Around place, Cursor cursor, Moment moment, boolean isBackward) {
    place.isFound = true;
    Write rival = isBackward ? place.before : place.after;
    if (rival != null && rival.moment.compareTo(moment) > 0 == isBackward) return;
    Write write = new Write(cursor, moment);
    if (cursor.kind == Words.WRITE) {
      write.old = Datum.of(Words.oldBits(cursor.words, cursor.at));
      write.value = Datum.of(Words.newBits(cursor.words, cursor.at));
    } else if (cursor.kind == Words.OBJECT_WRITE) {
      write.old = Datum.of(cursor.object(1));
      write.value = Datum.of(cursor.object(2));
    } else if (cursor.kind == Words.BIRTH) write.old = write.value = Datum.DEFAULT;
    else if (cursor.object(1) != null) write.old = Datum.in(cursor.object(1), place.key);
    if (isBackward) place.before = write;
    else place.after = write;
  }

  /** Whether other code got to keep the array only after the moment. */
  boolean isGivenAwayAfter(Moment moment) {
    for (Track track : tracks) {
      Cursor cursor = new Cursor(track, moment.on(track), false, holder);
      while (cursor.move()) {
        if (
          cursor.kind == Words.OUTSIDE && cursor.label() == Words.GIVEN_AWAY && cursor.object(0) == holder
        ) return true;
      }
    }
    return false;
  }
}
