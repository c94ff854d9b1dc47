package jvmdebug.history.rewriting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The JVM verifies whole libraries as they are rewritten. {@code -Dcorpus=a.jar:b.jar} names others than JUnit. */
class CorpusTest {

  @Test
  void everyRewrittenClassIsVerified() throws Exception {
    String named = System.getProperty("corpus");
    List<Path> roots = Stream.of(
      (named == null ? System.getProperty("java.class.path") : named).split(File.pathSeparator)
    )
      .filter(root -> named != null || root.contains("junit"))
      .map(Path::of)
      .toList();
    List<String> faults = new ArrayList<>();
    int verified = 0;
    try (
      RewritingLoader plain = new RewritingLoader(roots, false);
      RewritingLoader recorded = new RewritingLoader(roots, true)
    ) {
      for (String name : recorded.names) {
        LinkageError fault = link(name, recorded);
        if (fault == null) verified++;
        else if (link(name, plain) == null) faults.add(name + ": " + fault);
      }
      recorded.rewriter
        .takeOmissions()
        .lines()
        .filter(line -> !line.endsWith("too large") && !line.endsWith("Java 5 or older"))
        .forEach(faults::add);
    }
    assertEquals(List.of(), faults);
    assertTrue(verified > 100, verified + " classes were verified");
  }

  private static LinkageError link(String name, ClassLoader loader) throws ClassNotFoundException {
    try {
      // This links the class, and runs none of its code.
      loader.loadClass(name).getDeclaredConstructors();
      return null;
    } catch (LinkageError fault) {
      return fault;
    }
  }
}
