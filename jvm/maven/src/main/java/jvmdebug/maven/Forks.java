package jvmdebug.maven;

import java.io.IOException;
import java.nio.file.Paths;
import java.util.List;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Configures the goals that start a JVM, where the properties on the command line are not enough. */
final class Forks {

  private Forks() {}

  static void configure(Mojo mojo, Exchange exchange) throws IOException {
    List<String> parameters = exchange.asked("fork " + mojo.execution.getArtifactId() + ":" + mojo.execution.getGoal());
    if (parameters.isEmpty()) return;
    for (String module : exchange.asked("module")) skipOutside(module, mojo);
    for (String options : exchange.asked("vmArgs")) addOptions(options, parameters.get(0), mojo);
  }

  /** Maven runs a goal in every module that it builds. */
  private static void skipOutside(String module, Mojo mojo) throws IOException {
    boolean isWanted = mojo.project.getBasedir().toPath().toRealPath().startsWith(Paths.get(module).toRealPath());
    Xpp3Dom skip = mojo.parameter("skip");
    if (!isWanted && skip != null) skip.setValue("true");
  }

  /** A value in the pom hides the property that has the agent. A JVM refuses to start with two agents. */
  private static void addOptions(String options, String parameter, Mojo mojo) {
    String own = mojo.setting(parameter);
    if (own == null || own.contains(options)) return;
    String rest = options.contains("-agentlib:jdwp") ? own.replaceAll("(-agentlib:jdwp|-Xrunjdwp)\\S*", "") : own;
    mojo.parameter(parameter).setValue(rest + " " + options);
  }
}
