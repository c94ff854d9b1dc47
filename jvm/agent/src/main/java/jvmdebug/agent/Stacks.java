package jvmdebug.agent;

import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** Tells whether a method is running. The debugger cannot: its agent does not list virtual threads. */
final class Stacks {

  /** With more than this, looking would hold up the program for too long. */
  private static final int MOST_VIRTUAL_THREADS = 20_000;
  /** A virtual thread's stack trace is cut off here. */
  private static final int DEEPEST_TRACE = 1024;

  private Stacks() {}

  /** The methods of {@code ifBusy} count only on a thread that is not waiting. A namesake counts too, and so does a doubt. */
  static boolean isRunning(Class<?> host, Collection<String> always, Collection<String> ifBusy) throws Throwable {
    for (StackTraceElement[] stack : Thread.getAllStackTraces().values()) {
      if (has(stack, host, always) || (isBusy(stack) && has(stack, host, ifBusy))) return true;
    }
    List<Thread> virtual = new ArrayList<>();
    if (!addVirtualThreads(virtual)) return true;
    for (Thread thread : virtual) {
      StackTraceElement[] stack = thread.getStackTrace();
      if (stack.length == DEEPEST_TRACE || has(stack, host, always)) return true;
      if (thread.getState() == Thread.State.RUNNABLE && has(stack, host, ifBusy)) return true;
    }
    return false;
  }

  /** Whatever a thread waits for, it does so in native code. */
  private static boolean isBusy(StackTraceElement[] stack) {
    return stack.length > 0 && !stack[0].isNativeMethod();
  }

  private static boolean has(StackTraceElement[] stack, Class<?> host, Collection<String> methodNames) {
    for (StackTraceElement frame : stack) {
      if (frame.getClassName().equals(host.getName()) && methodNames.contains(frame.getMethodName())) return true;
    }
    return false;
  }

  /** False if they cannot all be had. */
  private static boolean addVirtualThreads(List<Thread> found) throws Throwable {
    Class<?> containers;
    try {
      containers = Class.forName("jdk.internal.vm.ThreadContainers");
    } catch (ClassNotFoundException noVirtualThreads) {
      return true;
    }
    if ("false".equals(System.getProperty("jdk.trackAllThreads"))) return false;
    return addFrom(handle(containers, "root").invoke(), Class.forName("jdk.internal.vm.ThreadContainer"), found);
  }

  private static boolean addFrom(Object container, Class<?> type, List<Thread> found) throws Throwable {
    for (
      Iterator<?> threads = ((Stream<?>) handle(type, "threads").invoke(container)).iterator();
      threads.hasNext();

    ) {
      Thread thread = (Thread) threads.next();
      if (thread.getClass().getName().endsWith("VirtualThread")) found.add(thread);
      if (found.size() > MOST_VIRTUAL_THREADS) return false;
    }
    for (Object child : ((Stream<?>) handle(type, "children").invoke(container)).toArray()) {
      if (!addFrom(child, type, found)) return false;
    }
    return true;
  }

  private static MethodHandle handle(Class<?> owner, String name) throws ReflectiveOperationException {
    return JavaAgent.LOADER.trustedLookup().unreflect(owner.getDeclaredMethod(name));
  }
}
