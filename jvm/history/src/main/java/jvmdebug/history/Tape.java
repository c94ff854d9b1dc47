package jvmdebug.history;

import java.lang.ref.WeakReference;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import jvmdebug.history.values.Budget;

/** The chunks that a {@link Strand} writes to: it gets new ones from the ring's room, and gives up old ones. */
public abstract class Tape {

  private static final int FIRST_WORDS = 64;
  static final int MOST_WORDS = 4096;
  private static final int SHORTEST_PAUSE = 8;
  private static final int WORDS_PER_OBJECT = 3;
  private static final int OBJECT_BYTES = 4;
  /** The strand, and the thread that it keeps alive. */
  private static final int OWN_BYTES = 800;
  /** What all strands write to that have no chunk. */
  private static final long[] DISCARDED = new long[MOST_WORDS];
  static final Chunk NONE = new Chunk(null, 0, 0, 0);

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
  /** Its first events are no longer there. */
  public volatile boolean isCut;
  /** Where it goes on looking for room. Held strongly, it would keep a chain of all ended strands alive. */
  WeakReference<Iterator<Strand>> hand;

  final Ring ring;
  private final AtomicLong bytes = new AtomicLong();
  long[] words = DISCARDED;
  /** How many words it discards before it tries again. */
  private int pause = SHORTEST_PAUSE;
  int objectCount;
  private int extraBytes;

  Tape(Ring ring, boolean isAside) {
    this.ring = ring;
    this.isAside = isAside;
  }

  /** There has been no room for its events lately. */
  private boolean isFailing() {
    return chunk == NONE;
  }

  /** For the ring's reader: all that it has written until now is missing. */
  public void admitLoss() {
    if (isFailing()) ring.lose(groups, Clock.claim());
  }

  /** Counts a copy that the last event holds. */
  public void charge(int copyBytes) {
    extraBytes += copyBytes;
    if (extraBytes > MOST_WORDS * Long.BYTES) roll();
  }

  @DontInline
  void roll() {
    if (ring.isOn) {
      try {
        if (startChunk()) return;
      } catch (OutOfMemoryError full) {
        // The program has more need of what is left.
      }
    }
    while (dropOldest() != null) continue;
    dropLast();
    // Each try in a full heap costs a full collection, so they become rarer.
    pause = chunk == NONE ? Math.min(2 * pause, MOST_WORDS) : SHORTEST_PAUSE;
    chunk = NONE;
    position = MOST_WORDS - pause;
    words = DISCARDED;
  }

  private boolean startChunk() {
    Chunk last = chunk;
    long[] freed = ring.makeRoom(this);
    if (last == NONE && ring.isOverfull()) return false;
    int length = last.get() == null ? FIRST_WORDS : Math.min(2 * words.length, MOST_WORDS);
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
    if (!isAside && length == MOST_WORDS) ring.busiest = (Strand) this;
    return true;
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
    Chunk second = first == null ? null : first.next;
    if (second == null) return null;
    // First, so that no moment has it neither there nor missed.
    ring.lose(first.groups, first.lastStamp);
    isCut = true;
    if (!oldest.compareAndSet(first, second)) return null;
    // From the old generation, it would keep all later chunks alive through each young collection.
    first.next = null;
    count(-first.bytes);
    return first;
  }

  /** Only once the thread has ended, or by the thread itself. */
  void dropLast() {
    ring.lose(groups, isFailing() ? Clock.claim() : stamp);
    isCut = true;
    if (oldest.getAndSet(null) != null) count(-bytes.get());
  }

  /** A frame of the thread's may hold the strand for long. */
  void forget() {
    oldest.set(null);
    chunk.clear();
  }
}
