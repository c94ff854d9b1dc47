package jvmdebug.agent;

import java.lang.instrument.Instrumentation;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * The Java agent itself. It alone is defined in the system class loader, where it outlives the debugger. Later releases
 * will meet it there, so its fields must keep their names and meanings.
 */
public final class Entry {

  static volatile Instrumentation instrumentation;
  /** See {@link Originals}. */
  static final Map<Class<?>, Object[]> REWRITTEN = new WeakHashMap<>();

  private Entry() {}

  public static void agentmain(String options, Instrumentation given) {
    instrumentation = given;
  }

  /** For Java 8, in a JVM of its own. The arguments are the target's process id and the agent's jar. */
  public static void main(String[] args) throws ReflectiveOperationException {
    Class<?> type = Class.forName("com.sun.tools.attach.VirtualMachine");
    Object target = type.getMethod("attach", String.class).invoke(null, args[0]);
    type.getMethod("loadAgent", String.class).invoke(target, args[1]);
    type.getMethod("detach").invoke(target);
  }
}
