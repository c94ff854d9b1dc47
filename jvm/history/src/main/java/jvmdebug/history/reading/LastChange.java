package jvmdebug.history.reading;

import java.util.List;
import jvmdebug.history.reading.Contents.Note;
import jvmdebug.history.values.Change;
import jvmdebug.history.values.Shape;

/** Finds the call that has put an item into a collection. In a sequence, it follows the item as others come and go before it. */
final class LastChange {

  private final Object container;
  private final Shape shape;
  private final Object key;
  private final Object value;
  private int index;
  /** The earliest copy so far that has the item, if a call has led to that copy. */
  private Moment suspect;

  /** {@code key} counts only for a map. */
  LastChange(Object container, int index, Object key, Object value) throws Throwable {
    this.container = container;
    this.shape = Shape.of(container);
    this.index = index;
    this.key = shape == Shape.MAP ? key : value;
    this.value = value;
  }

  /** The moment before the call. Null if other code has done it, or the recording does not reach that far. */
  Moment before(List<Track> tracks, Moment moment) throws Throwable {
    for (Moment from = moment; shape != null; ) {
      List<Note> notes = Contents.notes(tracks, from, container, true);
      if (notes.isEmpty()) return suspect != null && !suspect.track.isCut ? suspect : null;
      for (int at = notes.size() - 1; at >= 0; at--) {
        Note note = notes.get(at);
        if (note.isCopy) {
          if (note.first == null) return null;
          if (!isIn((Object[]) note.first)) return suspect;
          suspect = note.label == Change.BEFORE_CALL ? null : note.moment;
        } else if (shape == Shape.SEQUENCE ? writesPlace(note) : isKey(note.first)) {
          Object written = shape == Shape.MAP ? note.second : note.first;
          return note.label != Change.REMOVE && (shape == Shape.SET || written == value) ? note.moment : suspect;
        }
      }
      from = notes.get(0).moment;
    }
    return null;
  }

  private boolean isKey(Object other) {
    return other == key || (key != null && Shape.isPlainKey(key) && key.equals(other));
  }

  private boolean isIn(Object[] copy) {
    if (shape == Shape.SEQUENCE) return index < copy.length && copy[index] == value;
    int width = shape == Shape.MAP ? 2 : 1;
    for (int at = 0; at < copy.length; at += width) if (copy[at] == key && copy[at + width - 1] == value) return true;
    return false;
  }

  /** If not, it moves the index to where the item was before the change. */
  private boolean writesPlace(Note change) {
    if (change.label == Change.REMOVE_LAST) return false;
    int place = change.label == Change.ADD ? change.size - 1 : change.index;
    boolean isRemoval = change.label == Change.REMOVE_AT || change.label == Change.REMOVE_FIRST;
    if (place == index && !isRemoval) return true;
    if (place <= index && change.label != Change.SET) index += isRemoval ? 1 : -1;
    return false;
  }
}
