package jvmdebug.compiler;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Runs a project's own Kotlin compiler, and keeps it loaded. Only its command line is used, which is the one interface
 * that all versions share. It has global state, so there is one compilation at a time.
 */
final class Kotlin {

  private static final String COMPILER = "org.jetbrains.kotlin.cli.jvm.K2JVMCompiler";
  /** With it, the compiler keeps its environment and the indexes of jars between compilations. */
  private static final String KEEP_ALIVE = "kotlin.environment.keepalive";

  private final ReentrantLock turn = new ReentrantLock(true);
  private final Shelf<Loaded> compilers = new Shelf<>();
  private final Set<List<String>> warm = Collections.synchronizedSet(new HashSet<>());

  /** Whether this compiler has been asked for before. */
  boolean isWarm(Message request) {
    return !warm.add(Shelf.keyOf(request.all("compiler")));
  }

  /** The outcome is "compiled", "failed" for errors in the sources, or "broken". */
  Message answer(Message request) {
    List<String> key = Shelf.keyOf(request.all("compiler"));
    turn.lock();
    try {
      warm.add(key);
      Loaded compiler = compilers.take(key);
      if (compiler != null && !compiler.mayRead(request.all("classPath"))) {
        Shelf.discard(compiler);
        compiler = null;
      }
      if (compiler == null) compiler = new Loaded(request.all("compiler"), request.all("classPath"));
      if (request.one("mayKeepJarsOpen").equals("true")) System.setProperty(KEEP_ALIVE, "true");
      else System.clearProperty(KEEP_ALIVE);
      Message answer = compiler.run(request);
      compilers.put(key, compiler);
      return answer;
    } catch (IOException | ReflectiveOperationException | LinkageError crash) {
      Throwable cause = crash instanceof InvocationTargetException ? crash.getCause() : crash;
      if (cause instanceof VirtualMachineError) throw (VirtualMachineError) cause;
      return new Message().with("outcome", "broken").with("output", String.valueOf(cause));
    } finally {
      turn.unlock();
    }
  }

  /** A compilation for its own sake must not hold up one that the user waits for. */
  boolean isWanted() {
    return turn.isLocked() || turn.hasQueuedThreads();
  }

  private static final class Loaded extends URLClassLoader {

    static {
      registerAsParallelCapable();
    }

    private final Map<String, List<String>> jarsRead = new HashMap<>();

    Loaded(List<String> jars, List<String> classPath) throws IOException {
      super(urlsOf(jars), ClassLoader.getSystemClassLoader().getParent());
      mayRead(classPath);
    }

    /** False once a jar that it has indexed was written again. */
    boolean mayRead(List<String> classPath) {
      for (String entry : classPath) {
        if (!new File(entry).isFile()) continue;
        List<String> stamp = Shelf.keyOf(Collections.singletonList(entry));
        if (!jarsRead.computeIfAbsent(entry, each -> stamp).equals(stamp)) return false;
      }
      return true;
    }

    Message run(Message request) throws IOException, ReflectiveOperationException {
      // The compiler makes a loader for its plugins each time, which asks this one first.
      for (URL plugin : urlsOf(request.all("plugin"))) addURL(plugin);
      List<String> arguments = new ArrayList<>(request.all("option"));
      String classPath = String.join(File.pathSeparator, request.all("classPath"));
      Collections.addAll(arguments, "-classpath", classPath, "-d", request.one("classes"));
      arguments.addAll(request.all("source"));
      ByteArrayOutputStream said = new ByteArrayOutputStream();
      Thread.currentThread().setContextClassLoader(this);
      Class<?> type = loadClass(COMPILER);
      String code = type
        .getMethod("execFullPathsInMessages", PrintStream.class, String[].class)
        .invoke(
          type.getConstructor().newInstance(),
          new PrintStream(said, true, "UTF-8"),
          arguments.toArray(new String[0])
        )
        .toString();
      String outcome = code.equals("OK") ? "compiled" : code.equals("COMPILATION_ERROR") ? "failed" : "broken";
      return new Message().with("outcome", outcome).with("output", said.toString("UTF-8"));
    }

    private static URL[] urlsOf(List<String> jars) throws IOException {
      List<URL> urls = new ArrayList<>();
      for (String jar : jars) urls.add(new File(jar).toURI().toURL());
      return urls.toArray(new URL[0]);
    }
  }
}
