package jvmdebug.agent.bytecode;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.io.ByteArrayOutputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MutableCallSite;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InsertionTest {

  private static final String SOURCE = """
  public class Host {
    public static String run(int turns) {
      String all = "";
      for (long turn = 0; turn < turns; turn++) {
        new StringBuilder(turn == 0 ? "first" : "later");
        all += turn;
      }
      return all;
    }
    static String other() { return "old"; }
  }
  """;

  @TempDir
  Path folder;

  private final List<Object[]> passed = new ArrayList<>();

  private byte[] compiled(String source) throws Exception {
    Path file = Files.writeString(folder.resolve("Host.java"), source);
    assertEquals(
      0,
      ToolProvider.getSystemJavaCompiler().run(null, null, new ByteArrayOutputStream(), "-g", file.toString())
    );
    return Files.readAllBytes(folder.resolve("Host.class"));
  }

  private static Place placeAt(int line, String... variables) {
    return new Place("run\n(I)Ljava/lang/String;\n" + line + "\n0\ntrue\nrun\n" + String.join("\n", variables));
  }

  private Object run(byte[] classFile, Place place, Consumer<Object[]> probe) throws Exception {
    Map<String, byte[]> classFiles = Map.of("Host", classFile, "Site", new SiteClass("Site", place).classFile());
    ClassLoader loader = new ClassLoader(null) {
      @Override
      protected Class<?> findClass(String name) {
        return defineClass(name, classFiles.get(name), 0, classFiles.get(name).length);
      }
    };
    Field field = loader.loadClass("Site").getDeclaredField(SiteClass.SITE);
    field.setAccessible(true);
    MutableCallSite site = (MutableCallSite) field.get(null);
    site.setTarget(
      MethodHandles.dropArguments(MethodHandles.constant(Object.class, probe), 0, site.type().parameterList())
    );
    return loader.loadClass("Host").getMethod("run", int.class).invoke(null, 2);
  }

  @Test
  void passesTheVariablesAtALineThatStartsWithANewObject() throws Exception {
    Place place = placeAt(5, "L1 all", "J2 turn");
    assertEquals("01", run(Insertion.into(compiled(SOURCE), Map.of(place, "Site")), place, passed::add));
    assertArrayEquals(new Object[][] { { "", 0L }, { "0", 1L } }, passed.toArray());
  }

  @Test
  void findsAVariableThatALaterAgentHasMovedByItsName() throws Exception {
    Place place = placeAt(6, "J9 turn");
    run(Insertion.into(compiled(SOURCE), Map.of(place, "Site")), place, passed::add);
    assertEquals("[[0], [1]]", Arrays.deepToString(passed.toArray()));
  }

  @Test
  void throwsNothingIntoTheProgram() throws Exception {
    Place place = placeAt(6, "I0 turns");
    Consumer<Object[]> failing = variables -> {
      passed.add(variables);
      throw new StackOverflowError();
    };
    assertEquals("01", run(Insertion.into(compiled(SOURCE), Map.of(place, "Site")), place, failing));
    assertEquals(2, passed.size());
  }

  @Test
  void followsAMethodThatHasOnlyMoved() throws Exception {
    Place place = placeAt(6, "J2 turn");
    assertNotNull(Insertion.into(compiled(SOURCE), Map.of(place, "Site")));
    run(Insertion.into(compiled("\n\n" + SOURCE.replace("old", "new")), Map.of(place, "Site")), place, passed::add);
    assertEquals(2, passed.size());
  }

  @Test
  void leavesAMethodThatHasChanged() throws Exception {
    Place place = placeAt(6, "J2 turn");
    assertNotNull(Insertion.into(compiled(SOURCE), Map.of(place, "Site")));
    assertNull(Insertion.into(compiled(SOURCE.replace("later", "other")), Map.of(place, "Site")));
  }
}
