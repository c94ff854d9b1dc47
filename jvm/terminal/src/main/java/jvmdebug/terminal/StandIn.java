package jvmdebug.terminal;

import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.net.URISyntaxException;
import java.util.List;

/** The JVM that was started. It never leaves premain, and to its parent it behaves as its child does. */
final class StandIn implements Signals.Listener {

  private static final int SIGNALLED = 128;

  private final Instrumentation instrumentation;
  private Process child;
  private Ticket ticket;
  private Relay relay;
  private Signals signals;
  private int earlySignal;
  private boolean runsProgram;
  private volatile boolean isAbandoned;

  StandIn(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  /** Ends the JVM, unless the program has not begun and is to run here. */
  void runDebugged(CommandLine line, Editor editor) throws IOException, URISyntaxException, Undebuggable {
    editor.say("ready");
    String[] offer = editor.hear().split(" ");
    int port = Integer.parseInt(offer[0]);
    File jar = new File(Agent.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    // A later JVM may get the same port while this one still runs.
    File ticketFile = new File(editor.addressFile.getPath() + "." + port + "-" + System.nanoTime());
    List<String> command = line.debugged(ticketFile, port, jar);
    ticket = new Ticket(ticketFile, offer[1]);
    try {
      child = new ProcessBuilder(command).inheritIO().start();
    } catch (IOException failure) {
      ticketFile.delete();
      throw new Undebuggable("It could not be started again: " + failure.getMessage());
    }
    try {
      takeSignals();
      editor.say("started", Long.toString(pidOf(child)));
      watch(editor);
    } catch (RuntimeException | Error exhausted) {
      // Leaving now would run the program twice.
      if (ticket.withdraw()) child.destroyForcibly();
    }
    int code = exitCode();
    boolean hasBegun = !ticket.withdraw();
    boolean wasSilent = isAbandoned;
    editor.say("ended");
    // The watcher too would delay the exit.
    editor.stopHearing();
    ticket.discard();
    if (hasBegun || Signals.isCodeOfOne(code)) Runtime.getRuntime().halt(code);
    synchronized (this) {
      if (earlySignal > 0) Runtime.getRuntime().halt(SIGNALLED + earlySignal);
      runsProgram = true;
    }
    if (signals != null) signals.giveBack();
    if (wasSilent) throw new Undebuggable("The editor did not answer in time.");
    throw new Undebuggable("With the debug agent, its JVM ended before the program began, with code " + code + ".");
  }

  /** Ends the JVM. */
  void runPlainly(CommandLine line) throws IOException, Undebuggable {
    child = new ProcessBuilder(line.plain()).inheritIO().start();
    takeSignals();
    Runtime.getRuntime().halt(exitCode());
  }

  private void takeSignals() {
    relay = new Relay(pidOf(child));
    signals = new Signals(instrumentation, this);
  }

  @Override
  public synchronized void signalled(String name, int number) {
    if (runsProgram) Runtime.getRuntime().exit(SIGNALLED + number);
    // A JVM that waits for its debugger handles no signal.
    else if (ticket != null && ticket.withdraw()) {
      earlySignal = number;
      child.destroyForcibly();
    } else if (!relay.pass(name) && name.equals("TERM") && !CommandLine.IS_WINDOWS) child.destroy();
  }

  /** Until the program begins, the editor says again and again that it is still there. */
  private void watch(Editor editor) {
    Thread watcher = new Thread("jvm-debug editor") {
      @Override
      public void run() {
        try {
          while (ticket.isOpen()) editor.hear();
          editor.say("begun");
        } catch (IOException gone) {
          isAbandoned = true;
          if (ticket.withdraw()) child.destroyForcibly();
        }
      }
    };
    watcher.setDaemon(true);
    watcher.start();
  }

  private int exitCode() {
    while (true) {
      try {
        int code = child.waitFor();
        if (relay != null) relay.end();
        return code;
      } catch (InterruptedException stray) {
        // Leaving would run the program a second time.
      }
    }
  }

  /** 0 for Java 8 on Windows, which does not tell. */
  private static long pidOf(Process process) {
    try {
      try {
        return (Long) Process.class.getMethod("pid").invoke(process);
      } catch (NoSuchMethodException java8) {
        Field pid = process.getClass().getDeclaredField("pid");
        pid.setAccessible(true);
        return pid.getInt(process);
      }
    } catch (ReflectiveOperationException | RuntimeException unknown) {
      return 0;
    }
  }
}
