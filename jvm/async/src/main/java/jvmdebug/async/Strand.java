package jvmdebug.async;

import java.util.Arrays;

/** What one thread is doing, and for whom. Only that thread changes it, and the debugger reads it at a stop. */
final class Strand {

  final long thread;
  boolean isCapturing;

  private Capture current;
  /** How many tasks with no capture run on top of the current one. Under load, a count is cheaper than a reference. */
  private int skipped;
  /** The same two for the tasks in the middle of which the current one runs. */
  private Capture[] outer = new Capture[4];
  private int[] outerSkipped = new int[4];
  private int depth;

  Strand(long thread, Capture start) {
    this.thread = thread;
    this.current = start;
  }

  Capture capture() {
    return skipped > 0 ? Capture.SKIPPED : current;
  }

  /** A task begins. It counts as skipped until it has been given a capture. */
  void enter() {
    skipped++;
  }

  /** For the task that has just been entered. Null makes it part of the one around it. */
  void give(Capture capture) {
    if (capture == Capture.SKIPPED || (capture == null && skipped > 1)) return;
    if (depth == outer.length) {
      outerSkipped = Arrays.copyOf(outerSkipped, 2 * depth);
      outer = Arrays.copyOf(outer, 2 * depth);
    }
    if (outer[depth] != current) outer[depth] = current;
    outerSkipped[depth++] = skipped - 1;
    skipped = 0;
    if (capture != null) current = capture;
  }

  void leave() {
    if (skipped > 0) skipped--;
    // It may have begun before the recording did.
    else if (depth == 0) idle();
    else {
      skipped = outerSkipped[--depth];
      if (current != outer[depth]) current = outer[depth];
    }
  }

  /** For a worker's own loop, outside of which there is no task. */
  void idle() {
    depth = skipped = 0;
    if (current != Capture.NONE) current = Capture.NONE;
  }
}
