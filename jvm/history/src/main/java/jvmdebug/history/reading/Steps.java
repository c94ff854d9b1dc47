package jvmdebug.history.reading;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import jvmdebug.history.Code;
import jvmdebug.history.Words;

/**
 * Walks one thread's lines and calls. Of the sorted sites, {@code passed} count as the line on which a walk starts, and no
 * walk ends at the {@code hidden} ones.
 */
final class Steps {

  private static final int INTO = 0;
  private static final int OUT = 2;
  private static final String SUSPENDED = "kotlin.coroutines.intrinsics.CoroutineSingletons";

  private Steps() {}

  /**
   * The next line of the frame at this depth, or of one above it, or else the moment after its end. Null at the track's end.
   * Then {@link #describe how it has ended}, if it has, and pairs of a site and what its method has returned.
   */
  static void forward(Track track, int from, int depth, int kind, int[] passed, int[] hidden, Reply reply) {
    int now = track.depthAt(from);
    int site = track.siteAt(from);
    int end = -1;
    int result = -1;
    Map<Code, Integer> results = new LinkedHashMap<>();
    Cursor cursor = new Cursor(track, from, false);
    while (end < 0 && cursor.move()) {
      if (cursor.kind == Words.LINE) {
        site = cursor.label();
        boolean isNew = now == depth ? kind != OUT && !has(passed, site) : kind == INTO;
        if (isNew && !has(hidden, site)) end = cursor.index() + 1;
      } else if (cursor.isLocal() && cursor.label() == Words.RESULT) result = cursor.index();
      else if (cursor.kind == Words.ENTER) {
        site = cursor.label();
        now++;
      } else if (cursor.isExit()) {
        now = cursor.number();
        if (now < depth) {
          end = cursor.index() + 1;
          results.clear();
        }
        if (now < depth || (now == depth && kind != OUT)) {
          Code callee = Code.of(site);
          boolean isOwn = now < depth || Code.mayCall(cursor.label(), callee.name);
          results.remove(callee);
          if (isOwn && cursor.kind == Words.RETURN && result >= 0 && !isSuspension(track, result)) {
            results.put(callee, result);
          }
        }
        site = cursor.label();
        result = -1;
      }
    }
    reply.momentIfAny(track, end).open();
    if (now < depth) describe(track, end - 1, reply);
    reply.close().open();
    for (Map.Entry<Code, Integer> each : results.entrySet()) {
      reply.open().add(each.getKey().firstSite).add(wordAt(track, each.getValue()).value()).close();
    }
    reply.close();
  }

  /** From the end of a frame that a library has called, to that of the last one which it calls before it returns. */
  static void pastCallbacks(Track track, int from, Reply reply) {
    int depth = track.depthAt(from);
    int end = from;
    Cursor cursor = new Cursor(track, from, false);
    while (moveToCode(cursor) && isCallback(cursor, track.siteAt(end))) {
      end = -1;
      while (end < 0 && cursor.move()) if (cursor.isExit() && cursor.number() <= depth) end = cursor.index() + 1;
      if (end < 0) break;
    }
    reply.momentIfAny(track, end).open();
    if (end >= 0) describe(track, end - 1, reply);
    reply.close();
  }

  /**
   * The frame's last site, whether it has returned, whether that was a suspension, and whether the frame below had called it
   * directly. Then whether a line of that frame comes next, and whether a library calls something first.
   */
  private static void describe(Track track, int index, Reply reply) {
    Cursor exit = wordAt(track, index);
    int site = track.siteAt(index);
    int caller = exit.label();
    boolean hasReturned = exit.kind == Words.RETURN;
    reply
      .add(site)
      .add(hasReturned)
      .add(hasReturned && index > 0 && isSuspension(track, index - 1));
    reply.add(Code.mayCall(caller, Code.of(site).name));
    boolean goesOn = moveToCode(exit);
    reply.add(goesOn && exit.kind == Words.LINE).add(goesOn && isCallback(exit, caller));
  }

  private static boolean moveToCode(Cursor cursor) {
    while (cursor.move()) if (cursor.kind >= Words.LINE && cursor.kind <= Words.EXCEPTION) return true;
    return false;
  }

  private static boolean isCallback(Cursor cursor, int callerSite) {
    return cursor.kind == Words.ENTER && !Code.mayCall(callerSite, Code.of(cursor.label()).name);
  }

