package jvmdebug.history;

import java.util.Arrays;

/**
 * Writes one thread's events. The thread may be suspended or overflow its stack anywhere in here, so an event counts only
 * once {@link #position} has passed it.
 */
public final class Strand extends Tape {

  /** The longest event, and a tick before it. */
  private static final int EVENT_WORDS = 5;

  /** By depth, where each caller is. */
  public int[] callers = new int[8];
  private Strand aside;

  Strand(Ring ring, boolean isAside) {
    super(ring, isAside);
    if (ring.isOn) ring.strands.add(this);
    roll();
  }

  Strand aside() {
    return aside != null ? aside : (aside = new Strand(ring, true));
  }

  void add(long word) {
    int at = position;
    long[] into = words;
    if (at >= into.length) {
      roll();
      at = position;
      into = words;
    }
    into[at] = word;
    position = at + 1;
  }

  void add(long data, long word) {
    if (position + 2 > words.length) roll();
    int at = position;
    long[] into = words;
    into[at] = data;
    into[at + 1] = word;
    position = at + 2;
  }

  void add(int kind, int label, Object object) {
    Object[] objects = reserve(1);
    if (objects == null) return;
    objects[objectCount] = object;
    words[position] = Words.of(kind, label, objectCount++);
    position++;
  }

  void join() {
    if (Clock.NOW.get() != stamp) tick(false);
  }

  void claim() {
    if (Clock.NOW.get() != stamp || (stamp & 1) == 0) tick(true);
  }

  void write(Object holder, int field, int index, int group, long oldBits, long newBits) {
    Object[] objects = reserveFor(group, 1);
    if (objects == null) return;
    int at = position;
    long[] into = words;
    objects[objectCount] = holder;
    into[at] = oldBits & Words.LOW_56;
    into[at + 1] = newBits & Words.LOW_56;
    into[at + 2] = ((oldBits >>> 56) << 40) | ((newBits >>> 56) << 32) | index;
    into[at + 3] = Words.of(Words.WRITE, field, objectCount++);
    position = at + 4;
  }

  /** An event about the heap, with three objects and two words of data. */
  public void change(int kind, int label, int group, Object holder, Object first, Object second, long far, long near) {
    Object[] objects = reserveFor(group, 3);
    if (objects == null) return;
    int at = position;
    int index = objectCount;
    objects[index] = holder;
    objects[index + 1] = first;
    objects[index + 2] = second;
    objectCount = index + 3;
    if (kind == Words.CHANGE) words[at++] = far;
    words[at] = near;
    words[at + 1] = Words.of(kind, label, index);
    position = at + 2;
  }

  void enter(int firstSite) {
    int below = depth;
    if (below == 0 || below >= callers.length) makeWay();
    callers[below] = site;
    add(Words.of(Words.ENTER, firstSite, below + 1));
    depth = below + 1;
    site = firstSite;
  }

  @DontInline
  private void makeWay() {
    if (depth == 0) claim();
    else callers = Arrays.copyOf(callers, 2 * depth);
  }

  /** The frame at this depth returns. */
  void exit(int own) {
    if (own != depth) leave(own - 1, Words.RETURN);
    else {
      int caller = callers[own - 1];
      add(Words.of(Words.RETURN, caller, own - 1));
      depth = own - 1;
      site = caller;
    }
  }

  /** Ends the frames above this depth. There are several only if some have had no chance to say so. */
  @DontInline
  public void leave(int until, int kind) {
    while (depth > until) {
      int caller = callers[depth - 1];
      add(Words.of(depth == until + 1 ? kind : Words.UNWIND, caller, depth - 1));
      depth--;
      site = caller;
    }
  }

  @DontInline
  private void tick(boolean isClaim) {
    if (position >= words.length || (chunk != NONE && chunk.get() == null)) roll();
    else {
      long next = isClaim ? Clock.claim() : Clock.join();
      words[position] = ((long) Words.TICK << 60) | next;
      position++;
      stamp = next;
    }
  }

  private Object[] reserveFor(int group, int count) {
    Object[] objects = reserve(count);
    if (objects != null) claim();
    groups |= 1L << group;
    return objects;
  }

  private Object[] reserve(int count) {
    Object[] objects = chunk.get();
    if (objects != null && objectCount + count <= objects.length && position + EVENT_WORDS <= words.length) {
      return objects;
    }
    if (chunk != NONE || position + EVENT_WORDS > words.length) roll();
    return chunk.get();
  }
}
