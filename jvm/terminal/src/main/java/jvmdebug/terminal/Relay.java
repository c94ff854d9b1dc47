package jvmdebug.terminal;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;

/**
 * A shell that sends signals to the child. It is in the same process group, so a signal that it got itself, such as
 * Ctrl+C, has reached the child already and is not sent again. If the stand-in is killed, its input ends, and it kills
 * the child. Windows has none: there the console tells each process.
 */
final class Relay {

  private static final int END_MS = 200;
  private static final String SCRIPT = String.join(
    "\n",
    "for name in INT TERM HUP QUIT; do trap \"woken=1 got$name=1\" $name; done",
    "echo",
    "while :; do",
    "  woken=",
    "  if read -r name; then",
    "    [ $name = END ] && exit",
    "    eval \"seen=\\$got$name got$name=\"",
    "    [ \"$seen\" ] || kill -s $name $1",
    "  elif [ -z \"$woken\" ]; then kill -s KILL $1; exit; fi",
    "done"
  );

  private Process shell;
  private OutputStream input;

  Relay(long pid) {
    if (CommandLine.IS_WINDOWS || pid == 0) return;
    try {
      ProcessBuilder builder = new ProcessBuilder("/bin/sh", "-c", SCRIPT, "jvm-debug-relay", Long.toString(pid));
      builder.environment().clear();
      shell = builder.redirectError(new File("/dev/null")).start();
      // Its traps are set.
      if (shell.getInputStream().read() >= 0) input = shell.getOutputStream();
    } catch (IOException | RuntimeException noShell) {
      // The stand-in can still pass SIGTERM on.
    }
  }

  /** False if there is no shell. */
  synchronized boolean pass(String signal) {
    if (input == null) return false;
    try {
      input.write((signal + "\n").getBytes(StandardCharsets.US_ASCII));
      input.flush();
      return true;
    } catch (IOException gone) {
      return false;
    }
  }

  /** The child has ended, and its id may become another process's. */
  synchronized void end() throws InterruptedException {
    boolean isTold = pass("END");
    input = null;
    // The thread that waits for it is in native code, and for such a one a JVM delays its exit by 300 ms.
    if (isTold) shell.waitFor(END_MS, TimeUnit.MILLISECONDS);
  }
}
