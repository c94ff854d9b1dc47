package jvmdebug.async;

import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;

/** Turns stacks into text, each only once, and keeps a bounded amount of it. A Throwable itself would hold classes. */
final class Traces {

  private static final long MOST_BYTES = 16 << 20;
  private static final int HEAP_SHARE = 64;
  private static final int OVERHEAD_BYTES = 128;
  private static final int PLACES = 8192;
  private static final int TRIES = 4;

  private final long mostBytes = Math.min(MOST_BYTES, Runtime.getRuntime().maxMemory() / HEAP_SHARE);
  private final AtomicReferenceArray<Trace> byFingerprint = new AtomicReferenceArray<>(PLACES);
  private final ConcurrentLinkedQueue<Trace> byAge = new ConcurrentLinkedQueue<>();
  private final AtomicLong bytes = new AtomicLong();
  private final Backtraces backtraces;
  private final Budget budget;

  Traces(Backtraces backtraces, Budget budget) {
    this.backtraces = backtraces;
    this.budget = budget;
  }

  Trace of(Throwable stack, Point point) {
    Backtraces.Summary summary = backtraces.summaryOf(stack);
    Trace known = summary == null ? null : find(summary.fingerprint);
    if (known != null) {
      budget.spend(Budget.ENTRY_NS + Budget.WALK_NS + summary.depth * Budget.WALKED_FRAME_NS);
      return known.meaning;
    }
    StackTraceElement[] frames = stack.getStackTrace();
    budget.spend(Budget.ENTRY_NS + Budget.WALK_NS + frames.length * Budget.NAMED_FRAME_NS);
    StackText stackText = new StackText(frames, point);
    Trace meaning = stackText.isWorkerStart() ? Trace.WORKER_START : stackText.isOnlyJdk() ? Trace.ONLY_JDK : null;
    String text = meaning == null ? stackText.toString() : "";
    if (meaning == null) meaning = withText(text);
    if (summary != null && backtraces.confirm(summary, frames.length)) remember("", summary.fingerprint, meaning);
    return meaning;
  }

  /** Equal texts are one trace, so that captures can be compared. */
  private Trace withText(String text) {
    long fingerprint = 0;
    for (int at = 0; at < text.length(); at++) fingerprint = Backtraces.mix(fingerprint, text.charAt(at));
    Trace known = find(fingerprint);
    return known != null ? known : remember(text, fingerprint, null);
  }

  private Trace find(long fingerprint) {
    for (int tries = 0; tries < TRIES; tries++) {
      Trace trace = byFingerprint.get(placeOf(fingerprint, tries));
      if (trace != null && trace.fingerprint == fingerprint && isWhole(trace)) return trace;
    }
    return null;
  }

  private Trace remember(String text, long fingerprint, Trace meaning) {
    Trace trace = new Trace(text, fingerprint, OVERHEAD_BYTES + 2 * text.length());
    if (meaning != null) trace.meaning = meaning;
    int place = placeOf(fingerprint, 0);
    for (int tries = 0; tries < TRIES; tries++) {
      Trace other = byFingerprint.get(placeOf(fingerprint, tries));
      if (other == null || !isWhole(other)) place = placeOf(fingerprint, tries);
    }
    byFingerprint.set(place, trace);
    byAge.add(trace);
    for (long total = bytes.addAndGet(trace.bytes); total > mostBytes; ) {
      Trace oldest = byAge.poll();
      if (oldest == null) break;
      oldest.text = null;
      total = bytes.addAndGet(-oldest.bytes);
    }
    return trace;
  }

  private static boolean isWhole(Trace trace) {
    return trace.text != null && trace.meaning.text != null;
  }

  private static int placeOf(long fingerprint, int tries) {
    return ((int) fingerprint + tries) & (PLACES - 1);
  }
}
