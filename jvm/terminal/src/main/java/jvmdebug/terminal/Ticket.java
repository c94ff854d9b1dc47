package jvmdebug.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/**
 * The right to run the program, as a file. The child redeems it by deleting it, and the stand-in withdraws it by renaming
 * it. Only one of them can succeed, so the program runs exactly once, whenever the editor goes. And the child needs
 * neither a socket nor a thread, which the program could notice.
 */
final class Ticket {

  static final String PROPERTY = "jvmdebug.ticket";

  /** In the child. The editor reads it over JDWP, since any process can connect to the port on the command line. */
  private static String proof;
  private static File shown;

  final File file;
  private boolean isWithdrawn;

  Ticket(File file, String secret) throws IOException {
    this.file = file;
    try (OutputStream out = new FileOutputStream(file)) {
      out.write(textOf(secret));
    }
  }

  private static byte[] textOf(String secret) {
    return secret.concat(" ").concat(Programs.command()).getBytes(UTF_8);
  }

  private static File withdrawn(File file) {
    return new File(file.getPath().concat("-withdrawn"));
  }

  /** In the child, before the debug agent connects. False if the ticket was another JVM's, which has redeemed it. */
  static boolean show(File file) {
    String text;
    try {
      text = new String(Bytes.of(file), UTF_8);
    } catch (IOException missing) {
      if (withdrawn(file).exists()) Runtime.getRuntime().halt(1);
      return false;
    }
    proof = text.substring(0, Math.max(0, text.indexOf(' ')));
    shown = file;
    // The system has not given or passed on the arguments as they were.
    if (!text.equals(new String(textOf(proof), UTF_8))) Runtime.getRuntime().halt(1);
    return true;
  }

  /** In the child, when the debugger has let it go on. */
  static void redeem() {
    if (shown != null && !shown.delete()) Runtime.getRuntime().halt(1);
    shown = null;
  }

  boolean isOpen() {
    return file.exists();
  }

  /** True if the child has not begun the program, and now never will. */
  synchronized boolean withdraw() {
    isWithdrawn = isWithdrawn || file.renameTo(withdrawn(file));
    return isWithdrawn;
  }

  /** For when the child has ended. */
  void discard() {
    withdrawn(file).delete();
  }
}
