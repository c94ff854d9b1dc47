package jvmdebug.compiler;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Comparator;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * Serves compilations on a loopback port, to whoever knows the token that it prints. A connection carries one request.
 * The only argument is the milliseconds without work after which it ends.
 */
public final class Main {

  private static final int GREETING_MS = 10_000;
  private static final int WARM_UP_ROUNDS = 2;
  private static final long CANCEL_MS = 5000;
  /** Its command line has no way to be stopped, and a new one takes seconds to load. */
  private static final long KOTLIN_CANCEL_MS = 60_000;
  /** javac recurses deeply on long chains of calls and concatenations. */
  private static final long STACK_BYTES = 16 << 20;

  private final String token = UUID.randomUUID().toString();
  private final Compiler compiler = new Compiler();
  private final Kotlin kotlin = new Kotlin();
  private final Lifetime lifetime;

  private Main(long idleMs) {
    lifetime = new Lifetime(idleMs);
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Main main = new Main(Long.parseLong(args[0]));
    ServerSocket server = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    Writer parent = new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8);
    Printed.capture();
    main.lifetime.hold();
    parent.write("listening " + server.getLocalPort() + " " + main.token + "\n");
    parent.flush();
    start(() -> main.accept(server));
    start(main::awaitParent);
    main.lifetime.awaitEnd();
    // An annotation processor may have left threads or hooks behind.
    Runtime.getRuntime().halt(0);
  }

  /** The parent closes the input once it has a lease, or by dying. */
  private void awaitParent() throws IOException {
    try {
      while (System.in.read() >= 0) continue;
    } finally {
      lifetime.release("");
    }
  }

  private void accept(ServerSocket server) throws IOException {
    while (true) {
      Socket socket = server.accept();
      start(() -> serve(socket));
    }
  }

  private void serve(Socket accepted) throws IOException, InterruptedException {
    try (Socket socket = accepted) {
      BufferedReader input = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
      Writer output = new BufferedWriter(new OutputStreamWriter(socket.getOutputStream(), UTF_8));
      socket.setTcpNoDelay(true);
      socket.setSoTimeout(GREETING_MS);
      if (!isGreeted(input)) return;
      socket.setSoTimeout(0);
      Message request = Message.read(input);
      if (request == null) return;
      if (request.one("task").equals("lease")) lease(input, output);
      else if (request.one("task").equals("warm")) warmUp(request, output);
      else work(request, input, output);
    }
  }

  /** Reads no more than a token's length from a stranger. */
  private boolean isGreeted(BufferedReader input) throws IOException {
    byte[] expected = (token + "\n").getBytes(UTF_8);
    byte[] given = new byte[expected.length];
    for (int at = 0; at < given.length; at++) given[at] = (byte) input.read();
    return MessageDigest.isEqual(expected, given);
  }

  /** An adapter keeps this connection for as long as it lives. Before an orderly end, it names an heir. */
  private void lease(BufferedReader input, Writer output) throws IOException {
    Message will = null;
    lifetime.hold();
    try {
      new Message().with("outcome", "leased").write(output);
      will = Message.read(input);
    } finally {
      lifetime.release(will == null ? "" : will.one("heir"));
    }
  }

  /** Compiles for nothing but the loading and the jitting that it takes, after the adapter has had its answer. */
  private void warmUp(Message request, Writer output) throws IOException {
    new Message().with("outcome", "warming").write(output);
    lifetime.beginWork();
    try {
      if (isKotlin(request) ? kotlin.isWarm(request) : compiler.isWarm(request)) return;
      Path folder = Files.createTempDirectory("jvm-debug-warm-up");
      request.with("classes", folder.toString()).with("generated", folder.toString());
      for (int round = 0; round < WARM_UP_ROUNDS && !kotlin.isWanted(); round++) answer(request, new Cancellation());
      Rewriting.warmUp();
      try (Stream<Path> made = Files.walk(folder)) {
        made.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    } finally {
      lifetime.endWork();
    }
  }

  /** The adapter hangs up when it has the answer, or to cancel. */
  private void work(Message request, BufferedReader input, Writer output) throws IOException, InterruptedException {
    lifetime.beginWork();
    Cancellation cancellation = new Cancellation();
    Thread worker = start(() -> answer(request, cancellation).write(output));
    try {
      input.read();
    } finally {
      cancellation.cancel();
      worker.join(isKotlin(request) ? KOTLIN_CANCEL_MS : CANCEL_MS);
      // Nothing else stops a processor that loops. Other adapters start a new compiler.
      if (worker.isAlive()) Runtime.getRuntime().halt(1);
      lifetime.endWork();
    }
  }

  private Message answer(Message request, Cancellation cancellation) {
    try {
      if (isKotlin(request)) return kotlin.answer(request);
      return request.one("task").equals("rewrite") ? Rewriting.answer(request) : compiler.answer(request, cancellation);
    } catch (VirtualMachineError fatal) {
      Runtime.getRuntime().halt(1);
      throw fatal;
    }
  }

  private static boolean isKotlin(Message request) {
    return !request.all("compiler").isEmpty();
  }

  private static Thread start(Job job) {
    Runnable guarded = () -> {
      try {
        job.run();
      } catch (IOException | InterruptedException hungUp) {
        // The other side has gone, and no one else waits for this job.
      }
    };
    Thread thread = new Thread(null, guarded, "compiler", STACK_BYTES);
    thread.start();
    return thread;
  }

  private interface Job {
    void run() throws IOException, InterruptedException;
  }
}
