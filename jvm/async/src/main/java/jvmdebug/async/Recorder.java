package jvmdebug.async;

import java.lang.instrument.Instrumentation;
import java.util.Collection;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;

/** Keeps a capture from when a task is asked for, and hands it to the thread that runs the task. It takes no lock. */
final class Recorder {

  private static final int SORTS = 1024;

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
  /** Those that {@link #met} has seen. */
  private final Table queues = new Table();
  private final Sort[] sorts = new Sort[SORTS];
  private final Budget budget = new Budget();
  private final Traces traces;

  Recorder(Instrumentation instrumentation) {
    traces = new Traces(new Backtraces(instrumentation), budget);
    for (int at = 0; at < SORTS; at++) sorts[at] = new Sort();
  }

  /** All that a scheduling costs during a pause. An object's first identity hash takes as long as an empty task does. */
  boolean skips(Object task, Point point) {
    Sort sort = sortOf(task);
    if (!sort.isPaused()) return false;
    if (isCounted(task, point.life)) countUnrecorded(task, sort);
    return true;
  }

  @DontInline
  void scheduled(Object task, Point point) {
    Sort sort = sortOf(task);
    boolean isCounted = isCounted(task, point.life);
    int hash = System.identityHashCode(task);
    // It passes more than one point on its way, and the first is nearest to the program.
    Entry known = tasks.find(task, hash);
    if (known != null && (!isCounted || known.life != Point.QUEUED)) return;
    if (isCounted && sort.unrecorded.get() > 0) {
      sort.pause();
      countUnrecorded(task, sort);
      return;
    }
    Entry entry = new Entry(task, hash, capture(point, sort), point.life, 1);
    if (isCounted) sort.recorded.incrementAndGet();
    else sort.hasUncountedEntries = true;
    add(entry);
    // Of this and a skipped scheduling at the same moment, at least one sees the other.
    if (isCounted && sort.unrecorded.get() > 0) tasks.spoil(task, hash);
  }

  @DontInline
  void started(Thread thread, Point point) {
    Sort sort = sortOf(thread);
    long id = thread.getId();
    if (sort.isPaused()) {
      skipThread(id);
      return;
    }
    Capture capture = capture(point, sort);
    if (capture == Capture.NONE) return;
    Entry evicted = threads.add(new Entry(thread, (int) id, capture, Point.REPEATED, 1));
    if (evicted != null && evicted.isWanted()) skipThread(evicted.hash);
  }

  void continued(Object part, Object whole) {
    Sort sort = sortOf(part);
    Capture capture = sort.isPaused() ? null : claim(whole, false);
    if (capture == null) return;
    budget.admit(sort);
    budget.spend(Budget.ENTRY_NS);
    sort.hasUncountedEntries = true;
    add(new Entry(part, System.identityHashCode(part), capture, Point.REPEATED, 1));
  }

  /** What is waiting there gets an entry with no hop, or its run would take that of a later scheduling. */
  void met(Collection<?> queue) {
    int hash = System.identityHashCode(queue);
    if (queues.find(queue, hash) != null) return;
    for (Object task : queue.isEmpty() ? new Object[0] : queue.toArray()) {
      if (runsOnce(task)) continue;
      sortOf(task).recorded.incrementAndGet();
      add(new Entry(task, System.identityHashCode(task), Capture.NONE, Point.QUEUED, 1));
    }
    queues.add(new Entry(queue, hash, Capture.NONE, Point.REPEATED, 1));
  }

  void withdrawn(Object task) {
    if (!runsOnce(task)) claim(task, true);
    else if (sortOf(task).hasUncountedEntries) tasks.take(task, System.identityHashCode(task));
  }

  /**
   * A rejection handler of the program's may still put it into the queue, where it would take the entry of another
   * scheduling. So its own stays. A count does not, since one that is never undone keeps its whole sort unrecorded.
   */
  void mayBeDropped(Object task) {
    Entry entry = tasks.find(task, System.identityHashCode(task));
    if (entry == null || entry.capture == Capture.SKIPPED) withdrawn(task);
  }

  /** What nobody has scheduled is called like any method, and is part of the task around it. */
  void begin(Object task, boolean isFromQueue) {
    Strand strand = strands.get();
    strand.enter();
    strand.give(claim(task, isFromQueue));
  }

  void take(Object task) {
    Strand strand = strands.get();
    strand.idle();
    strand.enter();
    strand.give(claim(task, true));
  }

  /** Null if the task was not scheduled, as far as is known. */
  private Capture claim(Object task, boolean isFromQueue) {
    Sort sort = sortOf(task);
    boolean runsOnce = runsOnce(task);
    if (runsOnce && sort.isPaused()) return Capture.SKIPPED;
    boolean mayHaveEntry = sort.hasUncountedEntries || sort.recorded.get() > 0;
    Entry entry = mayHaveEntry ? tasks.take(task, System.identityHashCode(task)) : null;
    if (entry != null) {
      if (entry.life == Point.QUEUED && !runsOnce) sort.recorded.decrementAndGet();
      return entry.capture;
    }
    if (!sort.hasSkipped) return null;
    // It may have been put straight into the queue.
    if (isFromQueue && !runsOnce && sort.unrecorded.decrementAndGet() < 0) sort.unrecorded.incrementAndGet();
    return Capture.SKIPPED;
  }

  private void countUnrecorded(Object task, Sort sort) {
    sort.unrecorded.incrementAndGet();
    if (sort.recorded.get() > 0) tasks.spoil(task, System.identityHashCode(task));
  }

  @DontInline
  private Capture capture(Point point, Sort sort) {
    budget.admit(sort);
    Strand strand = strands.get();
    if (strand.isCapturing) return Capture.SKIPPED;
    strand.isCapturing = true;
    try {
      Trace trace = traces.of(new Throwable(), point);
      if (trace == Trace.WORKER_START) return Capture.NONE;
      return trace == Trace.ONLY_JDK ? strand.capture() : strand.capture().then(trace, strand.thread);
    } catch (VirtualMachineError noRoom) {
      // The run must still be counted.
      return Capture.SKIPPED;
    } finally {
      strand.isCapturing = false;
    }
  }

  @DontInline
  private void add(Entry entry) {
    Entry evicted = tasks.add(entry);
    Object task = evicted != null && evicted.isWanted() ? evicted.get() : null;
    if (task == null) return;
    Sort sort = sortOf(task);
    sort.hasSkipped = true;
    if (!isCounted(task, evicted.life)) return;
    sort.unrecorded.addAndGet(evicted.waiting);
    sort.recorded.addAndGet(-evicted.waiting);
  }

  Sort sortOf(Object task) {
    return sorts[System.identityHashCode(task.getClass()) & (SORTS - 1)];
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

  private static boolean isCounted(Object task, int life) {
    return life == Point.QUEUED && !runsOnce(task);
  }
}
