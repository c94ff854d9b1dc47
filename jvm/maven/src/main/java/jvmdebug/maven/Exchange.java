package jvmdebug.maven;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The private folder that holds the debugger's request and takes the reports. A line is a key, a tab and a value. */
final class Exchange {

  private final Path folder;
  private final List<String> request;
  private int written;

  Exchange(Path folder) throws IOException {
    this.folder = folder;
    request = Files.readAllLines(folder.resolve("request"));
  }

  List<String> asked(String key) {
    List<String> values = new ArrayList<>();
    for (String line : request) if (line.startsWith(key + "\t")) values.add(line.substring(key.length() + 1));
    return values;
  }

  synchronized void write(Report report) throws IOException {
    Files.write(folder.resolve(String.format("%05d.report", written++)), report.lines);
  }
}
