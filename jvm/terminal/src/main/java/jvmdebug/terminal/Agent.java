package jvmdebug.terminal;

import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;

/**
 * Stands in JAVA_TOOL_OPTIONS, where the debug agent cannot: a JVM that is given that twice, or finds no debugger, aborts.
 * Build tools pay for all that runs before the decision, so this module has no lambdas.
 */
public final class Agent {

  /** The option of the copy of this agent that follows the debug agent on a child's command line. */
  static final String BEGIN = "begin";

  private static boolean hasRun;

  private Agent() {}

  public static void premain(String option, Instrumentation instrumentation) {
    try {
      if (BEGIN.equals(option)) Ticket.redeem();
      else if (!hasRun) {
        hasRun = true;
        decide(instrumentation);
      }
    } catch (Exception | LinkageError failure) {
      // Whatever is thrown from here aborts the JVM, and the program can run without a debugger.
    }
  }

  private static void decide(Instrumentation instrumentation) throws Exception {
    String ticket = System.getProperty(Ticket.PROPERTY);
    if (ticket != null) {
      System.clearProperty(Ticket.PROPERTY);
      if (Ticket.show(new File(ticket))) {
        StandardInput.protect();
        return;
      }
      // A debugged program has passed its own options on, as JMH does. The port that they name is closed.
      CommandLine line = CommandLine.ofThisJvm();
      if (line.hadStaleAgent) new StandIn(instrumentation).runPlainly(line);
    }
    String address = System.getenv("JVM_DEBUG_TERMINAL");
    if (address == null || address.isEmpty() || !Programs.isProgram() || !isJavaLauncher() || hasDebugAgent()) return;
    try (Editor editor = new Editor(new File(address))) {
      editor.greet();
      try {
        if (!canLoadDebugAgent()) throw new Undebuggable("Its Java runtime lacks the module jdk.jdwp.agent.");
        new StandIn(instrumentation).runDebugged(CommandLine.ofThisJvm(), editor);
      } catch (Undebuggable why) {
        editor.say("undebugged", why.getMessage());
      }
    }
  }

  /** A JVM inside another program, such as a jpackage launcher, cannot be started again. */
  private static boolean isJavaLauncher() throws IOException {
    String name = CommandLine.executable().getName();
    return (
      "SUN_STANDARD".equals(System.getProperty("sun.java.launcher")) &&
      System.getProperty("jpackage.app-path") == null &&
      (name.equals("java") || name.equals("java.exe"))
    );
  }

  /** If one is missed here, the child refuses to start, and this JVM runs the program after all. */
  private static boolean hasDebugAgent() throws IOException {
    File maps = new File("/proc/self/maps");
    if (maps.exists()) return new String(Bytes.of(maps), StandardCharsets.ISO_8859_1).contains("/libjdwp.so");
    try {
      for (String option : ManagementFactory.getRuntimeMXBean().getInputArguments()) {
        if (option.matches("(?s)(-agentlib:jdwp|-Xrunjdwp|-agentpath:[^=]*jdwp\\.).*")) return true;
      }
    } catch (NoClassDefFoundError missing) {
      // A modular program may lack java.management.
    }
    return false;
  }

  /** The child would complain on the program's stdout. */
  private static boolean canLoadDebugAgent() {
    for (String folder : System.getProperty("sun.boot.library.path", "").split(File.pathSeparator)) {
      if (new File(folder, System.mapLibraryName("jdwp")).exists()) return true;
    }
    return false;
  }
}
