package jvmdebug.async;

import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.ArrayList;
import java.util.List;

/** Turns the recording on and off. An instance stands for one debugger's recording, and running it ends that. */
public final class Agent implements Runnable {

  /** Which build of these classes a debugger has defined. They stay for as long as the JVM does. */
  public static volatile String build;

  /** Why {@link #premain} has failed, for the debugger to read. */
  static String problem;

  /** How the names of the classes that run tasks start, between spaces. A stack without one costs the debugger no look. */
  static String runners;

  private static Agent current;

  private final Instrumentation instrumentation;
  private final Rewriter rewriter;

  private Agent(Instrumentation instrumentation, boolean isLate) {
    this.instrumentation = instrumentation;
    this.rewriter = new Rewriter(isLate);
  }

  /** Every launch pays for this, so it links no lambda and prepares no table. */
  public static void premain(String options, Instrumentation instrumentation) {
    try {
      start(instrumentation, false);
    } catch (Throwable refused) {
      // Thrown on, it would abort the JVM.
      problem = refused.toString();
    }
  }

  /** {@code isLate} if the program's pools may be running already. */
  public static synchronized Runnable start(Instrumentation instrumentation, boolean isLate) throws Throwable {
    stop();
    Agent agent = new Agent(instrumentation, isLate);
    // Before any class calls it, since a class whose initializer has failed would throw into the program.
    Hooks.turnOff();
    // The debugger wakes a thread of the JDK by an interrupt, and holds it at its next call. That must not be the
    // transformer's, with this class half loaded.
    Class.forName("java.lang.InterruptedException");
    runners = Point.runnersAmong(Points.ALL);
    current = agent;
    try {
      instrumentation.addTransformer(agent.rewriter, true);
      agent.transformLoaded();
    } catch (Throwable refused) {
      agent.run();
      throw refused;
    }
    Hooks.turnOn(instrumentation);
    return agent;
  }

  /** Drops all that was recorded, and restores the classes. */
  public static synchronized void stop() throws UnmodifiableClassException {
    Agent agent = current;
    if (agent == null) return;
    current = null;
    Hooks.turnOff();
    agent.instrumentation.removeTransformer(agent.rewriter);
    agent.transformLoaded();
  }

  @Override
  public void run() {
    try {
      synchronized (Agent.class) {
        if (current == this) stop();
      }
    } catch (Throwable nobodyToTell) {
      // Uncaught, it would be printed as the program's. The hooks that are left do nothing.
    }
  }

  private void transformLoaded() throws UnmodifiableClassException {
    List<Class<?>> wanted = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      boolean isWanted = rewriter.wants(type.getName().replace('.', '/'));
      if (isWanted && instrumentation.isModifiableClass(type)) wanted.add(type);
    }
    instrumentation.retransformClasses(wanted.toArray(new Class<?>[0]));
  }
}
