package jvmdebug.async;

/** A row of {@link Points}: a place in a method, and the method of {@link Hooks} that is called there. */
final class Point {

  /** Each time that it is asked for, the task runs once. */
  static final int QUEUED = 0;
  /** It is asked for once and does its work once, but may be tried more often. */
  static final int KEPT = 1;
  /** It is asked for once, and runs any number of times. */
  static final int REPEATED = 2;

  private final String className;
  private final boolean isPrefix;
  private final String method;
  private boolean isForEarly = true;
  private boolean isForLate = true;

  /** Null for the method's start, or a constructor's end. */
  String call;
  String hook;
  /** The hook for when that call, or else the method, is over. */
  String closingHook;
  /** The hook comes after that call, or else at the method's return. */
  boolean isGivenResult;
  /** Null for what is on top of the operand stack. */
  Operand task;
  Operand other;
  int life;
  String kind;
  boolean isAlwaysSoNamed;

  private Point(String className, String method) {
    this.isPrefix = className.endsWith("*");
    this.className = isPrefix ? className.substring(0, className.length() - 1) : className;
    this.method = method;
  }

  static Point at(String className, String method) {
    return new Point(className, method);
  }

  static String runnersAmong(Point[] points) {
    StringBuilder names = new StringBuilder();
    for (Point point : points) if (point.closingHook != null) names.append(' ').append(point.className);
    return names.substring(1).replace('/', '.');
  }

  static String outermost(String className) {
    int end = className.indexOf('$');
    return end < 0 ? className : className.substring(0, end);
  }

  String outermostClass() {
    return outermost(className);
  }

  boolean isIn(String name, boolean isLate) {
    return (isLate ? isForLate : isForEarly) && (isPrefix ? name.startsWith(className) : name.equals(className));
  }

  boolean isAt(String nameAndDescriptor) {
    return nameAndDescriptor.startsWith(method);
  }

  Point atCallOf(String called) {
    call = called;
    return this;
  }

  /** In a loop that never returns, so that a thread which is in it already would never get the new code. */
  Point onlyEarly() {
    isForLate = false;
    return this;
  }

  /** What stands in for such a row in a program that has been running. */
  Point onlyLate() {
    isForEarly = false;
    return this;
  }

  Point schedules(Operand scheduled, int howLong, String label) {
    life = howLong;
    kind = label;
    return calls("scheduled", scheduled);
  }

  /** The pool's thread factory, which tells the JDK's own pools for virtual threads. */
  Point madeBy(Operand factory) {
    other = factory;
    return this;
  }

  Point alwaysSoNamed() {
    isAlwaysSoNamed = true;
    return this;
  }

  Point startsThread(String label) {
    kind = label;
    return calls("started", Operand.THIS);
  }

  Point startsVirtualThread(String label) {
    kind = label;
    return calls("startedIfVirtual", Operand.THIS);
  }

  /** The part is the same work as the whole, under another key. */
  Point continues(Operand part, Operand whole) {
    other = whole;
    return calls("continued", part);
  }

  /** It may hold tasks from before the recording began. */
  Point meetsQueue(Operand queue) {
    return calls("met", queue);
  }

  Point withdraws(Operand withdrawn) {
    return calls("withdrawn", withdrawn);
  }

  /** The handler decides whether it will run. */
  Point rejects(Operand rejected, Operand handler) {
    other = handler;
    return calls("rejected", rejected);
  }

  Point withdrawsResult() {
    return givesResultTo("withdrawn");
  }

  /** The result is a list of tasks. */
  Point withdrawsEach() {
    return givesResultTo("drained");
  }

  Point withdrawsIfTrue(Operand withdrawn) {
    other = withdrawn;
    return givesResultTo("removed");
  }

  /** The method runs the task, perhaps in the middle of another. */
  Point runs(Operand run) {
    closingHook = "end";
    return calls("begin", run);
  }

  /** The same for any Runnable, which may be in a queue more than once. */
  Point runsFromQueue(Operand run) {
    closingHook = "end";
    return calls("beginQueued", run);
  }

  /** A worker goes on to its next task. */
  Point takes(Operand taken) {
    return calls("take", taken);
  }

  Point takesReceiver() {
    closingHook = "idle";
    return takes(null);
  }

  /** A worker is done with its task. */
  Point idles() {
    closingHook = "idle";
    return this;
  }

  private Point givesResultTo(String name) {
    isGivenResult = true;
    return calls(name, null);
  }

  private Point calls(String name, Operand given) {
    hook = name;
    task = given;
    return this;
  }
}
