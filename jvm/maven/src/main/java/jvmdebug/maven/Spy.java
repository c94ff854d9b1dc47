package jvmdebug.maven;

import java.io.IOException;
import java.nio.file.Paths;
import org.apache.maven.eventspy.AbstractEventSpy;
import org.apache.maven.execution.ExecutionEvent;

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
    switch (task + " " + event.getType()) {
      case "build MojoStarted":
        model.onMojoStarted();
        break;
      case "build MojoSucceeded":
        model.onMojoSucceeded(new Mojo(event));
        break;
      case "build ProjectSucceeded":
        exchange.write(model.describe(event.getProject()));
        break;
      case "goal MojoStarted":
        Forks.configure(new Mojo(event), exchange);
        break;
      case "sources ProjectSucceeded":
        exchange.write(Repositories.fetchSources(event.getSession(), event.getProject(), exchange.asked("sources")));
        break;
      default:
    }
  }
}
