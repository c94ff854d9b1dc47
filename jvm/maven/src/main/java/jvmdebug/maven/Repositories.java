package jvmdebug.maven;

import java.io.File;
import java.util.List;
import java.util.Optional;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.component.repository.exception.ComponentLookupException;
import org.eclipse.aether.RepositoryEvent;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.RequestTrace;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;

/** All that needs Maven's resolver. */
final class Repositories {

  private Repositories() {}

  /** The jar that a {@link RepositoryEvent} has resolved, unless it is part of a plugin. */
  static Optional<File> dependencyResolvedIn(Object repositoryEvent) {
    RepositoryEvent event = (RepositoryEvent) repositoryEvent;
    if (event.getType() != RepositoryEvent.EventType.ARTIFACT_RESOLVED) return Optional.empty();
    for (RequestTrace trace = event.getTrace(); trace != null; trace = trace.getParent()) {
      if (trace.getData() instanceof Plugin) return Optional.empty();
    }
    return Optional.ofNullable(event.getFile()).filter(file -> file.getName().endsWith(".jar"));
  }

  /** Each name is {@code group:artifact:version}. */
  @SuppressWarnings("deprecation") // Injection would name the resolver's types in Spy, which must load without them.
  static Report fetchSources(MavenSession session, MavenProject project, List<String> names)
    throws ComponentLookupException {
    RepositorySystem resolver = (RepositorySystem) session.lookup(RepositorySystem.class.getName());
    Report report = new Report();
    for (String name : names) {
      Artifact jar = new DefaultArtifact(name.replaceFirst(":(?=[^:]*$)", ":jar:sources:"));
      ArtifactRequest request = new ArtifactRequest(jar, project.getRemoteProjectRepositories(), null);
      try {
        resolver.resolveArtifact(session.getRepositorySession(), request);
        report.add("fetched", name);
      } catch (ArtifactResolutionException failure) {
        report.add("failure " + name, failure.getMessage());
      }
    }
    return report;
  }
}
