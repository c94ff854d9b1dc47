package jvmdebug.history.reading;

import java.util.List;
import jvmdebug.history.Code;
import jvmdebug.history.Words;

/**
 * One call of a suspend function is a frame for each time that it runs, on any thread, and each has the same continuation. A
 * run's moment is that of its first line, since a thread that has waited looks at the clock only then.
 */
final class Runs {

  private Runs() {}

  /** The nearest run of the site's method, and its continuation, which is any if null is given. {@code until} may be null. */
  static void find(
    List<Track> tracks,
    Moment from,
    Moment until,
    boolean isBackward,
    Code method,
    int slot,
    Object continuation,
    Reply reply
  ) {
    Moment nearest = until;
    Object found = null;
    for (Track track : tracks) {
      if (track.strand.isAside) continue;
      int start = isBackward ? from.on(track) : Math.max(0, lineFrom(track, from.on(track), true));
      Cursor cursor = new Cursor(track, start, isBackward, continuation);
      while (cursor.move()) {
        if (cursor.kind != Words.OBJECT_LOCAL || cursor.label() != slot) continue;
        if (continuation != null && cursor.object(0) != continuation) continue;
        Code code = Code.of(track.siteAt(cursor.index()));
        boolean isIts = code.name.equals(method.name) && code.className.equals(method.className);
        int line = isIts ? lineFrom(track, cursor.index(), false) : -1;
        Moment run = line < 0 ? null : new Moment(track, line);
        if (run == null || !comesAfter(run, from, isBackward)) continue;
        if (nearest == null || comesAfter(nearest, run, isBackward)) {
          nearest = run;
          found = cursor.object(0);
        }
        break;
      }
    }
    if (found != null) reply.moment(nearest.track, nearest.index).object(found);
  }

  /** Where the frame of a run was at that time, or last before it, and whether it had ended. */
  static void progress(Moment run, Moment time, Reply reply) {
    int depth = run.track.depthAt(run.index);
    int limit = Math.max(run.index, time.on(run.track));
    int last = run.index;
    Cursor cursor = new Cursor(run.track, run.index, false);
    for (int now = depth; cursor.move() && cursor.index() < limit; ) {
      now = cursor.depthPast(now);
      if (now < depth) {
        reply.moment(run.track, last).add(true);
        return;
      }
      if (now == depth) last = cursor.index() + 1;
    }
    reply.moment(run.track, limit).add(false);
  }

  /** The moment in the object's constructor, if the recording has it. */
  static void birth(List<Track> tracks, Object object, Reply reply) {
    for (Track track : tracks) {
      Cursor cursor = new Cursor(track, 0, false, object);
      while (cursor.move()) {
        if (cursor.kind != Words.BIRTH || cursor.object(0) != object) continue;
        reply.moment(track, cursor.index());
        return;
      }
    }
  }

  private static boolean comesAfter(Moment later, Moment earlier, boolean isBackward) {
    return isBackward ? later.compareTo(earlier) < 0 : later.compareTo(earlier) > 0;
  }

  private static int lineFrom(Track track, int moment, boolean isBackward) {
    Cursor cursor = new Cursor(track, moment, isBackward);
    while (cursor.move()) if (cursor.kind == Words.LINE) return cursor.index() + 1;
    return -1;
  }
}
