package jvmdebug.async;

import java.lang.instrument.Instrumentation;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;

/** Keeps a capture from when a task is asked for, and hands it to the thread that runs the task. It takes no lock. */
final class Recorder {

  private static final int CELLS = 1 << 15;

  /** The debugger reads this, {@link #threads} and the range of skipped ones. */
  final ThreadLocal<Strand> strands = new ThreadLocal<Strand>() {
    @Override
    protected Strand initialValue() {
      Thread thread = Thread.currentThread();
      long id = thread.getId();
      return new Strand(id, startOf(thread, id));
    }
  };

  /** By the thread's id, which the debugger can read as a field. */
  private final Table threads = new Table();
  private final AtomicLong lowestSkippedThread = new AtomicLong(Long.MAX_VALUE);
  private final AtomicLong highestSkippedThread = new AtomicLong();

  private final Table tasks = new Table();
  /**
   * By identity hash, how many runs are waiting that have no entry. Such a run would take the entry of a later
   * scheduling of the same object. Counting is much cheaper than an entry, and a collision costs only a hop.
   */
  private final AtomicIntegerArray unrecorded = new AtomicIntegerArray(CELLS);
  private final Budget budget = new Budget();
  private final Traces traces;

  Recorder(Instrumentation instrumentation) {
    traces = new Traces(new Backtraces(instrumentation), budget);
  }

  void scheduled(Object task, Point point) {
    int sort = Budget.sortOf(task);
    boolean isReusable = point.life == Point.QUEUED && !runsOnce(task);
    if (budget.isPaused(sort)) {
      if (isReusable) unrecorded.incrementAndGet(cellOf(System.identityHashCode(task)));
      return;
    }
    int hash = System.identityHashCode(task);
    // It passes more than one point on its way, and the first is nearest to the program.
    Entry known = tasks.find(task, hash);
    if (known != null && (!isReusable || known.life != Point.QUEUED)) return;
    add(new Entry(task, hash, capture(point, sort), point.life, 1));
  }

  void started(Thread thread, Point point) {
    int sort = Budget.sortOf(thread);
    long id = thread.getId();
    if (budget.isPaused(sort)) {
      skipThread(id);
      return;
    }
    Capture capture = capture(point, sort);
    if (capture == Capture.NONE) return;
    Entry evicted = threads.add(new Entry(thread, (int) id, capture, Point.REPEATED, 1));
    Thread other = evicted == null ? null : (Thread) evicted.get();
    if (other != null) skipThread(evicted.hash);
  }

  void continued(Object part, Object whole) {
    int sort = Budget.sortOf(part);
    Capture capture = budget.isPaused(sort) ? null : claim(whole, false);
    if (capture == null) return;
    budget.admit(sort);
    budget.spend(Budget.ENTRY_NS);
    add(new Entry(part, System.identityHashCode(part), capture, Point.REPEATED, 1));
  }

  void withdrawn(Object task) {
    if (runsOnce(task)) tasks.take(task, System.identityHashCode(task));
    else claim(task, true);
  }

  /** What nobody has scheduled is called like any method, and is part of the task around it. */
  void begin(Object task, boolean isFromQueue) {
    Strand strand = strands.get();
    strand.enter();
    Capture capture = Capture.SKIPPED;
    try {
      capture = claim(task, isFromQueue);
    } finally {
      if (capture != null) strand.become(capture);
    }
  }

  void take(Object task) {
    Strand strand = strands.get();
    strand.idle();
    Capture capture = claim(task, true);
    if (capture != null) strand.become(capture);
  }

  /** Null if the task was not scheduled, as far as is known. */
  private Capture claim(Object task, boolean isFromQueue) {
    int sort = Budget.sortOf(task);
    if (!budget.hasSeen(sort)) return null;
    boolean runsOnce = runsOnce(task);
    // An object's first identity hash takes longer than an empty task does.
    if (runsOnce && budget.isPaused(sort)) return Capture.SKIPPED;
    int hash = System.identityHashCode(task);
    // Before the entry is taken, or the other run could count itself off in between.
    boolean mayBeUnrecorded = isFromQueue && !runsOnce && unrecorded.get(cellOf(hash)) > 0;
    Entry entry = tasks.take(task, hash);
    if (entry != null) return mayBeUnrecorded && entry.life == Point.QUEUED ? Capture.SKIPPED : entry.capture;
    if (mayBeUnrecorded && unrecorded.decrementAndGet(cellOf(hash)) < 0) unrecorded.incrementAndGet(cellOf(hash));
    return budget.hasSkipped(sort) ? Capture.SKIPPED : null;
  }

  private Capture capture(Point point, int sort) {
    budget.admit(sort);
    Strand strand = strands.get();
    if (strand.isCapturing) return Capture.SKIPPED;
    strand.isCapturing = true;
    try {
      Trace trace = traces.of(new Throwable(), point);
      if (trace == Trace.WORKER_START) return Capture.NONE;
      return trace == Trace.ONLY_JDK ? strand.current : strand.current.then(trace, strand.thread);
    } catch (VirtualMachineError noRoom) {
      // The run must still be counted.
      return Capture.SKIPPED;
    } finally {
      strand.isCapturing = false;
    }
  }

  private void add(Entry entry) {
    Entry evicted = tasks.add(entry);
    Object task = evicted == null || evicted.isDone() ? null : evicted.get();
    if (task == null) return;
    budget.noteSkipped(Budget.sortOf(task));
    if (evicted.life == Point.QUEUED && !runsOnce(task)) unrecorded.addAndGet(cellOf(evicted.hash), evicted.waiting);
  }

  private Capture startOf(Thread thread, long id) {
    Entry entry = threads.find(thread, (int) id);
    if (entry != null) return entry.capture;
    return id >= lowestSkippedThread.get() && id <= highestSkippedThread.get() ? Capture.SKIPPED : Capture.NONE;
  }

  private void skipThread(long id) {
    for (long low = lowestSkippedThread.get(); id < low; low = lowestSkippedThread.get()) {
      lowestSkippedThread.compareAndSet(low, id);
    }
    for (long high = highestSkippedThread.get(); id > high; high = highestSkippedThread.get()) {
      highestSkippedThread.compareAndSet(high, id);
    }
  }

  private static boolean runsOnce(Object task) {
    return task instanceof FutureTask || task instanceof ForkJoinTask;
  }

  private static int cellOf(int hash) {
    return hash & (CELLS - 1);
  }
}
