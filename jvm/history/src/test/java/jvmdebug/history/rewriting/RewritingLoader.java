package jvmdebug.history.rewriting;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Loads the classes of some jars and folders itself, as the workspace's or as they are. */
final class RewritingLoader extends URLClassLoader {

  final List<String> names = new ArrayList<>();
  final Rewriter rewriter;
  private final boolean rewrites;

  RewritingLoader(List<Path> roots, boolean rewrites) throws IOException {
    super(new URL[0], RewritingLoader.class.getClassLoader());
    this.rewrites = rewrites;
    for (Path root : roots) {
      addURL(root.toUri().toURL());
      try (FileSystem jar = Files.isDirectory(root) ? null : FileSystems.newFileSystem(root)) {
        list(jar == null ? root : jar.getPath("/"));
      }
    }
    rewriter = new Rewriter(null, new Workspace(String.join("\n", names).replace('.', '/')), false);
  }

  private void list(Path root) throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      files
        .map(file -> root.relativize(file).toString())
        .filter(file -> file.endsWith(".class") && !file.contains("-"))
        .forEach(file -> names.add(file.replaceAll("\\.class$", "").replaceAll("[/\\\\]", ".")));
    }
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolves) throws ClassNotFoundException {
    Class<?> known = findLoadedClass(name);
    if (known != null) return known;
    URL file = findResource(name.replace('.', '/') + ".class");
    if (file == null) return super.loadClass(name, resolves);
    try (InputStream input = file.openStream()) {
      byte[] bytes = input.readAllBytes();
      byte[] rewritten = rewrites ? rewriter.transform(this, name.replace('.', '/'), null, null, bytes) : null;
      if (rewritten != null) bytes = rewritten;
      return defineClass(name, bytes, 0, bytes.length);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
