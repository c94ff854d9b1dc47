package jvmdebug.async;

import java.util.Arrays;

/** What one thread is doing, and for whom. Only that thread changes it, and the debugger reads it at a stop. */
final class Strand {

  final long thread;
  Capture current;
  boolean isCapturing;
  /** For the tasks in the middle of which the current one runs. */
  private Capture[] outer = new Capture[4];
  private int depth;

  Strand(long thread, Capture start) {
    this.thread = thread;
    this.current = start;
  }

  void enter() {
    if (depth == outer.length) outer = Arrays.copyOf(outer, 2 * depth);
    if (outer[depth] != current) outer[depth] = current;
    depth++;
  }

  /** Storing a reference costs a barrier of the collector's, and under load it is mostly the same one. */
  void become(Capture capture) {
    if (current != capture) current = capture;
  }

  /** A task may have begun before the recording did. */
  void leave() {
    become(depth > 0 ? outer[--depth] : Capture.NONE);
  }

  /** For a worker's own loop, outside of which there is no task. */
  void idle() {
    depth = 0;
    become(Capture.NONE);
  }
}
