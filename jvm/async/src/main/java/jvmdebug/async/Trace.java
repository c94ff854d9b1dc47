package jvmdebug.async;

/** One stack, shared by all captures that were made with it. */
final class Trace {

  /** The stack says nothing that the hop before it does not. */
  static final Trace ONLY_JDK = new Trace("", 0, 0);
  static final Trace WORKER_START = new Trace("", 0, 0);

  /**
   * The kind of hop, then a line for each frame with its class, method, file and line between tabs. Null once it has
   * made room for newer ones.
   */
  volatile String text;
  final long fingerprint;
  final int bytes;
  /** What {@link Traces} gives for this stack: the trace itself, or one of the two constants. */
  Trace meaning = this;

  Trace(String text, long fingerprint, int bytes) {
    this.text = text;
    this.fingerprint = fingerprint;
    this.bytes = bytes;
  }
}
