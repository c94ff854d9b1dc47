package jvmdebug.async;

/** Reads one captured stack: where the program's own call is, and what kind of hop that makes. */
final class StackText {

  static final int MAX_FRAMES = 200;

  private final StackTraceElement[] frames;
  private final Point point;
  /** The first frame that is not the JDK's, and the first that is no machinery at all. Either may be past the end. */
  private int pastJdk;
  private int pastMachinery;

  StackText(StackTraceElement[] frames, Point point) {
    this.frames = frames;
    this.point = point;
    while (pastJdk < frames.length && isOfJdk(frames[pastJdk].getClassName())) pastJdk++;
    while (pastMachinery < frames.length && isMachinery(frames[pastMachinery].getClassName())) pastMachinery++;
  }

  boolean isOnlyJdk() {
    return pastJdk == frames.length;
  }

  boolean isWorkerStart() {
    for (int at = 0; at <= pastMachinery && at < frames.length; at++) {
      String method = frames[at].getClassName() + "." + frames[at].getMethodName();
      if (startsWithAny(method, Points.WORKER_STARTS)) return true;
    }
    return false;
  }

  /** As {@link Trace#text} has it. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(kind());
    int first = pastMachinery < frames.length ? pastMachinery : pastJdk;
    for (int at = first; at < Math.min(frames.length, first + MAX_FRAMES); at++) {
      StackTraceElement frame = frames[at];
      text.append('\n').append(frame.getClassName()).append('\t').append(frame.getMethodName()).append('\t');
      text
        .append(frame.getFileName() == null ? "" : frame.getFileName())
        .append('\t')
        .append(frame.getLineNumber());
    }
    return text.toString();
  }

  private String kind() {
    for (int at = 0; at < pastMachinery && !point.isAlwaysSoNamed; at++) {
      for (String[] name : Points.NAMES) if (frames[at].getClassName().startsWith(name[0])) return name[1];
    }
    return point.kind;
  }

  private static boolean isOfJdk(String className) {
    return startsWithAny(className, Points.JDK);
  }

  private static boolean isMachinery(String className) {
    return isOfJdk(className) || startsWithAny(className, Points.MACHINERY) || className.contains(Points.PROXY_MARK);
  }

  private static boolean startsWithAny(String name, String[] prefixes) {
    for (String prefix : prefixes) if (name.startsWith(prefix)) return true;
    return false;
  }
}
