package jvmdebug.history;

import java.lang.ref.WeakReference;
import java.util.Iterator;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/** One debugger's recording: the strands of all threads, within one size. It has no lock, since any thread may be stopped in it. */
public final class Ring extends ThreadLocal<Strand> {

  private static final int MOST_MISSES = 16;
  private static final int OVERDRAFT_SHARE = 8;

  static volatile Ring current = new Ring(0);

  public final ConcurrentLinkedQueue<Strand> strands = new ConcurrentLinkedQueue<>();
  /** For each of the {@link Groups}, the last stamp at which a write has gone missing. */
  public final AtomicLongArray lostUntil = new AtomicLongArray(Groups.COUNT);
  public final long capacity;
  public final AtomicLong bytes = new AtomicLong();
  volatile boolean isOn;
  /** The last to have filled a chunk, which is found quicker than a thread-local variable. */
  Strand busiest;

  private Ring(long capacity) {
    this.capacity = capacity;
    this.isOn = capacity > 0;
  }

  public static Ring current() {
    return current;
  }

  /** With no capacity, nothing is kept from now on. */
  public static Ring replace(long capacity) {
    Ring old = current;
    current = new Ring(capacity);
    old.isOn = false;
    for (Strand strand : old.strands) strand.forget();
    old.strands.clear();
    return current;
  }

  Strand strand() {
    Strand likely = busiest;
    return likely != null && likely.thread.get() == Thread.currentThread() ? likely : lookUp();
  }

  @DontInline
  private Strand lookUp() {
    return get();
  }

  @Override
  protected Strand initialValue() {
    return new Strand(this, false);
  }

  public void lose(long groups, long stamp) {
    for (long rest = groups; rest != 0; rest &= rest - 1) {
      int group = Long.numberOfTrailingZeros(rest);
      long known = lostUntil.get(group);
      while (known < stamp && !lostUntil.compareAndSet(group, known, stamp)) known = lostUntil.get(group);
    }
  }

  /**
   * Drops old chunks, and gives the words of one for reuse. A thread takes only from those that have ended or have more
   * than itself, so that a busy one cannot wipe out the past of one that is stopped.
   */
  long[] makeRoom(Tape writer) {
    Object[] freed = null;
    Iterator<Strand> hand = writer.hand == null ? null : writer.hand.get();
    int misses = 0;
    while (misses < MOST_MISSES && bytes.get() > capacity) {
      if (hand == null || !hand.hasNext()) writer.hand = new WeakReference<>((hand = strands.iterator()));
      if (!hand.hasNext()) break;
      Strand other = hand.next();
      boolean hasEnded = other.hasEnded();
      Chunk dropped = hasEnded || other.bytes() > writer.bytes() ? other.dropOldest() : writer.dropOldest();
      if (dropped != null) {
        freed = dropped.get();
        dropped.clear();
      } else if (!hasEnded) misses++;
      else {
        hand.remove();
        other.dropLast();
      }
    }
    return freed == null ? null : (long[]) freed[Chunk.WORDS];
  }

  /** Each thread keeps the chunk that it is writing, so very many threads can fill the ring with those alone. */
  boolean isOverfull() {
    return bytes.get() > capacity + capacity / OVERDRAFT_SHARE;
  }
}
