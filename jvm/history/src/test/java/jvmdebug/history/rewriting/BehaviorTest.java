package jvmdebug.history.rewriting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import javax.tools.ToolProvider;
import jvmdebug.history.Ring;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A program gives the same result whether it is rewritten or not. */
class BehaviorTest {

  private static final String FAILURES = """
  static int[] table;
  static class Node { Node next; long count; Object[] slots = new String[1]; List<String> names; }
  static class Broken { static int value = 1 / Integer.parseInt("0"); }
  static class Child extends ArrayList<String> { Child(Node node) { super(node.names.size()); } }
  static String failure(Runnable code) {
    try {
      code.run();
      return "none";
    } catch (Throwable thrown) {
      return thrown + " " + Arrays.stream(thrown.getStackTrace()).takeWhile(at -> !at.getMethodName().equals("call")).toList();
    }
  }
  public Object call() {
    Node node = new Node();
    return Stream.<Runnable>of(
      () -> node.next.count = 1,
      () -> node.next.next.count++,
      () -> { Node local = node.next; local.next = node; },
      () -> { int at = 0; table[at] = 1; },
      () -> node.slots[1] = "",
      () -> node.slots[-1] = "",
      () -> node.slots[0] = 1,
      () -> node.slots[0].hashCode(),
      () -> (new boolean[0])[0] = true,
      () -> node.names.add(0, ""),
      () -> new HashMap<String, List<String>>().get("").add(""),
      () -> new ArrayList<>(node.names),
      () -> System.arraycopy(node.slots, 0, table, 0, 1),
      () -> List.of().add(""),
      () -> { synchronized (node.next) { node.count++; } },
      () -> { throw null; },
      () -> Broken.value = 2,
      () -> new Child(node)
    ).map(Program::failure).collect(Collectors.joining("\\n"));
  }
  """;

  @TempDir
  Path folder;

  @BeforeEach
  void record() {
    Ring.replace(1 << 20);
  }

  @AfterEach
  void stop() {
    Ring.replace(0);
  }

  @Test
  void keepsMessagesAndStackTraces() throws Exception {
    assertEquals("", omissionsOfSame(FAILURES, "-g"));
    assertEquals("", omissionsOfSame(FAILURES, "-g:source,lines"));
  }

  @Test
  void takesHandlersInExpressions() throws Exception {
    String members = """
    Program(Object any, long more) {}
    public Program() { this(new StringBuilder(switch (0) { default -> { try { yield "a"; } finally { count++; } } }), 2); int a = 1, b = a, c = b; }
    static int count;
    long total;
    public Object call() throws Exception {
      try (AutoCloseable closing = () -> count++) {
        total = switch (count) { case 1 -> { synchronized (this) { try { yield 1 / (count - 1); } catch (ArithmeticException e) { yield 7; } } } default -> 0; };
        return new StringBuilder(total > 0 ? "" + (total = 3) : "").append(count).toString();
      }
    }
    """;
    assertEquals("", omissionsOfSame(members, "-g"));
  }

  @Test
  void widensJumpsAndLeavesOutWhatIsTooLarge() throws Exception {
    String members =
      "int sum; static final int[] TABLE = { %s };\n".formatted("300,".repeat(5000)) +
      "void far() { for (int turn = 0; turn < 2; turn++) { %s } }\n".formatted("sum += turn;\n".repeat(800)) +
      "public Object call() { far(); %s return sum; }".formatted("sum += TABLE[1];\n".repeat(3000));
    assertEquals("Program.call\tit is too large\nProgram.<clinit>\tit is too large\n", omissionsOfSame(members, "-g"));
  }

  @Test
  void leavesAClassThatCannotBeRewritten() {
    Rewriter rewriter = new Rewriter(null, new Workspace("Program.java"), false);
    assertNull(rewriter.transform(getClass().getClassLoader(), "Program", null, null, new byte[12]));
    assertTrue(rewriter.takeOmissions().startsWith("Program\tit could not be rewritten"));
  }

  private String omissionsOfSame(String members, String debugOption) throws Exception {
    String head = "import java.util.*; import java.util.stream.*; ";
    String source = head + "public class Program implements java.util.concurrent.Callable<Object> {\n" + members + "}";
    Path file = Files.writeString(folder.resolve("Program.java"), source);
    assertEquals(0, ToolProvider.getSystemJavaCompiler().run(null, null, null, debugOption, file.toString()));
    try (
      RewritingLoader plain = new RewritingLoader(List.of(folder), false);
      RewritingLoader recorded = new RewritingLoader(List.of(folder), true)
    ) {
      assertEquals(resultIn(plain), resultIn(recorded));
      return recorded.rewriter.takeOmissions();
    }
  }

  private static Object resultIn(ClassLoader loader) throws Exception {
    return ((Callable<?>) loader.loadClass("Program").getConstructor().newInstance()).call();
  }
}
