package jvmdebug.recordings;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import jdk.jfr.EventType;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordedMethod;
import jdk.jfr.consumer.RecordedStackTrace;
import jdk.jfr.consumer.RecordedThread;
import jdk.jfr.consumer.RecordingFile;

/**
 * Writes lines of fields with tabs between them. A frame, a stack or a thread is written once, and later lines name it
 * by its number among its kind.
 */
final class SampleListing {

  /** Samples in native methods are left out, since nearly all of those are waits. */
  private static final String SAMPLE = "jdk.ExecutionSample";
  private static final Pattern MILLISECONDS = Pattern.compile("(\\d{1,9}) ?ms");
  private static final long USUAL_PERIOD_MICROS = 20_000;

  private final Writer out;
  private final Map<String, Map<String, Integer>> numbers = new HashMap<>();
  private final List<Sample> samples = new ArrayList<>();
  private final Map<Long, Long> periods = new HashMap<>();

  SampleListing(Writer out) {
    this.out = out;
  }

  void write(Path recording) throws IOException {
    EventType sampled = null;
    try (RecordingFile events = new RecordingFile(recording)) {
      while (events.hasMoreEvents()) {
        RecordedEvent event = events.readEvent();
        String kind = event.getEventType().getName();
        if (SAMPLE.equals(kind) && event.getStackTrace() != null) {
          sampled = event.getEventType();
          samples.add(new Sample(threadOf(event), stackOf(event.getStackTrace()), event.getStartTime().toEpochMilli()));
        } else if ("jdk.ActiveSetting".equals(kind) && "period".equals(event.getString("name"))) {
          notePeriod(event);
        } else if ("jdk.InitialSystemProperty".equals(kind) && "java.class.path".equals(event.getString("key"))) {
          line("java.class.path", field(event.getString("value")));
        }
      }
    }
    line(
      "period",
      "" + (sampled == null ? USUAL_PERIOD_MICROS : periods.getOrDefault(sampled.getId(), USUAL_PERIOD_MICROS))
    );
    samples.sort(Comparator.<Sample>comparingInt(sample -> sample.thread).thenComparingLong(sample -> sample.time));
    for (Sample sample : samples) line("sample", sample.thread + "\t" + sample.stack);
  }

  private void notePeriod(RecordedEvent setting) {
    Matcher period = MILLISECONDS.matcher(field(setting.getString("value")));
    if (period.matches()) periods.merge(setting.getLong("id"), 1000 * Long.parseLong(period.group(1)), Math::min);
  }

  private int threadOf(RecordedEvent sample) throws IOException {
    RecordedThread thread = sample.getThread("sampledThread");
    String name = thread == null ? "" : field(thread.getJavaName());
    return numberOf("thread", name.isEmpty() ? "unnamed" : name);
  }

  private int stackOf(RecordedStackTrace stack) throws IOException {
    StringJoiner outermostFirst = new StringJoiner(",");
    List<RecordedFrame> frames = stack.getFrames();
    for (int at = frames.size() - 1; at >= 0; at--) {
      RecordedMethod method = frames.get(at).getMethod();
      // The glue of lambdas and method handles, which stack traces leave out too.
      if (method == null || method.isHidden()) continue;
      String names =
        field(method.getType().getName()) + "\t" + field(method.getName()) + "\t" + field(method.getDescriptor());
      outermostFirst.add("" + numberOf("frame", names + "\t" + frames.get(at).getLineNumber()));
    }
    return numberOf("stack", (stack.isTruncated() ? "cut\t" : "whole\t") + outermostFirst);
  }

  private int numberOf(String kind, String fields) throws IOException {
    Map<String, Integer> known = numbers.computeIfAbsent(kind, unused -> new HashMap<>());
    if (known.putIfAbsent(fields, known.size()) == null) line(kind, fields);
    return known.get(fields);
  }

  private void line(String kind, String fields) throws IOException {
    out.write(kind + "\t" + fields + "\n");
  }

  private static String field(String text) {
    return text == null ? "" : text.replace('\t', ' ').replace('\n', ' ');
  }

  private static final class Sample {

    final int thread;
    final int stack;
    final long time;

    Sample(int thread, int stack, long time) {
      this.thread = thread;
      this.stack = stack;
      this.time = time;
    }
  }
}
