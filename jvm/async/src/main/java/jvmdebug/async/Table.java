package jvmdebug.async;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;

/** Entries by the identity of their keys, up to a fixed number. A bucket is replaced whole, so no thread waits. */
final class Table {

  static final int BUCKETS = 4096;
  static final int BUCKET_SIZE = 8;

  private static final Entry[] EMPTY = {};

  private final AtomicReferenceArray<Entry[]> buckets = new AtomicReferenceArray<>(BUCKETS);
  /** Counts additions, more or less. */
  private int clock;

  Entry find(Object key, int hash) {
    Entry[] bucket = buckets.get(indexOf(hash));
    int at = positionOf(bucket, key, hash);
    return at < 0 ? null : bucket[at];
  }

  /** For a run that begins. A queued task's entry goes with its last. */
  @DontInline
  Entry take(Object key, int hash) {
    for (;;) {
      Entry[] bucket = buckets.get(indexOf(hash));
      int at = positionOf(bucket, key, hash);
      if (at < 0) return null;
      Entry entry = bucket[at];
      if (entry.life != Point.QUEUED) {
        entry.hasRun = true;
        entry.lastUse = clock;
        return entry;
      }
      Entry rest = entry.waiting > 1 ? new Entry(key, hash, entry.capture, entry.life, entry.waiting - 1) : null;
      if (buckets.compareAndSet(indexOf(hash), bucket, changed(bucket, entry, rest))) return entry;
    }
  }

  /** Joins it with an entry for the same key. Gives the one that had to make room, if any. */
  Entry add(Entry entry) {
    Object key = entry.get();
    clock++;
    for (;;) {
      Entry[] bucket = buckets.get(indexOf(entry.hash));
      int at = positionOf(bucket, key, entry.hash);
      Entry same = at < 0 ? null : bucket[at];
      Entry evicted = same == null && bucket != null && bucket.length == BUCKET_SIZE ? leastWanted(bucket) : null;
      Entry added =
        same == null ? entry : new Entry(key, entry.hash, same.capture.or(entry.capture), same.life, same.waiting + 1);
      Entry[] next = changed(bucket == null ? EMPTY : bucket, same == null ? evicted : same, added);
      if (buckets.compareAndSet(indexOf(entry.hash), bucket, next)) return evicted;
    }
  }

  /** The key is also waiting for a run that has no entry. */
  @DontInline
  void spoil(Object key, int hash) {
    for (;;) {
      Entry[] bucket = buckets.get(indexOf(hash));
      int at = positionOf(bucket, key, hash);
      Entry entry = at < 0 ? null : bucket[at];
      if (entry == null || entry.life != Point.QUEUED || entry.capture == Capture.SKIPPED) return;
      Entry spoilt = new Entry(key, hash, Capture.SKIPPED, entry.life, entry.waiting);
      if (buckets.compareAndSet(indexOf(hash), bucket, changed(bucket, entry, spoilt))) return;
    }
  }

  private static int indexOf(int hash) {
    return hash & (BUCKETS - 1);
  }

  private static int positionOf(Entry[] bucket, Object key, int hash) {
    if (bucket == null) return -1;
    for (int at = 0; at < bucket.length; at++) if (bucket[at].isFor(key, hash)) return at;
    return -1;
  }

  private static Entry leastWanted(Entry[] bucket) {
    Entry oldest = bucket[0];
    for (Entry entry : bucket) {
      if (!entry.isWanted()) return entry;
      if (entry.lastUse - oldest.lastUse < 0) oldest = entry;
    }
    return oldest;
  }

  /** Entries whose keys have been collected go too. Null for an empty bucket. */
  private Entry[] changed(Entry[] bucket, Entry removed, Entry added) {
    Entry[] next = new Entry[bucket.length + 1];
    int count = 0;
    for (Entry entry : bucket) if (entry != removed && entry.get() != null) next[count++] = entry;
    if (added != null) {
      added.lastUse = clock;
      next[count++] = added;
    }
    return count == 0 ? null : count == next.length ? next : Arrays.copyOf(next, count);
  }
}
