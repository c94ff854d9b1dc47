import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** Compiles the program in each folder, and prints what its first round gives in a class loader of its own. */
public class FreshRuns {

  public static void main(String[] folders) throws Exception {
    for (String folder : folders) {
      Stream<String> sources = Files.walk(new File(folder).toPath())
        .map(Object::toString)
        .filter(name -> name.endsWith(".java"));
      String[] args = Stream.concat(Stream.of("-nowarn", "-d", folder), sources).toArray(String[]::new);
      if (ToolProvider.getSystemJavaCompiler().run(null, null, null, args) != 0) System.exit(1);
      try (URLClassLoader loader = new URLClassLoader(new URL[] { new File(folder).toURI().toURL() }, null)) {
        System.out.println(loader.loadClass("app.Main").getMethod("round").invoke(null));
      }
    }
  }
}
