package jvmdebug.edits;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import jvmdebug.edits.model.Code;
import org.objectweb.asm.tree.ClassNode;

/** Edits of one source, as an adapter asks for them. It checks that each class keeps its shape, as a JVM would. */
final class Session {

  private final Path folder;
  private final Map<String, byte[]> jvm;
  private Map<String, byte[]> running;
  private List<String> states = List.of();
  private Map<String, List<String>> answer;

  Session(Path folder, String members) throws IOException {
    this.folder = folder;
    running = compile(members);
    jvm = new HashMap<>(running);
  }

  Session edit(String members) throws IOException {
    Map<String, byte[]> compiled = compile(members);
    Map<String, List<String>> request = Map.of(
      "compiled",
      encoded(compiled),
      "running",
      states.isEmpty() ? encoded(running) : List.of(),
      "state",
      states,
      "loaded",
      List.copyOf(jvm.keySet()),
      "canAllocate",
      List.of("true")
    );
    answer = new HashMap<>();
    Rewriter.rewrite(
      key -> request.getOrDefault(key, List.of()),
      (key, row) -> answer.computeIfAbsent(key, each -> new ArrayList<>()).add(row)
    );
    if (!rows("refusal").isEmpty()) return this;
    states = rows("state");
    running = compiled;
    if (states.isEmpty()) compiled.values().forEach(this::take);
    Stream.concat(rows("class").stream(), rows("part").stream()).forEach(row ->
      take(Base64.getDecoder().decode(row.split("\t")[0]))
    );
    return this;
  }

  List<String> rows(String key) {
    return answer.getOrDefault(key, List.of());
  }

  /** What {@code Main.run()} gives, in a loader that has all that the JVM would have. */
  String run() throws ReflectiveOperationException {
    ClassLoader loader = new ClassLoader(null) {
      @Override
      protected Class<?> findClass(String name) throws ClassNotFoundException {
        byte[] bytes = jvm.get(name);
        if (bytes == null) throw new ClassNotFoundException(name);
        return defineClass(name, bytes, 0, bytes.length);
      }
    };
    return String.valueOf(loader.loadClass("Main").getMethod("run").invoke(null));
  }

  private void take(byte[] classFile) {
    ClassNode next = Code.read(classFile);
    byte[] old = jvm.put(next.name, classFile);
    if (old != null) assertEquals(shapeOf(Code.read(old)), shapeOf(next));
  }

  private static List<Object> shapeOf(ClassNode type) {
    return List.of(
      type.access + " " + type.nestHostClass,
      Stream.ofNullable(type.nestMembers).flatMap(List::stream).sorted().toList(),
      type.fields
        .stream()
        .map(field -> field.access + Code.key(field))
        .toList(),
      type.methods
        .stream()
        .map(method -> method.access + Code.key(method))
        .sorted()
        .toList()
    );
  }

  private Map<String, byte[]> compile(String members) throws IOException {
    Path output = Files.createTempDirectory(folder, "version");
    String text = "import java.util.*; import java.util.function.*; public class Main { " + members + " }";
    Path source = Files.writeString(output.resolve("Main.java"), text);
    assertEquals(
      0,
      ToolProvider.getSystemJavaCompiler().run(null, null, null, "-g", "--release", "17", source.toString())
    );
    Map<String, byte[]> classes = new HashMap<>();
    try (Stream<Path> files = Files.list(output)) {
      for (Path file : files.filter(each -> !each.equals(source)).toList()) {
        classes.put(file.getFileName().toString().replace(".class", ""), Files.readAllBytes(file));
      }
    }
    return classes;
  }

  private static List<String> encoded(Map<String, byte[]> classes) {
    return classes.values().stream().map(Base64.getEncoder()::encodeToString).toList();
  }
}
