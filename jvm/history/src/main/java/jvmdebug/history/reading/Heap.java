package jvmdebug.history.reading;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import jvmdebug.history.Fields;
import jvmdebug.history.Groups;
import jvmdebug.history.Ring;
import jvmdebug.history.Words;
import jvmdebug.history.reading.Writes.Around;
import jvmdebug.history.reading.Writes.Write;
import jvmdebug.history.values.Atomics;
import jvmdebug.history.values.Shared;

/**
 * Says what fields and elements held at a moment. Each answer is null if that is not known. Otherwise it has the value, or
 * null for the present one, and then what the write before has left. If the two differ, other code has been at work.
 */
final class Heap {

  private static final int MOST_REMEMBERED = 256;
  private static final String OF_EXCEPTION = "java.lang.Throwable;";
  /** No write has this number, so only those to the whole object count. */
  private static final int UNWRITTEN = -1;

  private final List<Track> tracks;
  private final Ring ring;
  private final Map<Object, Writes> byHolder = new IdentityHashMap<>();

  Heap(List<Track> tracks, Ring ring) {
    this.tracks = tracks;
    this.ring = ring;
  }

  private Writes writesTo(Object holder) {
    if (byHolder.size() >= MOST_REMEMBERED) byHolder.clear();
    if (!byHolder.containsKey(holder)) byHolder.put(holder, new Writes(tracks, holder));
    return byHolder.get(holder);
  }

  /** Each field is the name of its class, a semicolon and its own name. An answer starts with whether the class is recorded. */
  void fields(Moment moment, Object holder, String[] fields, Reply reply) {
    int[] ids = new int[fields.length];
    String[] names = new String[fields.length];
    for (int at = 0; at < fields.length; at++) {
      names[at] = fields[at].substring(fields[at].indexOf(';') + 1);
      ids[at] = fields[at].startsWith(OF_EXCEPTION) ? UNWRITTEN : Fields.knownId(names[at]);
    }
    Around[] all = writesTo(holder).around(moment, ids, names);
    Class<?> type = holder instanceof Class ? (Class<?>) holder : holder.getClass();
    for (int at = 0; at < fields.length; at++) {
      Class<?> owner = type;
      String ownerName = fields[at].substring(0, fields[at].indexOf(';'));
      while (owner != null && !owner.getName().equals(ownerName)) owner = owner.getSuperclass();
      // Kotlin keeps a variable that a lambda changes in one of these.
      boolean isRecorded =
        owner != null && (Fields.areRecordedIn(owner) || ownerName.startsWith("kotlin.jvm.internal.Ref$"));
      Write before = all[at].before;
      boolean isAtomic = Atomics.isOne(holder) && before != null && !Shared.hasContainer(holder);
      boolean isAsThrown = fields[at].startsWith(OF_EXCEPTION) && all[at].after == null;
      reply.open().add(isRecorded);
      if (isAsThrown || (ids[at] < 0 && isRecorded)) reply
        .open()
        .add((Datum) null)
        .add((Datum) null)
        .close();
      else if (Fields.isOpen(type, names[at]) || !(isRecorded || isAtomic)) reply.add((Datum) null);
      else answer(moment, all[at], Groups.ofField(ids[at]), isAtomic, reply);
      reply.close();
    }
  }

  void elements(Moment moment, Object array, int start, int count, Reply reply) {
    int[] indexes = new int[count];
    for (int at = 0; at < count; at++) indexes[at] = start + at;
    Writes writes = writesTo(array);
    boolean isShared = Shared.has(array) && !writes.isGivenAwayAfter(moment);
    for (Around each : writes.around(moment, indexes, null)) {
      boolean isLent = each.before != null && each.before.kind == Words.OUTSIDE && each.before.label == Words.LENT;
      if (isShared || isLent) reply.add((Datum) null);
      else answer(moment, each, Groups.ofArray(array), false, reply);
    }
  }

  private void answer(Moment moment, Around around, int group, boolean needsLeft, Reply reply) {
    long lost = ring.lostUntil.get(group);
    Datum left = around.before == null || around.before.moment.stamp < lost ? null : around.before.value;
    Write after = around.after;
    Datum value = after == null ? null : after.old != null ? after.old : left;
    if (lost > moment.stamp || (after != null && value == null) || (needsLeft && left == null)) reply.add((Datum) null);
    else reply.open().add(value).add(left).close();
  }

  private static boolean isPassedOver(Object holder, Write outside) {
    return outside.label == Words.GIVEN_BACK || (outside.label == Words.ELEMENT && holder instanceof Throwable);
  }

  /** Nothing if there is none. Otherwise the moment before it, its value or null, and whether it is only the object's birth. */
  void lastWrite(Moment moment, Object holder, String field, int index, Reply reply) {
    int[] key = { field == null ? index : Fields.knownId(field) };
    String[] name = field == null ? null : new String[] { field };
    Write write = writesTo(holder).around(moment, key, name)[0].before;
    while (write != null && write.kind == Words.OUTSIDE && isPassedOver(holder, write)) {
      write = writesTo(holder).around(write.moment, key, name)[0].before;
    }
    int group = field == null ? Groups.ofArray(holder) : Groups.ofField(Math.max(0, key[0]));
    if (write == null || write.moment.stamp < ring.lostUntil.get(group)) return;
    reply
      .moment(write.moment.track, write.moment.index)
      .add(write.value)
      .add(write.kind == Words.BIRTH);
  }
}
