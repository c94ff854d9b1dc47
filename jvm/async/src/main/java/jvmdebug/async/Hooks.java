package jvmdebug.async;

import java.lang.instrument.Instrumentation;
import java.util.Collection;
import jvmdebug.NoRoom;

/**
 * What the rewritten classes call. Nothing is thrown from here: a hook fails only for want of heap or stack, and the
 * task then has no hop. Those that open take the same arguments: the task, the row's other operand, and the row.
 */
public final class Hooks {

  private static volatile Instrumentation instrumentation;
  /** Null until something is scheduled, so that a program which schedules nothing loads no more. */
  private static volatile Recorder recorder;

  private Hooks() {}

  static synchronized void turnOn(Instrumentation given) {
    instrumentation = given;
  }

  static synchronized void turnOff() {
    instrumentation = null;
    recorder = null;
  }

  public static void scheduled(Object task, Object threadFactory, int row) {
    try {
      Recorder active = recorder;
      if (task == null || (active != null && active.skips(task, Points.ALL[row]))) return;
      // A virtual thread is handed to these pools at each wake-up, in code that must not be disturbed.
      if (threadFactory != null && isOfVirtualThreads(threadFactory)) return;
      active = activated();
      if (active != null) active.scheduled(task, Points.ALL[row]);
    } catch (Throwable noRoom) {
      // The task has no hop.
    }
  }

  public static void started(Object thread, Object none, int row) {
    try {
      Recorder active = isOfProgram((Thread) thread) ? activated() : null;
      if (active != null) active.started((Thread) thread, Points.ALL[row]);
    } catch (Throwable noRoom) {
      // The thread has no hop.
    }
  }

  public static void startedIfVirtual(Object thread, Object none, int row) {
    try {
      if (isOfVirtualThreads(thread)) started(thread, none, row);
    } catch (Throwable noRoom) {
      // The thread has no hop.
    }
  }

  public static void continued(Object part, Object whole, int row) {
    try {
      Recorder active = recorder;
      if (active != null) active.continued(part, whole);
    } catch (Throwable noRoom) {
      // The part has no hop.
    }
  }

  public static void met(Object queue, Object none, int row) {
    try {
      Recorder active = activated();
      if (active != null && queue != null) active.met((Collection<?>) queue);
    } catch (Throwable noRoom) {
      // It is looked at again with its next task.
    }
  }

  public static void withdrawn(Object task, Object none, int row) {
    try {
      Recorder active = recorder;
      if (active != null && task != null) active.withdrawn(task);
    } catch (Throwable noRoom) {
      // Its later runs count as ones that cannot be told apart.
    }
  }

  public static void removed(Object wasQueued, Object task, int row) {
    if (wasQueued == Boolean.TRUE) withdrawn(task, null, row);
  }

  public static void drained(Object tasks, Object none, int row) {
    try {
      for (Object task : (Collection<?>) tasks) withdrawn(task, null, row);
    } catch (Throwable noRoom) {
      // Their later runs count as ones that cannot be told apart.
    }
  }

  public static void rejected(Object task, Object handler, int row) {
    try {
      Recorder active = recorder;
      if (active == null) return;
      if (handler.getClass().getName().startsWith("java.util.concurrent.")) active.withdrawn(task);
      else active.mayBeDropped(task);
    } catch (Throwable noRoom) {
      // Its later runs count as ones that cannot be told apart.
    }
  }

  public static void begin(Object task, Object none, int row) {
    try {
      Recorder active = recorder;
      if (active != null) active.begin(task, false);
    } catch (Throwable noRoom) {
      // The task has no hop.
    }
  }

  public static void beginQueued(Object task, Object none, int row) {
    try {
      Recorder active = recorder;
      if (active != null) active.begin(task, true);
    } catch (Throwable noRoom) {
      // The task has no hop.
    }
  }

  public static void end() {
    try {
      Recorder active = recorder;
      if (active != null) active.strands.get().leave();
    } catch (Throwable noRoom) {
      // Then the task was not entered either.
    }
  }

  public static void take(Object task, Object none, int row) {
    try {
      Recorder active = recorder;
      if (active != null) active.take(task);
    } catch (Throwable noRoom) {
      // The task has no hop.
    }
  }

  public static void idle() {
    try {
      Recorder active = recorder;
      if (active != null) active.strands.get().idle();
    } catch (Throwable noRoom) {
      // Then the task was not taken either.
    }
  }

  @DontInline
  private static Recorder activated() {
    Recorder active = recorder;
    if (active != null || instrumentation == null) return active;
    NoRoom.check();
    Recorder made = new Recorder(instrumentation);
    synchronized (Hooks.class) {
      if (recorder == null && instrumentation != null) recorder = made;
      return recorder;
    }
  }

  private static boolean isOfVirtualThreads(Object object) {
    return object.getClass().getName().startsWith("java.lang.VirtualThread");
  }

  /** Not the JDK's housekeeping, a ForkJoinPool's worker, or one of the debugger's own. */
  private static boolean isOfProgram(Thread thread) {
    for (Class<?> type = thread.getClass(); type != Thread.class; type = type.getSuperclass()) {
      String name = type.getName();
      if (name.startsWith("jdk.internal.") || name.equals("java.util.concurrent.ForkJoinWorkerThread")) return false;
    }
    return !thread.getName().startsWith("jvm-debug ");
  }
}
