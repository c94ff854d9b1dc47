package jvmdebug.history.reading;

import jvmdebug.history.Code;
import jvmdebug.history.Hooks;
import jvmdebug.history.Ring;
import jvmdebug.history.Strand;
import jvmdebug.history.Words;

/** Adds to the recording what the debugger itself does to the frames of a suspended thread. */
public final class Amendments {

  private static final int MOST_BELOW = (1 << (28 - Locals.SLOT_BITS)) - 1;

  private Amendments() {}

  private static Strand strandOf(Thread thread) {
    Strand last = null;
    for (Strand strand : Ring.current().strands) if (strand.thread.get() == thread && !strand.isAside) last = strand;
    return last;
  }

  /** The class of each recorded frame that the thread has, from the bottom. */
  public static Object[] running(Thread thread) {
    Strand strand = strandOf(thread);
    Reply reply = new Reply();
    for (int depth = 1; strand != null && depth <= strand.depth; depth++) {
      Code code = Code.of(depth == strand.depth ? strand.site : strand.callers[depth]);
      reply.text(code.className);
    }
    return reply.done();
  }

  public static Object[] stored(Thread thread, int depth, int slot, boolean isObject, long bits, Object object) {
    Strand strand = strandOf(thread);
    int below = strand.depth - depth;
    int label = (below << Locals.SLOT_BITS) | slot;
    if (below <= MOST_BELOW && isObject) Hooks.local(object, label, strand);
    else if (below <= MOST_BELOW) Hooks.local(bits, label, strand);
    return new Reply().done();
  }

  /** The thread keeps this many recorded frames. */
  public static Object[] popped(Thread thread, int depth) {
    strandOf(thread).leave(depth, Words.UNWIND);
    return new Reply().done();
  }
}
