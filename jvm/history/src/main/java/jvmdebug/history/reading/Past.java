package jvmdebug.history.reading;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import jvmdebug.history.Agent;
import jvmdebug.history.Code;
import jvmdebug.history.Groups;
import jvmdebug.history.Ring;
import jvmdebug.history.Strand;
import jvmdebug.history.values.Shape;

/**
 * The debugger's questions, one at a time, between {@link #open} and {@link #close}. The program stands still all that
 * time, maybe with any lock held. A moment is a track and an index, and src/debug/history/queries.ts has each {@link Reply}.
 */
public final class Past {

  private static List<Track> tracks;
  private static Heap heap;

  private Past() {}

  /** The present on this thread's track, the recording's size in bytes, and what is not recorded. */
  public static Object[] open(Thread thread) {
    Ring ring = Ring.current();
    tracks = new ArrayList<>();
    heap = new Heap(tracks, ring);
    for (Strand strand : ring.strands) {
      strand.admitLoss();
      Track track = new Track(tracks.size(), strand, ring);
      if (track.end() > 0) tracks.add(track);
    }
    Track own = trackOf(thread);
    Reply reply = new Reply().momentIfAny(own, own == null ? -1 : own.end());
    return reply.add(ring.capacity).text(Agent.omissions()).done();
  }

  /** The JVM may take the recording's room again. */
  public static Object[] close() {
    tracks = null;
    heap = null;
    return new Reply().done();
  }

  /** A pool may clear a thread's thread-local variables, which gives it another strand. */
  private static Track trackOf(Thread thread) {
    Track last = null;
    for (Track track : tracks) if (track.thread() == thread && !track.strand.isAside) last = track;
    return last;
  }

  /** With a negative track, it is the present. */
  private static Moment moment(int track, int index) {
    if (track >= 0) return new Moment(tracks.get(track), index);
    Track last = tracks.get(tracks.size() - 1);
    return new Moment(last, last.end() + 1, Long.MAX_VALUE);
  }

  private static int[] numbers(String text) {
    if (text.isEmpty()) return new int[0];
    String[] words = text.split(" ");
    int[] all = new int[words.length];
    for (int at = 0; at < all.length; at++) all[at] = Integer.parseInt(words[at]);
    return all;
  }

  private static int[] sorted(String text) {
    int[] all = numbers(text);
    Arrays.sort(all);
    return all;
  }

  public static Object[] track(int number) {
    Track track = tracks.get(number);
    Reply reply = new Reply()
      .object(track.thread())
      .text(track.strand.threadName)
      .add(track.strand.isAside)
      .add(track.isCut);
    return reply.momentIfAny(track, Steps.first(track)).moment(track, track.end()).done();
  }

  /** Where the thread was at that time. */
  public static Object[] whereWas(Thread thread, int track, int index) {
    Moment moment = moment(track, index);
    for (Track each : tracks) {
      if (each.thread() != thread || each.strand.isAside) continue;
      int then = moment.on(each);
      if (then > 0 && each.depthAt(then) > 0) return new Reply().moment(each, then).done();
    }
    return new Reply().done();
  }

  public static Object[] code(int site) {
    Code code = Code.of(site);
    Reply reply = new Reply().add(code.firstSite).object(code.loader.get()).text(code.className).text(code.name);
    reply.text(code.descriptor).text(code.variables).open();
    for (int line : code.lines) reply.add(line);
    return reply.close().done();
  }

  public static Object[] stack(int track, int index) {
    Reply reply = new Reply();
    Steps.stack(tracks.get(track), index, reply);
    return reply.done();
  }

  public static Object[] forward(int track, int index, int depth, int kind, String passed, String hidden) {
    Reply reply = new Reply();
    Steps.forward(tracks.get(track), index, depth, kind, sorted(passed), sorted(hidden), reply);
    return reply.done();
  }

  public static Object[] pastCallbacks(int track, int index) {
    Reply reply = new Reply();
    Steps.pastCallbacks(tracks.get(track), index, reply);
    return reply.done();
  }

  public static Object[] back(int track, int index, String passed, String hidden) {
    Reply reply = new Reply();
    Steps.back(tracks.get(track), index, sorted(passed), sorted(hidden), reply);
    return reply.done();
  }

  /** {@code times} has the moment to start from, and maybe one to stop at. */
  public static Object[] run(String times, boolean isBackward, int site, int slot, Object continuation) {
    Reply reply = new Reply();
    int[] at = numbers(times);
    Moment until = at.length > 2 ? moment(at[2], at[3]) : null;
    Runs.find(tracks, moment(at[0], at[1]), until, isBackward, Code.of(site), slot, continuation, reply);
    return reply.done();
  }

