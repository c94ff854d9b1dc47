import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.Writer;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * Compiles each line of a file as a class of its own, runs it, and prints its number and its result. A line that javac
 * refuses, crashes on or miscompiles prints nothing, and does not take the others with it.
 */
public final class Compiled {

  private static final int BATCH = 50;
  private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
  private static final Map<String, ByteArrayOutputStream> classFiles = new HashMap<>();

  private static final class Row extends SimpleJavaFileObject {

    final int number;
    final String text;

    Row(int number, String text) {
      super(URI.create("row:///Row" + number + ".java"), Kind.SOURCE);
      this.number = number;
      this.text = text;
    }

    @Override
    public CharSequence getCharContent(boolean ignoreErrors) {
      return text;
    }
  }

  private static final JavaFileManager FILES = new ForwardingJavaFileManager<>(
    JAVAC.getStandardFileManager(null, null, null)
  ) {
    @Override
    public JavaFileObject getJavaFileForOutput(Location place, String name, JavaFileObject.Kind kind, FileObject from) {
      return new SimpleJavaFileObject(URI.create("class:///" + name), kind) {
        @Override
        public OutputStream openOutputStream() {
          classFiles.put(name, new ByteArrayOutputStream());
          return classFiles.get(name);
        }
      };
    }
  };

  /** It defines the fixtures too, since the rows use what only their package may. */
  private static final class Loader extends ClassLoader {

    final Path fixtures;

    Loader(Path fixtures) {
      this.fixtures = fixtures;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      try {
        byte[] bytes = classFiles.containsKey(name)
          ? classFiles.remove(name).toByteArray()
          : Files.readAllBytes(fixtures.resolve(name.replace('.', '/') + ".class"));
        return defineClass(name, bytes, 0, bytes.length);
      } catch (java.io.IOException missing) {
        throw new ClassNotFoundException(name);
      }
    }
  }

  public static void main(String[] args) throws Exception {
    List<String> lines = Files.readAllLines(Path.of(args[1]));
    Loader loader = new Loader(Path.of(args[0]));
    for (int start = 0; start < lines.size(); start += BATCH) {
      List<Row> rows = new ArrayList<>();
      for (int at = start; at < Math.min(start + BATCH, lines.size()); at++) rows.add(new Row(at, lines.get(at)));
      run(rows, loader);
    }
  }

  private static void run(List<Row> rows, Loader loader) throws Exception {
    if (rows.isEmpty()) return;
    var diagnostics = new DiagnosticCollector<JavaFileObject>();
    List<String> options = List.of("-proc:none", "-Xmaxerrs", "9999", "-cp", loader.fixtures.toString());
    if (JAVAC.getTask(Writer.nullWriter(), FILES, diagnostics, options, null, rows).call()) {
      for (Row row : rows) print(row, loader);
      return;
    }
    List<Row> left = new ArrayList<>(rows);
    for (var each : diagnostics.getDiagnostics())
      if (each.getKind() == Diagnostic.Kind.ERROR) left.remove(each.getSource());
    if (left.size() < rows.size()) run(left, loader);
    else if (rows.size() > 1) {
      run(rows.subList(0, rows.size() / 2), loader);
      run(rows.subList(rows.size() / 2, rows.size()), loader);
    }
  }

  private static void print(Row row, Loader loader) {
    String answer;
    try {
      answer = (String) (
        (Callable<?>) loader
          .loadClass("expr.Row" + row.number)
          .getConstructor()
          .newInstance()
      ).call();
    } catch (LinkageError miscompiled) {
      return;
    } catch (Exception thrown) {
      answer = "threw " + thrown.getClass().getName();
    }
    System.out.println(row.number + " " + answer);
  }
}
