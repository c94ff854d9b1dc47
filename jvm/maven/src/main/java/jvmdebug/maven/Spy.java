package jvmdebug.maven;

import java.io.IOException;
import java.nio.file.Paths;
import org.apache.maven.eventspy.AbstractEventSpy;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;

/**
 * Watches one run of Maven. Unlike a plugin, it needs no download, and it sees the source roots that generators add. It
 * runs in whatever Maven the project uses, so it keeps to what all versions have.
 */
public final class Spy extends AbstractEventSpy {

  private Exchange exchange;
  private String task;
  private final ModelReporter model = new ModelReporter();

  @Override
  public void init(Context context) throws IOException {
    exchange = new Exchange(Paths.get(System.getProperty("jvmdebug.folder")));
    task = exchange.asked("task").get(0);
  }

  @Override
  public void onEvent(Object event) throws Exception {
    if (event instanceof ExecutionEvent) onExecution((ExecutionEvent) event);
    // By name, since Maven 3.0 has no such class.
    else if (task.equals("build") && event.getClass().getName().equals("org.eclipse.aether.RepositoryEvent")) {
      Repositories.dependencyResolvedIn(event).ifPresent(model::onResolved);
    }
  }

  private void onExecution(ExecutionEvent event) throws Exception {
    MavenSession session = event.getSession();
    if (event.getType() == ExecutionEvent.Type.SessionStarted) {
      for (MavenProject each : session.getProjects()) Checks.remove(each, exchange.asked("check"));
    }
    if (event.getType() == ExecutionEvent.Type.MojoStarted) {
      Checks.relax(new Mojo(event));
      skipTestsOfSiblings(new Mojo(event));
    }
    switch (task + " " + event.getType()) {
      case "build MojoStarted":
        model.onMojoStarted(new Mojo(event));
        break;
      case "build MojoSucceeded":
        model.onMojoSucceeded(new Mojo(event));
        break;
      case "build MojoFailed":
        reportFailedCheck(new Mojo(event));
        break;
      case "build ProjectSucceeded":
        exchange.write(model.describe(session, event.getProject(), exchange.asked("set").contains("test")));
        break;
      case "goal MojoStarted":
        Forks.configure(new Mojo(event), exchange);
        break;
      case "sources ProjectSucceeded":
        exchange.write(Repositories.fetchSources(session, event.getProject(), exchange.asked("sources")));
        break;
      default:
    }
  }

  /** They need not even compile, unless a module depends on them. */
  private void skipTestsOfSiblings(Mojo mojo) throws IOException {
    if (!mojo.name().matches("(maven-compiler|maven-resources|kotlin-maven)-plugin:test.*")) return;
    for (String module : exchange.asked("module")) {
      if (!mojo.isUnder(module) && !sharesTests(mojo)) mojo.set("skip", "true");
    }
  }

  private static boolean sharesTests(Mojo mojo) {
    return mojo.session
      .getProjects()
      .stream()
      .flatMap(each -> each.getDependencies().stream())
      .filter(each -> each.getArtifactId().equals(mojo.project.getArtifactId()))
      .anyMatch(each -> "test-jar".equals(each.getType()) || "tests".equals(each.getClassifier()));
  }

  /** Whatever its plugin, a goal that fails in this phase has judged the project. */
  private void reportFailedCheck(Mojo mojo) throws IOException {
    if (!mojo.phase().equals("validate") || mojo.name().startsWith("maven-toolchains-plugin")) return;
    Report report = new Report();
    report.add("failedCheck", Checks.nameOf(mojo.execution.getArtifactId(), mojo.execution.getExecutionId()));
    exchange.write(report);
  }
}