  public static Object[] progress(int runTrack, int runIndex, int track, int index) {
    Reply reply = new Reply();
    Runs.progress(moment(runTrack, runIndex), moment(track, index), reply);
    return reply.done();
  }

  public static Object[] birth(Object object) {
    Reply reply = new Reply();
    Runs.birth(tracks, object, reply);
    return reply.done();
  }

  public static Object[] hits(int track, int index, boolean isBackward, String sites, boolean wantsThrows, int most) {
    Reply reply = new Reply();
    if (!tracks.isEmpty()) Hits.find(tracks, moment(track, index), isBackward, sorted(sites), wantsThrows, most, reply);
    return reply.done();
  }

  /** For each track, index and depth: the moment before the frame's entry, and each slot with its value and its write. */
  public static Object[] locals(String frames) {
    return localsIn(numbers(frames));
  }

  public static Object[] localsOf(int track, int index, int depth) {
    return localsIn(track, index, depth);
  }

  private static Object[] localsIn(int... all) {
    Reply reply = new Reply();
    for (int at = 0; at < all.length; at += 3) {
      Track track = tracks.get(all[at]);
      Locals.Found found = track.locals.at(all[at + 1], all[at + 2]);
      addWrites(found.writes, reply.open().add(found.entry));
      reply.close();
    }
    return reply.done();
  }

  /** The same for the frame's first writes after the moment. */
  public static Object[] laterLocals(int track, int index, int depth) {
    Reply reply = new Reply();
    addWrites(tracks.get(track).locals.after(index, depth), reply);
    return reply.done();
  }

  private static void addWrites(Map<Integer, Locals.Write> writes, Reply reply) {
    reply.open();
    for (Map.Entry<Integer, Locals.Write> each : writes.entrySet()) {
      reply.open().add(each.getKey()).add(each.getValue().value).add(each.getValue().index).close();
    }
    reply.close();
  }

  public static Object[] momentAt(int track, int index) {
    return new Reply().moment(tracks.get(track), index).done();
  }

  public static Object[] fields(int track, int index, Object holder, String fields) {
    Reply reply = new Reply();
    heap.fields(moment(track, index), holder, fields.split("\n"), reply);
    return reply.done();
  }

  public static Object[] elements(int track, int index, Object array, int start, int count) {
    Reply reply = new Reply();
    heap.elements(moment(track, index), array, start, count, reply);
    return reply.done();
  }

  /** Nothing if they are not known. Otherwise a string or an array, and whether that has keys. */
  public static Object[] contents(int track, int index, Object container, boolean isTouched) throws Throwable {
    Object found = find(track, index, container, isTouched);
    return found == null
      ? new Reply().done()
      : new Reply()
          .object(found)
          .add(container instanceof Map)
          .done();
  }

  /** Nothing if there is none that answers as the container did. {@code key} is what it will be asked about, or null. */
  public static Object[] standIn(int track, int index, Object container, boolean isTouched, Object key)
    throws Throwable {
    Object found = find(track, index, container, isTouched);
    boolean isAlike =
      key == null || !(container instanceof Map || container instanceof Set) || StandIns.findsByEquals(container, key);
    return found == null || !isAlike
      ? new Reply().done()
      : new Reply().object(StandIns.of(Shape.of(container), found)).done();
  }

  private static Object find(int track, int index, Object container, boolean isTouched) throws Throwable {
    if (Shape.of(container) == null) return null;
    try {
      return new Contents(tracks, moment(track, index), container).find(Ring.current(), isTouched);
    } catch (RuntimeException halfChanged) {
      return null;
    }
  }

  /** {@code field} is null for an element. */
  public static Object[] lastWrite(int track, int index, Object holder, String field, int element) {
    Reply reply = new Reply();
    if (!tracks.isEmpty()) heap.lastWrite(moment(track, index), holder, field, element, reply);
    return reply.done();
  }

  /** Nothing if it is not known. */
  public static Object[] lastChange(int track, int index, Object container, int position, Object key, Object value)
    throws Throwable {
    LastChange search = new LastChange(container, position, key, value);
    Moment found = tracks.isEmpty() ? null : search.before(tracks, moment(track, index));
    boolean isKnown = found != null && found.stamp >= Ring.current().lostUntil.get(Groups.COLLECTIONS);
    return isKnown ? new Reply().moment(found.track, found.index).done() : new Reply().done();
  }
}
