package jvmdebug.history.reading;

import java.util.HashMap;
import java.util.Map;
import jvmdebug.history.Words;

/** Finds the values of a frame's variables. What was found for a frame is kept, so that a step reads only what it has passed. */
final class Locals {

  /** A write of the debugger's has, above the slot, how far its frame is below the top. */
  static final int SLOT_BITS = 16;
  private static final int SLOT_MASK = (1 << SLOT_BITS) - 1;
  private static final int USUAL_SLOTS = 256;

  private final Track track;
  private final Map<Integer, Found> byDepth = new HashMap<>();

  Locals(Track track) {
    this.track = track;
  }

  static final class Write {

    final int index;
    final Datum value;

    Write(int index, Datum value) {
      this.index = index;
      this.value = value;
    }
  }

  /** The last write to each slot of one frame before a moment. */
  static final class Found {

    final Map<Integer, Write> writes = new HashMap<>();
    int moment;
    /** The moment before the frame's entry. Negative if that is no longer in the recording. */
    int entry = -1;
  }

  Found at(int moment, int depth) {
    Found known = byDepth.get(depth);
    Found found = new Found();
    found.moment = moment;
    boolean isInside = known != null && known.entry < moment && moment <= known.moment;
    int wanted = isInside ? reuse(known, found) : -1;
    boolean[] isSeen = new boolean[USUAL_SLOTS];
    Cursor cursor = new Cursor(track, moment, true);
    for (int now = track.depthAt(moment); wanted != 0 && cursor.move(); now = cursor.depthPast(now)) {
      if (cursor.kind == Words.ENTER && now == depth) {
        found.entry = cursor.index();
        break;
      }
      if (!isInside && known != null && cursor.index() < known.moment && known.moment <= moment) {
        for (Map.Entry<Integer, Write> each : known.writes.entrySet())
          found.writes.putIfAbsent(each.getKey(), each.getValue());
        found.entry = known.entry;
        break;
      }
      int slot = slotWritten(cursor, now, depth);
      if (slot < 0 || (slot < isSeen.length && isSeen[slot])) continue;
      if (slot < isSeen.length) isSeen[slot] = true;
      if (found.writes.putIfAbsent(slot, new Write(cursor.index(), cursor.value())) == null) wanted--;
    }
    byDepth.put(depth, found);
    return found;
  }

  /** Gives the number of slots whose writes it cannot take. */
  private static int reuse(Found later, Found found) {
    found.entry = later.entry;
    for (Map.Entry<Integer, Write> each : later.writes.entrySet()) {
      if (each.getValue().index < found.moment) found.writes.put(each.getKey(), each.getValue());
    }
    return later.writes.size() - found.writes.size();
  }

  /** The first write to each slot from the moment to the frame's end. */
  Map<Integer, Write> after(int moment, int depth) {
    Map<Integer, Write> writes = new HashMap<>();
    boolean[] isSeen = new boolean[SLOT_MASK + 1];
    Cursor cursor = new Cursor(track, moment, false);
    for (int now = track.depthAt(moment); now >= depth && cursor.move(); now = cursor.depthPast(now)) {
      int slot = slotWritten(cursor, now, depth);
      if (slot < 0 || isSeen[slot]) continue;
      isSeen[slot] = true;
      writes.put(slot, new Write(cursor.index(), cursor.value()));
    }
    return writes;
  }

  private static int slotWritten(Cursor cursor, int now, int depth) {
    if (!cursor.isLocal() || now - (cursor.label() >>> SLOT_BITS) != depth) return -1;
    int slot = cursor.label() & SLOT_MASK;
    return slot == Words.RESULT ? -1 : slot;
  }
}
