package jvmdebug.gradle;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the Gradle in JVM_DEBUG_TEST_GRADLE, or else the one on the PATH, on a build that needs no download. */
class InitScriptTest {

  private static final Path SCRIPT = Path.of("src/main/groovy/jvm-debug.gradle").toAbsolutePath();

  private Path root;

  @TempDir
  private Path exchange;

  @BeforeEach
  void writeBuild(@TempDir Path folder) throws IOException {
    root = folder.toRealPath();
    write("settings.gradle", "include 'app', 'lib', 'unrelated'");
    write("build.gradle", "subprojects { apply plugin: 'java' }");
    write("unrelated/src/main/java/Broken.java", "not Java");
    write("lib/src/main/java/Lib.java", "public class Lib {}");
    write(
      "app/build.gradle",
      """
      dependencies { implementation project(':lib') }
      compileJava.options.compilerArgs << '-parameters'
      task generate(type: JavaExec) { jvmArgs = ['-Xss1m'] }
      task serve(type: JavaExec, dependsOn: generate) {
        jvmArgs = ['-Xss2m', '-Xrunjdwp:own']
        args = ['replaced']
      }
      [generate, serve].each { task -> task.actions = [{ println "$task.name $task.jvmArgs $task.args" } as Action] }
      """
    );
  }

  @Test
  void describesTheModuleAndThoseThatItNeeds() throws Exception {
    gradle("task\tbuild\nset\tmain", ":app:jvmDebugBuild");
    Map<String, List<String>> reports = new HashMap<>();
    for (List<String> report : reports()) reports.put(report.get(0), report);
    List<String> app = reports.remove("folder\t" + root.resolve("app"));
    List<String> lib = reports.remove("folder\t" + root.resolve("lib"));
    assertEquals(Map.of(), reports);
    assertEquals(List.of("main", "test"), valuesOf("set", app));
    assertTrue(valuesOf("main.source", app).contains(root.resolve("app/src/main/java").toString()));
    assertTrue(valuesOf("main.option", app).contains("-parameters"));
    assertTrue(valuesOf("main.runtime", app).contains(root.resolve("lib/build/libs/lib.jar").toString()));
    assertTrue(valuesOf("buildFile", lib).contains(root.resolve("build.gradle").toString()));
    assertEquals(List.of(), valuesOf("main.runtime", lib));
    assertEquals(List.of(), valuesOf("test.compile", app));
  }

  @Test
  void givesTheAgentOnlyToTheTaskThatWasNamed() throws Exception {
    String output = gradle("task\tgoal\nvmArg\t-agentlib:jdwp=ours\narg\ta b", ":app:serve");
    assertTrue(output.contains("generate [-Xss1m] []"), output);
    assertTrue(output.contains("serve [-Xss2m, -agentlib:jdwp=ours] [a b]"), output);
  }

  @Test
  void saysWhySourcesCannotBeHad() throws Exception {
    gradle("task\tsources\nsources\tno.such:library:1", ":jvmDebugSources");
    List<String> report = reports().get(0);
    assertEquals(List.of(), valuesOf("fetched", report));
    assertTrue(valuesOf("failure no.such:library:1", report).get(0).contains("no repositories"), report.toString());
  }

  private String gradle(String request, String task) throws Exception {
    Files.writeString(exchange.resolve("request"), request);
    String home = System.getenv("JVM_DEBUG_TEST_GRADLE");
    String gradle = home == null ? "gradle" : Path.of(home, "bin", "gradle").toString();
    Process process = new ProcessBuilder(
      gradle,
      "--no-daemon",
      "--offline",
      "--init-script",
      SCRIPT.toString(),
      "-PjvmDebugFolder=" + exchange,
      task
    )
      .directory(root.toFile())
      .redirectErrorStream(true)
      .start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), output);
    return output;
  }

  private List<List<String>> reports() throws IOException {
    List<List<String>> reports = new ArrayList<>();
    try (var files = Files.newDirectoryStream(exchange, "*.report")) {
      for (Path file : files) reports.add(Files.readAllLines(file));
    }
    return reports;
  }

  private static List<String> valuesOf(String key, List<String> report) {
    return report
      .stream()
      .filter(line -> line.startsWith(key + "\t"))
      .map(line -> line.substring(key.length() + 1))
      .toList();
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    Files.writeString(root.resolve(name), text);
  }
}
