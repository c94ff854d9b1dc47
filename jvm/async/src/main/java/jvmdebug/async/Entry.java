package jvmdebug.async;

import java.lang.ref.WeakReference;

/** A task or a thread, held weakly, with its capture. */
final class Entry extends WeakReference<Object> {

  final int hash;
  final Capture capture;
  final int life;
  /** How many runs of a queued task are still to begin. */
  final int waiting;
  /** These two only choose what to evict, so a stale value does no harm. */
  boolean hasRun;
  int lastUse;

  Entry(Object key, int hash, Capture capture, int life, int waiting) {
    super(key);
    this.hash = hash;
    this.capture = capture;
    this.life = life;
    this.waiting = waiting;
  }

  boolean isFor(Object key, int keyHash) {
    return hash == keyHash && get() == key;
  }

  /** Whether a stop may still show its capture. */
  boolean isWanted() {
    Object key = get();
    // A thread can also be given to a pool, as any Runnable.
    if (key instanceof Thread && life == Point.REPEATED) return ((Thread) key).isAlive();
    return key != null && !(hasRun && life == Point.KEPT);
  }
}
