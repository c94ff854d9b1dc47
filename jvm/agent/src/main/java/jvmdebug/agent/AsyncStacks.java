package jvmdebug.agent;

import static java.lang.invoke.MethodType.methodType;

import java.lang.instrument.Instrumentation;
import jvmdebug.NoRoom;

/** Brings jvm/async into a JVM that was started without it. */
public final class AsyncStacks {

  private AsyncStacks() {}

  /** {@code jar} is in Base64. Gives what ends the recording. */
  public static Runnable start(String jar, boolean hasModules, boolean isLate) throws Throwable {
    NoRoom.check();
    Instrumentation instrumentation = new JavaAgent(hasModules).instrumentation();
    Class<?> agent = BootClasses.agentOf(jar, "java.jvmdebug.Agent", hasModules);
    return (Runnable) JavaAgent.LOADER.trustedLookup()
      .findStatic(agent, "start", methodType(Runnable.class, Instrumentation.class, boolean.class))
      .invoke(instrumentation, isLate);
  }
}
