package jvmdebug.history;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import jvmdebug.history.values.Budget;

/**
 * Writes one thread's events. The thread may be suspended or overflow its stack anywhere in here, so an event counts only
 * once {@link #position} has passed it.
 */
public final class Strand {

  private static final int FIRST_WORDS = 64;
  private static final int MOST_WORDS = 4096;
  private static final int WORDS_PER_OBJECT = 3;
  private static final int OBJECT_BYTES = 4;
  /** The longest event, and a tick before it. */
  private static final int EVENT_WORDS = 5;
  private static final int OWN_BYTES = 400;
  private static final Chunk NONE = new Chunk(null, 0, 0, 0);

  public final WeakReference<Thread> thread = new WeakReference<>(Thread.currentThread());
  public final String threadName = Thread.currentThread().getName();
  /** It has what the debugger has had the thread run. Only its writes count. */
  public final boolean isAside;
  public final AtomicReference<Chunk> oldest = new AtomicReference<>();
  public final Budget budget = new Budget();

  public Chunk chunk = NONE;
  public int position;
  public long stamp = -1;
  public long groups;
  /** Of the recorded frames. */
  public int depth;
  public int site;
  /** By depth, where each caller is. */
  public int[] callers = new int[8];
  /** Its first events are no longer there. */
  public volatile boolean isCut;
  Iterator<Strand> hand;

  private final Ring ring;
  private final AtomicLong bytes = new AtomicLong();
  private long[] words = new long[FIRST_WORDS];
  private int objectCount;
  private int extraBytes;
  private Strand aside;

  Strand(Ring ring, boolean isAside) {
    this.ring = ring;
    this.isAside = isAside;
    if (ring.isOn) ring.strands.add(this);
    roll();
  }

  Strand aside() {
    return aside != null ? aside : (aside = new Strand(ring, true));
  }

  /** The heap has had no room for its events lately. */
  public boolean isFailing() {
    return chunk == NONE;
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
    words[at] = data;
    words[at + 1] = word;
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

  /** Counts a copy that the last event holds. */
  public void charge(int copyBytes) {
    extraBytes += copyBytes;
    if (extraBytes > MOST_WORDS * Long.BYTES) roll();
  }

  void enter(int firstSite) {
    if (depth == 0) claim();
    if (depth >= callers.length) callers = Arrays.copyOf(callers, 2 * depth);
    callers[depth] = site;
    add(Words.of(Words.ENTER, firstSite, depth + 1));
    depth++;
    site = firstSite;
  }

  /** Ends the frames above this depth. There are several only if some have had no chance to say so. */
  public void leave(int until, int kind) {
    while (depth > until) {
      int caller = callers[depth - 1];
      add(Words.of(depth == until + 1 ? kind : Words.UNWIND, caller, depth - 1));
      depth--;
      site = caller;
    }
  }

  private void tick(boolean isClaim) {
    if (position >= words.length) roll();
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
    // Each try in a full heap costs a full collection.
    if (chunk != NONE || position + EVENT_WORDS > words.length) roll();
    return chunk.get();
  }

  private void roll() {
    if (ring.isOn) {
      try {
        startChunk();
        return;
      } catch (OutOfMemoryError full) {
        // The program has more need of what is left.
      }
    }
    while (dropOldest() != null) continue;
    dropLast();
    chunk = NONE;
    position = 0;
  }

  private void startChunk() {
    Chunk last = chunk;
    long[] freed = ring.makeRoom(this);
    int length = last == NONE ? FIRST_WORDS : Math.min(2 * words.length, MOST_WORDS);
    long[] next = freed != null && freed.length == length ? freed : new long[length];
    Object[] objects = new Object[length / WORDS_PER_OBJECT];
    objects[Chunk.WORDS] = next;
    objects[Chunk.THREAD] = thread.get();
    Chunk fresh = new Chunk(objects, Clock.claim(), depth, site);
    fresh.bytes = length * Long.BYTES + objects.length * OBJECT_BYTES + (last == NONE ? OWN_BYTES : 0);
    budget.earn(length);
    count(fresh.bytes + extraBytes);
    if (last == NONE) {
      ring.lose(groups, fresh.stamp);
      oldest.set(fresh);
    } else {
      last.bytes += extraBytes;
      last.groups = groups;
      last.lastStamp = stamp;
      last.length = position;
      last.next = fresh;
    }
    position = 0;
    words = next;
    objectCount = Chunk.FIRST_OBJECT;
    extraBytes = 0;
    groups = 0;
    stamp = fresh.stamp;
    chunk = fresh;
  }

  private void count(long change) {
    bytes.addAndGet(change);
    ring.bytes.addAndGet(change);
  }

  long bytes() {
    return bytes.get();
  }

  boolean hasEnded() {
    Thread owner = thread.get();
    return owner == null || !owner.isAlive();
  }

  /** Any thread may call this. Null if there is only the chunk that is being written. */
  Chunk dropOldest() {
    Chunk first = oldest.get();
    if (first == null || first.next == null) return null;
    // First, so that no moment has it neither there nor missed.
    ring.lose(first.groups, first.lastStamp);
    isCut = true;
    if (!oldest.compareAndSet(first, first.next)) return null;
    count(-first.bytes);
    return first;
  }

  /** Only once the thread has ended, or by the thread itself. */
  void dropLast() {
    ring.lose(groups, stamp);
    isCut = true;
    if (oldest.getAndSet(null) != null) count(-bytes.get());
  }

  /** A frame of the thread's may hold the strand for long. */
  void forget() {
    oldest.set(null);
    chunk.clear();
  }
}
