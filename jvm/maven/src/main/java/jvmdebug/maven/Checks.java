package jvmdebug.maven;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Takes out of one run whatever only judges the code, or lays it out. A println must not keep anyone from debugging. */
final class Checks {

  private static final Pattern PLUGINS = Pattern.compile(
    "checkstyle|pmd|spotbugs|findbugs|spotless|javaformat|java-format|formatter|impsort|^fmt-|prettier|sortpom|" +
      "^tidy-|editorconfig|ktlint|detekt|scalafmt|scalastyle|enforcer|apache-rat|forbiddenapis|animal-sniffer|" +
      "modernizer|dependency-check|duplicate-finder|code-format"
  );
  private static final Pattern GOALS = Pattern.compile(
    "(check|validate|verify|lint|enforce|format|analyze)([-A-Z].*)?|.*(-check|Check|-lint)|update-file-header"
  );

  private Checks() {}

  /** {@code failed} are executions that turned out to be checks, as {@link #nameOf} gives them. */
  static void remove(MavenProject project, List<String> failed) {
    for (Plugin plugin : project.getBuildPlugins()) {
      // Its goal "verify" is what fails the build for a failed test.
      if (plugin.getArtifactId().equals("maven-failsafe-plugin")) continue;
      for (PluginExecution execution : new ArrayList<>(plugin.getExecutions())) {
        List<String> goals = new ArrayList<>(execution.getGoals());
        boolean isCheck =
          PLUGINS.matcher(plugin.getArtifactId()).find() ||
          failed.contains(nameOf(plugin.getArtifactId(), execution.getId()));
        if (goals.removeIf(goal -> isCheck || GOALS.matcher(goal).matches())) execution.setGoals(goals);
      }
    }
  }

  static String nameOf(String plugin, String execution) {
    return plugin + " (" + execution + ")";
  }

  /** The checks that run inside a compiler. */
  static void relax(Mojo mojo) {
    if (KotlinPlugin.compiles(mojo) && mojo.parameter("args") != null) {
      for (Xpp3Dom each : mojo.parameter("args").getChildren()) if (isCheck(each.getValue())) each.setValue("-nowarn");
    }
    if (!mojo.execution.getArtifactId().equals("maven-compiler-plugin")) return;
    mojo.set("failOnWarning", "false");
    if (isCheck(mojo.setting("compilerArgument"))) mojo.set("compilerArgument", "-g");
    Xpp3Dom args = mojo.parameter("compilerArgs");
    if (args != null) for (Xpp3Dom each : args.getChildren()) if (isCheck(each.getValue())) each.setValue("-g");
  }

  private static boolean isCheck(String option) {
    return option != null && option.matches("(?s)-Werror|-Xplugin:ErrorProne.*|-Xep.*|-Xdoclint.*");
  }
}
