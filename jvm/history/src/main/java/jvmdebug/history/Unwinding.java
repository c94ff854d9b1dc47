package jvmdebug.history;

/** The hook for an exception that leaves a frame. It has a class to itself, whose throws the debugger does not ask to hear of. */
public final class Unwinding {

  private Unwinding() {}

  /** It never returns. */
  public static Throwable unwind(Throwable exception, int depth, Strand strand) throws Throwable {
    try {
      Hooks.caught(exception, false, depth, strand);
      strand.leave(depth - 1, Words.UNWIND);
    } catch (StackOverflowError full) {
      // A frame further down ends this one too.
    }
    throw exception;
  }

  static void warmUp() {}
}
