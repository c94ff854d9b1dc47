package jvmdebug.maven;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.io.File;
import java.io.StringReader;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.artifact.DefaultArtifact;
import org.apache.maven.artifact.handler.DefaultArtifactHandler;
import org.apache.maven.execution.DefaultMavenExecutionRequest;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.execution.ExecutionEvent.Type;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.descriptor.MojoDescriptor;
import org.apache.maven.plugin.descriptor.PluginDescriptor;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3DomBuilder;
import org.eclipse.aether.DefaultRepositorySystemSession;
import org.eclipse.aether.RepositoryEvent;
import org.eclipse.aether.RequestTrace;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plays Maven's events to the spy. Real builds are in test/frameworks. */
class SpyTest {

  private static final String FORK = "fork maven-surefire-plugin:test\tdebugForkedProcess";

  private final Spy spy = new Spy();
  private final MavenProject project = new MavenProject();

  @SuppressWarnings("deprecation") // Maven 3.8 has no other constructor.
  private final MavenSession session = new MavenSession(null, null, new DefaultMavenExecutionRequest(), null);

  @TempDir
  private Path folder;

  @BeforeEach
  void placeProject() throws Exception {
    project.setFile(Files.createDirectory(folder.resolve("app")).resolve("pom.xml").toFile());
    project.getBuild().setOutputDirectory("classes");
    project.getBuild().setTestOutputDirectory("test-classes");
  }

  @Test
  void reportsTheRootsAndThePomsOfAModule() throws Exception {
    start("task\tbuild");
    project.setParent(new MavenProject());
    project.getParent().setFile(new File("parent.xml"));
    project.addCompileSourceRoot(folder.resolve("generated").toString());
    send(Type.ProjectSucceeded, null);
    assertEquals(List.of(project.getFile().toString(), "parent.xml"), reported("buildFile"));
    assertEquals(List.of("main", "test"), reported("set"));
    assertEquals(List.of(folder.resolve("generated").toString()), reported("main.source"));
    assertEquals(List.of("test-classes"), reported("test.output"));
  }

  @Test
  void reportsNoSourceSetsForAnAggregator() throws Exception {
    start("task\tbuild");
    project.setPackaging("pom");
    send(Type.ProjectSucceeded, null);
    assertEquals(List.of(project.getBasedir().toString()), reported("folder"));
    assertEquals(List.of(), reported("set"));
  }

  @Test
  void keepsTestLibrariesOffTheClassPathOfTheProgram() throws Exception {
    start("task\tbuild");
    project.setArtifacts(new LinkedHashSet<>(List.of(jarIn("compile"), jarIn("runtime"), jarIn("test"))));
    MojoExecution tests = mojo("maven-compiler-plugin", "testCompile", "");
    tests.getMojoDescriptor().setDependencyResolutionRequired("test");
    send(Type.MojoSucceeded, tests);
    send(Type.ProjectSucceeded, null);
    assertEquals(List.of("classes", "compile.jar"), reported("main.compile"));
    assertEquals(List.of("classes", "compile.jar", "runtime.jar"), reported("main.runtime"));
    assertEquals(
      List.of("test-classes", "classes", "compile.jar", "runtime.jar", "test.jar"),
      reported("test.runtime")
    );
  }

  @ParameterizedTest
  @CsvSource(
    delimiter = '|',
    textBlock = """
    <release>17</release><source>8</source>                             | --release 17
    <release>${unset}</release><source default-value="1.8"/>            | -source 1.8
    <source>${inPom}</source><target>${inBoth}</target>                 | -source 11 -target 21
    <parameters>true</parameters><enablePreview>false</enablePreview>   | -parameters
    <proc>none</proc><compilerArgs><a>-Xlint</a><a>-g</a></compilerArgs> | -proc:none -Xlint -g
    """
  )
  void reportsTheOptionsOfTheFirstCompilation(String configuration, String options) throws Exception {
    start("task\tbuild");
    project.getProperties().putAll(Map.of("inPom", "11", "inBoth", "11"));
    session.getUserProperties().setProperty("inBoth", "21");
    send(Type.MojoSucceeded, mojo("maven-compiler-plugin", "compile", configuration));
    send(Type.MojoSucceeded, mojo("maven-compiler-plugin", "compile", "<release>9</release>"));
    send(Type.ProjectSucceeded, null);
    assertEquals(options, String.join(" ", reported("main.option")));
  }

