package jvmdebug.maven;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Build;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.Resource;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.component.repository.exception.ComponentLookupException;

/** Gathers each module's model while it is built. Modules may be built in parallel. */
final class ModelReporter {

  private final Map<MavenProject, Report> reports = new ConcurrentHashMap<>();
  private final ThreadLocal<List<File>> resolvedByMojo = ThreadLocal.withInitial(ArrayList::new);
  private final ThreadLocal<Map<Path, Long>> beforeJavac = ThreadLocal.withInitial(HashMap::new);

  void onMojoStarted(Mojo mojo) throws IOException {
    resolvedByMojo.remove();
    if (isCompiler(mojo)) beforeJavac.set(resourcesIn(mojo));
  }

  void onResolved(File jar) {
    resolvedByMojo.get().add(jar);
  }

  void onMojoSucceeded(Mojo mojo) throws DependencyResolutionRequiredException, ComponentLookupException, IOException {
    Report report = reportOf(mojo.project);
    // A project shows only the dependencies that the current goal asked for.
    if ("test".equals(mojo.execution.getMojoDescriptor().getDependencyResolutionRequired())) addClassPaths(
      mojo,
      report
    );
    if (mojo.isOn("skip") || mojo.isOn("skipMain") || KotlinPlugin.isIdleKapt(mojo)) return;
    String set = setOf(mojo);
    boolean isFirst = !report.has("ran", mojo.name());
    report.add("ran", mojo.name());
    if (mojo.name().matches("kotlin-maven-plugin:(test-)?kapt|ksp-.*")) {
      report.add(set + ".kotlin.beyond", mojo.name() + " generates code from the sources");
    }
    if (isCompiler(mojo) && isFirst) {
      // What the compiler plugin resolves is its annotation processors.
      report.add(set + ".processor", resolvedByMojo.get());
      Compilations.describeJavac(mojo, set, report);
      resourcesIn(mojo).forEach((file, time) -> {
        if (!time.equals(beforeJavac.get().get(file))) report.add(set + ".processed", file);
      });
    } else if (isCompiler(mojo)) report.add(set + ".beyond", mojo.name() + " runs more than once");
    else if (isFirst && mojo.name().matches("maven-resources-plugin:(resources|testResources)")) {
      Compilations.describeResources(mojo, set, report);
    } else if (!KotlinPlugin.compiles(mojo) || !KotlinPlugin.describe(mojo, set, report)) {
      OtherPlugins.describe(mojo, report);
    }
  }

  Report describe(MavenSession session, MavenProject project, boolean runsTests)
    throws IOException, ComponentLookupException {
    Report report = reportOf(project);
    Build build = project.getBuild();
    report.add("folder", project.getBasedir());
    report.add("buildFolder", build.getDirectory());
    for (MavenProject each = project; each != null; each = each.getParent()) report.add("buildFile", each.getFile());
    report.add("buildFile", build.getFilters());
    // One may be imported for its versions.
    for (MavenProject each : orNone(session.getAllProjects())) {
      if (each.getPackaging().equals("pom")) report.add("buildFile", each.getFile());
    }
    for (Plugin plugin : project.getBuildPlugins()) report.add("plugin", plugin.getId());
    if (project.getPackaging().equals("pom")) return report;
    addSet(report, "main", project.getCompileSourceRoots(), project.getResources(), build.getOutputDirectory());
    addSet(
      report,
      "test",
      project.getTestCompileSourceRoots(),
      project.getTestResources(),
      build.getTestOutputDirectory()
    );
    Launches.describeProgram(session, project, report);
    if (runsTests) {
      Report libraries = Repositories.fetchTestLibraries(session, project, report.valuesOf("junit"));
      Launches.describeTests(session, project, libraries, report);
    }
    return report;
  }

  private Report reportOf(MavenProject project) {
    return reports.computeIfAbsent(project, key -> new Report());
  }

  private static List<MavenProject> orNone(List<MavenProject> projects) {
    return projects == null ? new ArrayList<>() : projects;
  }

  private static boolean isCompiler(Mojo mojo) {
    return mojo.execution.getArtifactId().equals("maven-compiler-plugin");
  }

  private static String setOf(Mojo mojo) {
    return mojo.execution.getGoal().startsWith("test") ? "test" : "main";
  }

  /** Those that the compiler writes come from annotation processors. */
  private static Map<Path, Long> resourcesIn(Mojo mojo) throws IOException {
    Map<Path, Long> times = new HashMap<>();
    Path output = Paths.get(Compilations.outputOf(mojo, setOf(mojo)));
    if (!Files.isDirectory(output)) return times;
    try (Stream<Path> files = Files.walk(output)) {
      files
        .filter(file -> !file.toString().endsWith(".class") && Files.isRegularFile(file))
        .forEach(file -> times.put(file, file.toFile().lastModified()));
    }
    return times;
  }

  private static void addSet(Report report, String set, List<String> roots, List<Resource> resources, String output) {
    report.add("set", set);
    report.add(set + ".source", roots);
    report.add(set + ".output", output);
    for (Resource each : resources) report.add(set + ".resource", each.getDirectory());
  }

  private static void addClassPaths(Mojo mojo, Report report) throws DependencyResolutionRequiredException {
    MavenProject project = mojo.project;
    report.add("main.runtime", project.getBuild().getOutputDirectory());
    report.add("main.compile", project.getCompileClasspathElements());
    report.add("test.compile", project.getTestClasspathElements());
    report.add("test.runtime", project.getTestClasspathElements());
    for (Artifact each : project.getArtifacts()) {
      boolean isNeeded = !"test".equals(each.getScope()) && each.getArtifactHandler().isAddedToClasspath();
      if (isNeeded) report.add("main.runtime", each.getFile());
      if (each.getGroupId().startsWith("org.junit.")) report.add(
        "junit",
        each.getArtifactId() + ":" + each.getVersion()
      );
      addSibling(mojo.session, each, report);
    }
  }

  /** Maven takes a sibling's jar while that is newer than its classes. */
  private static void addSibling(MavenSession session, Artifact jar, Report report) {
    for (MavenProject each : orNone(session.getProjects())) {
      if (
        !each
          .getId()
          .equals(String.join(":", jar.getGroupId(), jar.getArtifactId(), each.getPackaging(), jar.getBaseVersion()))
      ) continue;
      if (jar.getFile() == null || !jar.getFile().getName().endsWith(".jar")) continue;
      if (!jar.hasClassifier()) report.add("archive", jar.getFile() + "\t" + each.getBuild().getOutputDirectory());
      else if (jar.getClassifier().equals("tests")) {
        report.add("archive", jar.getFile() + "\t" + each.getBuild().getTestOutputDirectory());
      }
    }
  }
}