  private static boolean isSuspension(Track track, int index) {
    Cursor result = wordAt(track, index);
    if (result.kind == Words.TICK && index > 0) return isSuspension(track, index - 1);
    if (result.kind != Words.OBJECT_LOCAL || result.label() != Words.RESULT) return false;
    return result.object(0) instanceof Enum && result.object(0).getClass().getName().equals(SUSPENDED);
  }

  private static Cursor wordAt(Track track, int index) {
    Cursor cursor = new Cursor(track, index, false);
    cursor.move();
    return cursor;
  }

  private static boolean has(int[] sites, int site) {
    return Arrays.binarySearch(sites, site) >= 0;
  }

  /**
   * The moment at which the frame came to its line, and whether other code has run since. Then the moment that leads there:
   * in the frame's previous line, or else in its caller. Last, in the latter case, that of the frame's first line.
   * Each is null if the recording does not have it.
   */
  static void back(Track track, int from, int[] passed, int[] hidden, Reply reply) {
    int depth = track.depthAt(from);
    int now = depth;
    int start = -1;
    int previous = -1;
    int first = -1;
    boolean isCalling = false;
    boolean hasCalled = false;
    boolean hasLeft = depth == 0;
    Cursor cursor = new Cursor(track, from, true);
    for (; previous < 0 && cursor.move(); now = cursor.depthPast(now)) {
      isCalling |= cursor.isExit();
      if (now != Math.max(1, depth)) continue;
      if (cursor.kind == Words.ENTER) {
        // A thread's earlier work is the next best thing to a caller.
        if (depth > 1) previous = cursor.index();
        hasLeft = true;
      } else if (cursor.kind == Words.LINE) {
        if (!hasLeft) first = cursor.index() + 1;
        if (!hasLeft && has(passed, cursor.label())) {
          start = cursor.index() + 1;
          hasCalled = isCalling;
        } else if (!hasLeft && has(hidden, cursor.label())) isCalling = true;
        else previous = cursor.index() + 1;
      }
    }
    reply
      .momentIfAny(track, start)
      .add(hasCalled)
      .momentIfAny(track, previous)
      .momentIfAny(track, hasLeft ? first : -1);
  }

  /** The moment of the first line. Negative if there is none. */
  static int first(Track track) {
    Cursor cursor = new Cursor(track, 0, false);
    while (cursor.move()) if (cursor.kind == Words.LINE) return cursor.index() + 1;
    return -1;
  }

  /** How many of the frames are still running, then for each from the top: its site, and whether its caller is the next. */
  static void stack(Track track, int moment, Reply reply) {
    int depth = track.depthAt(moment);
    int[] sites = new int[depth + 1];
    sites[depth] = track.siteAt(moment);
    int least = depth;
    for (int chunk = track.chunkBefore(moment); chunk < track.chunks.length && least > 0; chunk++) {
      long[] words = track.words[chunk];
      int length = track.starts[chunk + 1] - track.starts[chunk];
      for (int at = Math.max(0, moment - track.starts[chunk]); at < length; at++) {
        int kind = Words.kind(words[at]);
        if ((kind != Words.RETURN && kind != Words.UNWIND) || (int) words[at] >= least) continue;
        least = (int) words[at];
        sites[least] = Words.label(words[at]);
      }
    }
    System.arraycopy(track.strand.callers, 0, sites, 0, least);
    reply.add(least).open();
    for (int at = depth; at > 0; at--) reply
      .open()
      .add(sites[at])
      .add(Code.mayCall(sites[at - 1], Code.of(sites[at]).name))
      .close();
    reply.close();
  }

  /** Whether only code that cannot change a collection unseen has run between two moments, but for the last line's. */
  static boolean isQuiet(Track track, int from, int to, boolean isLastExcused) {
    int site = track.siteAt(from);
    Cursor cursor = new Cursor(track, from, false);
    while (cursor.move() && cursor.index() < to) {
      if (cursor.kind < Words.LINE || cursor.kind > Words.UNWIND) continue;
      if (cursor.kind == Words.ENTER && Code.mayCall(site, Code.of(cursor.label()).name)) {
        // Its line is judged when it goes on.
        if (Code.has(site, Code.SIGNALS)) return false;
      } else if (site == 0 || Code.has(site, Code.OPAQUE)) return false;
      site = cursor.label();
    }
    return site != 0 && !Code.has(site, isLastExcused ? Code.SIGNALS : Code.OPAQUE);
  }
}
