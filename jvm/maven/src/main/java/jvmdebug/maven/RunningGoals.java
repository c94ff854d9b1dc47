package jvmdebug.maven;

import org.apache.maven.execution.MojoExecutionEvent;
import org.apache.maven.execution.MojoExecutionListener;

/** The events of a spy lack the goal's own object. Maven 3.0 has no such listeners, and passes over this class. */
public final class RunningGoals implements MojoExecutionListener {

  @Override
  public void beforeMojoExecution(MojoExecutionEvent event) {
    // Nothing is known yet.
  }

  @Override
  public void afterMojoExecutionSuccess(MojoExecutionEvent event) {
    KotlinPlugin.LAST_GOAL.set(event.getMojo());
  }

  @Override
  public void afterExecutionFailure(MojoExecutionEvent event) {
    // A failed build has no model.
  }
}
