package jvmdebug.maven;

import java.util.Arrays;
import java.util.Properties;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** One goal of a plugin, as it runs in one module. */
final class Mojo {

  final MojoExecution execution;
  final MavenProject project;
  private final Properties userProperties;

  Mojo(ExecutionEvent event) {
    execution = event.getMojoExecution();
    project = event.getProject();
    userProperties = event.getSession().getUserProperties();
  }

  /** Null if the goal has no such parameter. */
  Xpp3Dom parameter(String name) {
    Xpp3Dom configuration = execution.getConfiguration();
    return configuration == null ? null : configuration.getChild(name);
  }

  /** The value of a parameter, or null. Where the pom does not set one, it holds the expression for a property. */
  String setting(String name) {
    Xpp3Dom parameter = parameter(name);
    if (parameter == null) return null;
    for (String each : Arrays.asList(parameter.getValue(), parameter.getAttribute("default-value"))) {
      boolean isProperty = each != null && each.matches("\\$\\{[^}]*}");
      String value = isProperty ? property(each.substring(2, each.length() - 1)) : each;
      if (value != null && !value.isEmpty()) return value;
    }
    return null;
  }

  private String property(String name) {
    return userProperties.getProperty(name, project.getProperties().getProperty(name));
  }
}
