package jvmdebug.history;

import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles.Lookup;
import jvmdebug.history.reading.Amendments;
import jvmdebug.history.reading.Past;
import jvmdebug.history.rewriting.JdkHooks;
import jvmdebug.history.rewriting.Rewriter;
import jvmdebug.history.rewriting.Workspace;
import jvmdebug.history.values.ValueHooks;

/** Turns the recording on and off. An instance stands for one debugger's recording, and running it ends that. */
public final class Agent implements Runnable {

  /** Which build of these classes a debugger has defined. They stay for as long as the JVM does. */
  public static volatile String build;
  /** Reads the private fields of the JDK's collections. */
  public static Lookup trusted;

  /** The recording takes no more than this share of the heap. */
  private static final int HEAP_SHARE = 8;

  private static final int EXIT_MS = 500;
  private static final int WARM_UP_BYTES = 2000;

  private static volatile Agent current;

  private final JdkHooks jdkHooks;
  private final Rewriter rewriter;

  private Agent(Instrumentation instrumentation, Workspace workspace, boolean isLate) {
    this.jdkHooks = new JdkHooks(instrumentation);
    this.rewriter = new Rewriter(instrumentation, workspace, isLate);
  }

  /** {@code files} has a line such as {@code com/shop/Cart.java} for each source. {@code isLate} if the program has been running. */
  public static synchronized Runnable start(
    Instrumentation instrumentation,
    Lookup lookup,
    String files,
    long bytes,
    boolean isLate
  ) throws Throwable {
    stop();
    trusted = lookup;
    warmUp();
    Ring.replace(Math.min(bytes, Runtime.getRuntime().maxMemory() / HEAP_SHARE));
    Agent agent = (current = new Agent(instrumentation, new Workspace(files), isLate));
    try {
      agent.jdkHooks.add();
      agent.rewriter.start();
    } catch (Throwable refused) {
      stop();
      throw refused;
    }
    return agent;
  }

  /** Drops all that was recorded, and restores the classes. */
  public static synchronized void stop() throws Throwable {
    Agent agent = current;
    if (agent == null) return;
    current = null;
    Past.close();
    Ring.replace(0);
    Callers.callersLength = 0;
    Callers.passages = null;
    try {
      agent.rewriter.stop();
    } finally {
      Fields.forgetClasses();
      agent.jdkHooks.remove();
    }
  }

  /** The methods that are not recorded and have not been told of yet, each on a line with the reason. */
  public static String omissions() {
    Agent agent = current;
    return agent == null ? "" : agent.rewriter.takeOmissions();
  }

  /**
   * In place of {@code System.gc}, while the debugger has lifted its breakpoints to let classes go. Afterwards they hold
   * those that the recording has kept, so it is dropped now if the heap is filling up.
   */
  public static void gc() {
    Runtime runtime = Runtime.getRuntime();
    runtime.gc();
    if (runtime.totalMemory() - runtime.freeMemory() < runtime.maxMemory() / 3) return;
    for (Strand strand : Ring.current().strands) {
      for (Chunk chunk = strand.oldest.get(); chunk != null; chunk = chunk.next) chunk.clear();
    }
    runtime.gc();
  }

  /** A class or a method handle that is first linked near a full stack or heap may stay unusable. */
  private static void warmUp() {
    Past.close();
    Ring.replace(WARM_UP_BYTES);
    Strand strand = Hooks.enter(0);
    ValueHooks.warmUp(strand);
    Unwinding.warmUp();
    Fields.areRecordedIn(Agent.class);
    // The debugger finds only classes that have been prepared.
    Amendments.running(null);
    for (int slot = 0; slot < 256; slot++) Hooks.local(strand, slot, strand);
    // These run when the heap is full.
    Ring.current().lose(1, Long.MAX_VALUE);
    strand.dropOldest();
    strand.dropLast();
  }

  @Override
  public void run() {
    try {
      // The debugger also goes as the JVM exits, and Java 8 prints a failed assertion for an agent that is at work then.
      if ("1.8".equals(System.getProperty("java.specification.version"))) Thread.sleep(EXIT_MS);
      synchronized (Agent.class) {
        if (current == this) stop();
      }
    } catch (Throwable nobodyToTell) {
      // Uncaught, it would be printed as the program's. The hooks that are left keep nothing.
    }
  }
}
