package jvmdebug.agent;

import static java.lang.invoke.MethodType.methodType;

import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles.Lookup;
import jvmdebug.NoRoom;

/** Brings jvm/history into the JVM. */
public final class History {

  private History() {}

  /** {@code jar} is in Base64. Gives what ends the recording. */
  public static Runnable start(String jar, String files, boolean hasModules, boolean isLate, long bytes)
    throws Throwable {
    NoRoom.check();
    Instrumentation instrumentation = new JavaAgent(hasModules).instrumentation();
    Class<?> agent = BootClasses.agentOf(jar, "java.jvmdebug.history.Agent", hasModules);
    Lookup trusted = JavaAgent.LOADER.trustedLookup();
    Class<?>[] rest = { Lookup.class, String.class, long.class, boolean.class };
    return (Runnable) trusted
      .findStatic(agent, "start", methodType(Runnable.class, Instrumentation.class, rest))
      .invoke(instrumentation, trusted, files, bytes, isLate);
  }
}