  @Test
  void takesForProcessorsOnlyTheJarsThatTheCompilerResolvesForItself() throws Exception {
    start("task\tbuild");
    MojoExecution compile = mojo("maven-compiler-plugin", "compile", "");
    resolve("earlier.jar", null);
    send(Type.MojoStarted, compile);
    resolve("plugin.jar", new Plugin());
    resolve("lombok.pom", null);
    resolve("lombok.jar", null);
    send(Type.MojoSucceeded, compile);
    send(Type.ProjectSucceeded, null);
    assertEquals(List.of("lombok.jar"), reported("main.processor"));
  }

  @ParameterizedTest
  @CsvSource(
    delimiter = '|',
    textBlock = """
    -Xmx1g                     | -agentlib:jdwp=ours | -Xmx1g -agentlib:jdwp=ours
    -Xrunjdwp:own              | -agentlib:jdwp=ours | -agentlib:jdwp=ours
    -agentlib:jdwp=own         | -ea                 | -agentlib:jdwp=own -ea
    -Xmx1g -agentlib:jdwp=ours | -agentlib:jdwp=ours | -Xmx1g -agentlib:jdwp=ours
    """
  )
  void addsItsOptionsToThoseInThePom(String own, String asked, String expected) throws Exception {
    start("task\tgoal", FORK, "vmArgs\t" + asked);
    MojoExecution test = mojo("maven-surefire-plugin", "test", "<debugForkedProcess>" + own + "</debugForkedProcess>");
    send(Type.MojoStarted, test);
    assertEquals(expected, test.getConfiguration().getChild("debugForkedProcess").getValue().trim());
  }

  @Test
  void skipsOnlyTheForkingGoalsOfOtherModules() throws Exception {
    start("task\tgoal", FORK, "module\t" + project.getBasedir());
    assertNull(skipOf("maven-surefire-plugin"));
    project.setFile(Files.createDirectory(folder.resolve("app2")).resolve("pom.xml").toFile());
    assertEquals("true", skipOf("maven-surefire-plugin"));
    assertNull(skipOf("another-plugin"));
  }

  private String skipOf(String plugin) throws Exception {
    MojoExecution test = mojo(plugin, "test", "<skip/>");
    send(Type.MojoStarted, test);
    return test.getConfiguration().getChild("skip").getValue();
  }

  private void start(String... request) throws Exception {
    Files.write(folder.resolve("request"), List.of(request));
    System.setProperty("jvmdebug.folder", folder.toString());
    spy.init(Map::of);
  }

  private void send(Type type, MojoExecution mojo) throws Exception {
    Map<String, Object> facts = Map.of("getType", type, "getProject", project, "getSession", session);
    Class<?>[] types = { ExecutionEvent.class };
    spy.onEvent(
      Proxy.newProxyInstance(getClass().getClassLoader(), types, (self, method, args) ->
        facts.getOrDefault(method.getName(), mojo)
      )
    );
  }

  private void resolve(String file, Object cause) throws Exception {
    var event = new RepositoryEvent.Builder(
      new DefaultRepositorySystemSession(),
      RepositoryEvent.EventType.ARTIFACT_RESOLVED
    );
    spy.onEvent(event.setFile(new File(file)).setTrace(new RequestTrace(cause).newChild("request")).build());
  }

  private List<String> reported(String key) throws Exception {
    return Files.readAllLines(folder.resolve("00000.report"))
      .stream()
      .filter(line -> line.startsWith(key + "\t"))
      .map(line -> line.substring(key.length() + 1))
      .toList();
  }

  private static MojoExecution mojo(String plugin, String goal, String configuration) throws Exception {
    MojoDescriptor descriptor = new MojoDescriptor();
    descriptor.setGoal(goal);
    descriptor.setPluginDescriptor(new PluginDescriptor());
    descriptor.getPluginDescriptor().setArtifactId(plugin);
    return new MojoExecution(descriptor, Xpp3DomBuilder.build(new StringReader("<c>" + configuration + "</c>")));
  }

  private static Artifact jarIn(String scope) {
    DefaultArtifactHandler handler = new DefaultArtifactHandler("jar");
    handler.setAddedToClasspath(true);
    Artifact artifact = new DefaultArtifact("shop", scope, "1", scope, "jar", "", handler);
    artifact.setFile(new File(scope + ".jar"));
    return artifact;
  }
}
