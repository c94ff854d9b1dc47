// The add-on for Maven: an extension that watches one run. Unlike a plugin, it needs no download, and it sees the source
// roots that generators add. It is compiled on first use and reaches Maven by reflection, so any version will do.

export const SPY_COMPONENTS = `<component-set><components><component>
  <role>org.apache.maven.eventspy.EventSpy</role>
  <role-hint>jvm-debug</role-hint>
  <implementation>jvmdebug.Spy</implementation>
</component></components></component-set>
`;

/** Only to compile against. */
export const SPY_INTERFACE = `package org.apache.maven.eventspy;

public interface EventSpy {
  interface Context {}
}
`;

export const SPY_SOURCE = String.raw`package jvmdebug;

import java.io.File;
import java.lang.reflect.*;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.*;
import org.apache.maven.eventspy.EventSpy;

public class Spy implements EventSpy {
  private final Path folder = Paths.get(System.getProperty("jvmdebug.folder"));
  private final Map<Object, List<String>> reports = new ConcurrentHashMap<>();
  private final ThreadLocal<List<Object>> resolvedByMojo = ThreadLocal.withInitial(ArrayList::new);
  private List<String> request;
  private int written;

  public void init(EventSpy.Context context) throws Exception {
    request = Files.readAllLines(folder.resolve("request"));
  }

  public void close() {}

  public void onEvent(Object event) throws Exception {
    String kind = event.getClass().getSimpleName();
    if (!kind.equals("DefaultExecutionEvent") && !kind.equals("RepositoryEvent")) return;
    switch (asked("task").get(0) + " " + get(event, "Type")) {
      case "build MojoStarted": resolvedByMojo.remove(); break;
      case "build ARTIFACT_RESOLVED": noteResolved(event); break;
      case "build MojoSucceeded": noteMojo(event); break;
      case "build ProjectSucceeded": describe(get(event, "Project")); break;
      case "goal MojoStarted": steer(event); break;
      case "sources ProjectSucceeded": fetchSources(get(event, "Session"), get(event, "Project")); break;
      default:
    }
  }

  /** What the compiler plugin resolves, other than itself, is its annotation processors. */
  private void noteResolved(Object event) throws Exception {
    for (Object trace = get(event, "Trace"); trace != null; trace = get(trace, "Parent")) {
      Object cause = get(trace, "Data");
      if (cause != null && cause.getClass().getSimpleName().equals("Plugin")) return;
    }
    Object file = get(event, "File");
    if (String.valueOf(file).endsWith(".jar")) resolvedByMojo.get().add(file);
  }

  private void noteMojo(Object event) throws Exception {
    Object mojo = get(event, "MojoExecution"), project = get(event, "Project");
    List<String> report = reportOf(project);
    // A project shows only the dependencies that the current goal asked for.
    if ("test".equals(get(mojo, "MojoDescriptor", "DependencyResolutionRequired"))) {
      add(report, "main.runtime", get(project, "Build", "OutputDirectory"));
      add(report, "main.compile", get(project, "CompileClasspathElements"));
      add(report, "test.compile", get(project, "TestClasspathElements"));
      add(report, "test.runtime", get(project, "TestClasspathElements"));
      for (Object artifact : list(get(project, "Artifacts")))
        if (!"test".equals(get(artifact, "Scope")) && (Boolean) call(get(artifact, "ArtifactHandler"), "isAddedToClasspath"))
          add(report, "main.runtime", get(artifact, "File"));
    }
    if (!get(mojo, "ArtifactId").equals("maven-compiler-plugin")) return;
    String set = get(mojo, "Goal").equals("compile") ? "main" : "test";
    if (report.contains("compiled\t" + set)) return;
    add(report, "compiled", set);
    add(report, set + ".processor", resolvedByMojo.get());
    add(report, set + ".encoding", setting(event, "encoding"));
    String option = set + ".option";
    for (String name : setting(event, "release") != null ? Arrays.asList("release") : Arrays.asList("source", "target"))
      if (setting(event, name) != null)
        add(report, option, Arrays.asList((name.equals("release") ? "--" : "-") + name, setting(event, name)));
    if ("true".equals(setting(event, "parameters"))) add(report, option, "-parameters");
    if ("true".equals(setting(event, "enablePreview"))) add(report, option, "--enable-preview");
    if (setting(event, "proc") != null) add(report, option, "-proc:" + setting(event, "proc"));
    add(report, option, setting(event, "compilerArgument"));
    Object more = parameter(mojo, "compilerArgs");
    if (more != null) for (Object each : (Object[]) get(more, "Children")) add(report, option, get(each, "Value"));
  }

  private void describe(Object project) throws Exception {
    List<String> report = reportOf(project);
    add(report, "folder", get(project, "Basedir"));
    add(report, "buildFolder", get(project, "Build", "Directory"));
    for (Object each = project; each != null; each = get(each, "Parent")) add(report, "buildFile", get(each, "File"));
    add(report, "buildFile", get(project, "Build", "Filters"));
    for (Object plugin : list(get(project, "BuildPlugins"))) add(report, "plugin", get(plugin, "Id"));
    if (!get(project, "Packaging").equals("pom")) describeSets(project, report);
    write(report);
  }

  private void describeSets(Object project, List<String> report) throws Exception {
    for (String set : Arrays.asList("main", "test")) {
      String prefix = set.equals("main") ? "" : "Test";
      add(report, "set", set);
      add(report, set + ".source", get(project, prefix + "CompileSourceRoots"));
      add(report, set + ".output", get(project, "Build", prefix + "OutputDirectory"));
      for (Object each : list(get(project, prefix + "Resources"))) add(report, set + ".resource", get(each, "Directory"));
    }
  }

  /** Maven runs a goal in every module that it builds, and a value in the pom hides the property that has the agent. */
  private void steer(Object event) throws Exception {
    Object mojo = get(event, "MojoExecution");
    List<String> forked = asked("fork " + get(mojo, "ArtifactId") + ":" + get(mojo, "Goal"));
    if (forked.isEmpty()) return;
    for (String module : asked("module")) {
      boolean isWanted = ((File) get(event, "Project", "Basedir")).toPath().toRealPath().startsWith(Paths.get(module).toRealPath());
      if (!isWanted && parameter(mojo, "skip") != null) call(parameter(mojo, "skip"), "setValue", "true");
    }
    String own = setting(event, forked.get(0));
    for (String options : asked("vmArgs"))
      if (own != null && !own.contains(options)) {
        String rest = options.contains("-agentlib:jdwp") ? own.replaceAll("(-agentlib:jdwp|-Xrunjdwp)\\S*", "") : own;
        call(parameter(mojo, forked.get(0)), "setValue", rest + " " + options);
      }
  }

  private void fetchSources(Object session, Object project) throws Exception {
    ClassLoader maven = session.getClass().getClassLoader();
    Object resolver = call(session, "lookup", "org.eclipse.aether.RepositorySystem");
    List<String> report = new ArrayList<>();
    for (String name : asked("sources")) {
      Object wanted = maven.loadClass("org.eclipse.aether.resolution.ArtifactRequest").getConstructor().newInstance();
      call(wanted, "setRepositories", get(project, "RemoteProjectRepositories"));
      call(wanted, "setArtifact", maven.loadClass("org.eclipse.aether.artifact.DefaultArtifact")
          .getConstructor(String.class).newInstance(name.replaceFirst(":(?=[^:]*$)", ":jar:sources:")));
      try {
        call(resolver, "resolveArtifact", get(session, "RepositorySession"), wanted);
        add(report, "fetched", name);
      } catch (InvocationTargetException failure) {
        add(report, "failure " + name, failure.getCause().getMessage());
      }
    }
    write(report);
  }

  /** A parameter of the running goal. Where the pom does not set it, its value is the expression for a property. */
  private static String setting(Object event, String name) throws Exception {
    Object parameter = parameter(get(event, "MojoExecution"), name);
    if (parameter == null) return null;
    for (Object each : Arrays.asList(get(parameter, "Value"), call(parameter, "getAttribute", "default-value"))) {
      String value = (String) each;
      if (value != null && value.matches("\\$\\{[^}]*}")) {
        Object key = value.substring(2, value.length() - 1);
        value = (String) ((Map<?, ?>) get(event, "Session", "UserProperties")).get(key);
        if (value == null) value = (String) ((Map<?, ?>) get(event, "Project", "Properties")).get(key);
      }
      if (value != null && !value.isEmpty()) return value;
    }
    return null;
  }

  private static Object parameter(Object mojo, String name) throws Exception {
    Object configuration = get(mojo, "Configuration");
    return configuration == null ? null : call(configuration, "getChild", name);
  }

  private List<String> asked(String key) {
    List<String> values = new ArrayList<>();
    for (String line : request) if (line.startsWith(key + "\t")) values.add(line.substring(key.length() + 1));
    return values;
  }

  private List<String> reportOf(Object project) {
    return reports.computeIfAbsent(project, key -> new ArrayList<>());
  }

  private synchronized void write(List<String> report) throws Exception {
    Files.write(folder.resolve(String.format("%05d.report", written++)), report);
  }

  private static void add(List<String> report, String key, Object value) {
    for (Object each : value instanceof Collection ? list(value) : Collections.singleton(value))
      if (each != null) report.add(key + "\t" + each.toString().replaceAll("\\s*[\r\n]\\s*", " "));
  }

  private static Collection<?> list(Object value) {
    return (Collection<?>) value;
  }

  private static Object get(Object target, String... properties) throws Exception {
    for (String property : properties) target = call(target, "get" + property);
    return target;
  }

  private static Object call(Object target, String name, Object... args) throws Exception {
    for (Method method : target.getClass().getMethods()) {
      if (!method.getName().equals(name) || method.getParameterCount() != args.length) continue;
      if (args.length > 0 && !method.getParameterTypes()[0].isInstance(args[0])) continue;
      method.setAccessible(true);
      return method.invoke(target, args);
    }
    throw new NoSuchMethodException(target.getClass().getName() + "." + name);
  }
}
`;
