package jvmdebug.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.Base64;

/** The link to the editor. src/target/debugTerminal/channel.ts describes what is said on it. */
final class Editor implements Closeable {

  private static final int LONGEST_LINE = 200;
  private static final int LONGEST_FIELD = 4096;

  /** Only the user can read it. */
  final File addressFile;
  private final int port;
  private final String ownSecret;
  private final String editorsSecret;
  private final int patienceMs;
  private final Socket socket;

  Editor(File addressFile) throws IOException {
    this.addressFile = addressFile;
    String[] words = new String(Bytes.of(addressFile), UTF_8).split(" ");
    port = Integer.parseInt(words[0]);
    ownSecret = words[1];
    editorsSecret = words[2];
    patienceMs = Integer.parseInt(words[3]);
    socket = new Socket(Proxy.NO_PROXY);
  }

  /** Whoever has got the port of a dead editor learns only a secret that died with it. */
  void greet() throws IOException {
    socket.setTcpNoDelay(true);
    socket.connect(new InetSocketAddress(InetAddress.getByAddress(new byte[] { 127, 0, 0, 1 }), port), patienceMs);
    say("hello", ownSecret);
    if (!hear().equals(editorsSecret)) throw new IOException("Another program has the editor's port.");
    say(
      "program",
      Programs.command(),
      Programs.jar(),
      System.getProperty("user.dir"),
      CommandLine.executable().getPath()
    );
  }

  /** A failure shows at the next {@link #hear}. */
  synchronized void say(String word, String... fields) {
    StringBuilder line = new StringBuilder(word);
    for (String field : fields) {
      byte[] bytes = field.substring(0, Math.min(field.length(), LONGEST_FIELD)).getBytes(UTF_8);
      line.append(' ').append(Base64.getEncoder().encodeToString(bytes));
    }
    try {
      socket.getOutputStream().write(line.append('\n').toString().getBytes(UTF_8));
    } catch (IOException gone) {
      // The program does not depend on the editor.
    }
  }

  /** The time limit is for the whole line, so that a peer cannot hold the program up byte by byte. */
  String hear() throws IOException {
    long deadline = System.nanoTime() / 1_000_000 + patienceMs;
    InputStream in = socket.getInputStream();
    StringBuilder line = new StringBuilder();
    while (line.length() < LONGEST_LINE) {
      long left = deadline - System.nanoTime() / 1_000_000;
      if (left <= 0) throw new SocketTimeoutException();
      socket.setSoTimeout((int) left);
      int next = in.read();
      if (next < 0) throw new EOFException();
      if (next == '\n') return line.toString();
      line.append((char) next);
    }
    throw new IOException("The line is too long for the editor's.");
  }

  /** Ends a {@link #hear} on another thread. */
  void stopHearing() {
    try {
      socket.shutdownInput();
    } catch (IOException gone) {
      // Nothing more can be heard either way.
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
