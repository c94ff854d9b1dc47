package jvmdebug.maven;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.model.Build;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.Resource;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Gathers each module's paths and compiler options while it is built. Modules may be built in parallel. */
final class ModelReporter {

  private final Map<MavenProject, Report> reports = new ConcurrentHashMap<>();
  private final ThreadLocal<List<File>> resolvedByMojo = ThreadLocal.withInitial(ArrayList::new);

  void onMojoStarted() {
    resolvedByMojo.remove();
  }

  void onResolved(File jar) {
    resolvedByMojo.get().add(jar);
  }

  void onMojoSucceeded(Mojo mojo) throws DependencyResolutionRequiredException {
    Report report = reportOf(mojo.project);
    // A project shows only the dependencies that the current goal asked for.
    if ("test".equals(mojo.execution.getMojoDescriptor().getDependencyResolutionRequired())) {
      addClassPaths(mojo.project, report);
    }
    if (!mojo.execution.getArtifactId().equals("maven-compiler-plugin")) return;
    String set = mojo.execution.getGoal().equals("compile") ? "main" : "test";
    if (report.has("compiled", set)) return;
    report.add("compiled", set);
    // What the compiler plugin resolves is its annotation processors.
    report.add(set + ".processor", resolvedByMojo.get());
    report.add(set + ".encoding", mojo.setting("encoding"));
    report.add(set + ".option", compilerOptions(mojo));
  }

  Report describe(MavenProject project) {
    Report report = reportOf(project);
    Build build = project.getBuild();
    report.add("folder", project.getBasedir());
    report.add("buildFolder", build.getDirectory());
    for (MavenProject each = project; each != null; each = each.getParent()) report.add("buildFile", each.getFile());
    report.add("buildFile", build.getFilters());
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
    return report;
  }

  private Report reportOf(MavenProject project) {
    return reports.computeIfAbsent(project, key -> new Report());
  }

  private static void addSet(Report report, String set, List<String> roots, List<Resource> resources, String output) {
    report.add("set", set);
    report.add(set + ".source", roots);
    report.add(set + ".output", output);
    for (Resource each : resources) report.add(set + ".resource", each.getDirectory());
  }

  private static void addClassPaths(MavenProject project, Report report) throws DependencyResolutionRequiredException {
    report.add("main.runtime", project.getBuild().getOutputDirectory());
    report.add("main.compile", project.getCompileClasspathElements());
    report.add("test.compile", project.getTestClasspathElements());
    report.add("test.runtime", project.getTestClasspathElements());
    for (Artifact each : project.getArtifacts()) {
      boolean isNeeded = !"test".equals(each.getScope()) && each.getArtifactHandler().isAddedToClasspath();
      if (isNeeded) report.add("main.runtime", each.getFile());
    }
  }

  private static List<String> compilerOptions(Mojo mojo) {
    List<String> options = new ArrayList<>();
    List<String> levels =
      mojo.setting("release") == null ? Arrays.asList("-source", "-target") : Arrays.asList("--release");
    for (String option : levels) {
      String level = mojo.setting(option.replace("-", ""));
      if (level != null) options.addAll(Arrays.asList(option, level));
    }
    if ("true".equals(mojo.setting("parameters"))) options.add("-parameters");
    if ("true".equals(mojo.setting("enablePreview"))) options.add("--enable-preview");
    if (mojo.setting("proc") != null) options.add("-proc:" + mojo.setting("proc"));
    options.add(mojo.setting("compilerArgument"));
    Xpp3Dom more = mojo.parameter("compilerArgs");
    if (more != null) for (Xpp3Dom each : more.getChildren()) options.add(each.getValue());
    return options;
  }
}
