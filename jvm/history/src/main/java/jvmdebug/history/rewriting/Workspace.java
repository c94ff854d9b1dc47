package jvmdebug.history.rewriting;

import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.HashSet;
import java.util.Set;

/** Which classes are the user's. */
public final class Workspace {

  private final Set<String> files = new HashSet<>();
  private final Set<String> packages = new HashSet<>();

  public Workspace(String listed) {
    for (String file : listed.split("\n")) {
      if (file.isEmpty()) continue;
      files.add(file);
      packages.add(packageOf(file));
    }
  }

  /** By its internal name alone. */
  boolean mayHave(String className) {
    return !className.startsWith("java/") && !className.startsWith("[") && packages.contains(packageOf(className));
  }

  /** A file may have been made since the start, but a jar may also be a library with a package of the same name. */
  boolean has(String className, String sourceFile, ProtectionDomain domain) {
    if (sourceFile == null || !(sourceFile.endsWith(".java") || sourceFile.endsWith(".kt"))) return false;
    if (files.contains(packageOf(className) + sourceFile)) return true;
    CodeSource source = domain == null ? null : domain.getCodeSource();
    return source == null || source.getLocation() == null || !source.getLocation().getPath().contains(".jar");
  }

  private static String packageOf(String path) {
    return path.substring(0, path.lastIndexOf('/') + 1);
  }
}
