package jvmdebug.async;

/** Tells the debugger of a pause: of the first by being loaded, and then by a breakpoint that holds no thread. */
final class Pause {

  private Pause() {}

  static void begun() {}
}
