package jvmdebug.history.reading;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import jvmdebug.history.Code;
import jvmdebug.history.Words;

/** Walks one thread's lines and calls. {@code passed} has the sorted sites that count as the line on which a walk starts. */
final class Steps {

  static final int INTO = 0;
  static final int OVER = 1;
  static final int OUT = 2;

  private Steps() {}

  /** Where a live step would end, or null at the track's end. Then pairs of a site and what its method has returned. */
  static void forward(Track track, int from, int asked, int[] passed, Reply reply) {
    int kind = asked;
    int depth = track.depthAt(from);
    int now = depth;
    int site = track.siteAt(from);
    boolean hasLeft = false;
    int end = -1;
    int result = -1;
    Map<Code, Integer> results = new LinkedHashMap<>();
    Cursor cursor = new Cursor(track, from, false);
    while (end < 0 && cursor.move()) {
      if (cursor.kind == Words.LINE) {
        site = cursor.label();
        boolean isNewLine = now == depth && kind != OUT && (hasLeft || Arrays.binarySearch(passed, site) < 0);
        if (isNewLine || (now > depth && (kind == INTO || depth == 0))) end = cursor.index() + 1;
        if (now > depth && end >= 0) results.clear();
      } else if (cursor.isLocal() && cursor.label() == Words.RESULT) result = cursor.index();
      else if (cursor.kind == Words.ENTER) {
        site = cursor.label();
        now++;
      } else if (cursor.isExit()) {
        now = cursor.number();
        if (now <= depth) {
          Code callee = Code.of(site);
          boolean isDirect = Code.mayCall(cursor.label(), callee.name);
          boolean hasReturned = cursor.kind == Words.RETURN && isDirect;
          boolean isVoid = callee.descriptor.endsWith("V");
          if (now < depth) results.clear();
          results.remove(callee);
          if (hasReturned && !isVoid && result >= 0 && (now < depth || kind != OUT)) results.put(callee, result);
          if (now < depth) {
            if (hasReturned && !(isVoid && returnsToNextLine(cursor))) end = cursor.index() + 1;
            // A library's code is stepped through, to whatever of the user's it calls next.
            kind = isDirect || (kind == OUT && now > 0) ? OVER : INTO;
            depth = now;
            hasLeft = true;
          }
        }
        site = cursor.label();
        result = -1;
      }
    }
    reply.momentIfAny(track, end).open();
    for (Map.Entry<Code, Integer> each : results.entrySet()) {
      Cursor at = new Cursor(track, each.getValue(), false);
      at.move();
      reply.open().add(each.getKey().firstSite).add(at.value()).close();
    }
    reply.close();
  }

  private static boolean returnsToNextLine(Cursor exit) {
    if (!Code.has(exit.label(), Code.ENDS_IN_CALL)) return false;
    Cursor next = new Cursor(exit.track, exit.index() + 1, false);
    while (next.move()) if (next.kind != Words.TICK && next.kind != Words.OBJECT_LOCAL) return next.kind == Words.LINE;
    return false;
  }

  /**
   * The moment at which the frame came to its line, and whether it has made a call since. Then the moment that leads there:
   * in the frame's previous line, or else in its caller. Either is null if the recording does not have it.
   */
  static void back(Track track, int from, int[] passed, Reply reply) {
    int depth = track.depthAt(from);
    int now = depth;
    int start = -1;
    int previous = -1;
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
        if (hasLeft || Arrays.binarySearch(passed, cursor.label()) < 0) previous = cursor.index() + 1;
        else {
          start = cursor.index() + 1;
          hasCalled = isCalling;
        }
      }
    }
    reply.momentIfAny(track, start).add(hasCalled).momentIfAny(track, previous);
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
