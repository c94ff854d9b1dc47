package jvmdebug.recordings;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;

/** Takes a flight recording, and the file to list its samples in. */
public final class Main {

  private Main() {}

  public static void main(String[] args) throws IOException {
    // Unlike the writer of Files, this one takes half of a surrogate pair, which a thread's name may hold.
    try (
      Writer out = new BufferedWriter(
        new OutputStreamWriter(Files.newOutputStream(Paths.get(args[1])), StandardCharsets.UTF_8)
      )
    ) {
      new SampleListing(out).write(Paths.get(args[0]));
    }
  }
}
