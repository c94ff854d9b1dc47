package jvmdebug.recordings;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import jdk.jfr.Recording;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SampleListingTest {

  @TempDir
  Path folder;

  private volatile boolean isOver;
  private long turns;

  private void spin() {
    while (!isOver) turns = turns * 31 + 7;
  }

  private static List<String> linesOf(Path recording) throws IOException {
    StringWriter out = new StringWriter();
    new SampleListing(out).write(recording);
    return out.toString().lines().toList();
  }

  @Test
  void listsEachFrameOnceWithItsThreadAndThePeriod() throws Exception {
    Thread busy = new Thread(this::spin, "busy\tone");
    Path file = folder.resolve("busy.jfr");
    List<String> lines;
    try (Recording recording = new Recording()) {
      recording.enable("jdk.ExecutionSample").withPeriod(Duration.ofMillis(10)).with("period", "10 ms");
      recording.enable("jdk.ActiveSetting");
      recording.start();
      busy.start();
      do {
        recording.dump(file);
        lines = linesOf(file);
      } while (lines.stream().noneMatch(line -> line.contains("\tspin\t()V\t")));
    } finally {
      isOver = true;
      busy.join();
    }
    assertTrue(lines.contains("thread\tbusy one"));
    assertTrue(lines.contains("period\t10000"));
    List<String> frames = lines
      .stream()
      .filter(line -> line.startsWith("frame\t"))
      .toList();
    assertEquals(frames.stream().distinct().toList(), frames);
  }

  @Test
  void refusesAnotherKindOfFile() throws IOException {
    Path file = Files.writeString(folder.resolve("text.jfr"), "no recording at all");
    assertThrows(IOException.class, () -> linesOf(file));
  }
}
