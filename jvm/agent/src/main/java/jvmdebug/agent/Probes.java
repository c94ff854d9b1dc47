package jvmdebug.agent;

import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import jvmdebug.NoRoom;
import jvmdebug.agent.bytecode.Place;
import org.objectweb.asm.Type;

/** All that the debugger calls, and the method in which it has a breakpoint. */
public final class Probes {

  private static final int LOG_CHARS = 1 << 20;
  /** In a tight heap, the buffer gets a char for each so many bytes that are free. */
  private static final int LOG_SHARE = 32;
  private static final Map<Integer, Site> SITES = new ConcurrentHashMap<>();
  private static final Map<Integer, Rule> RULES = new ConcurrentHashMap<>();

  static volatile LogRing log;
  private static Rewriter rewriter;
  /** Nothing else keeps these two until the debugger has used them. */
  private static Runnable departure;
  private static Thread[] lastStalled;

  private Probes() {}

  /** A breakpoint in a hot method would keep it from being compiled, so this one stands in for it. */
  static void hit(int site, int progress, Throwable failure) {}

  /** Gives what the debugger leaves behind, to be run when it has gone. */
  public static Runnable start(boolean hasModules, boolean hasStaleOriginals, boolean hasStaleVersions)
    throws Throwable {
    NoRoom.check();
    JavaAgent agent = new JavaAgent(hasModules);
    Originals originals = new Originals(
      agent.instrumentation(),
      hasStaleOriginals ? agent.rewritten() : null,
      hasStaleVersions
    );
    rewriter = new Rewriter(agent.instrumentation(), originals);
    Guard.isInside();
    return (departure = new Departure(SITES.values(), rewriter));
  }

  /** The new site is in no code yet. Gives its class. */
  public static Class<?> addSite(int id, Class<?> host, String simpleName, String place) throws Throwable {
    NoRoom.check();
    Site site = new Site(id, host, simpleName, new Place(place));
    SITES.put(id, site);
    return site.type();
  }

  public static boolean isRunning(Class<?> host, String always, String ifBusy) throws Throwable {
    return Stacks.isRunning(host, Arrays.asList(always.split(";")), Arrays.asList(ifBusy.split(";")));
  }

  /** {@code replacement} is null, or in Base64 the class file of the last hot code replace. */
  public static void rewrite(Class<?> host, int[] ids, String replacement, boolean isWatched) throws Throwable {
    NoRoom.check();
    List<Site> wanted = new ArrayList<>();
    for (int id : ids) wanted.add(SITES.get(id));
    rewriter.rewrite(host, wanted, replacement == null ? null : Base64.getDecoder().decode(replacement), isWatched);
  }

  public static void ask(int id) throws Throwable {
    NoRoom.check();
    SITES.get(id).leadTo(new Probe(id, null, null), null, false);
  }

  public static void turnOff(int id) {
    SITES.get(id).turnOff();
  }

  public static Thread[] stalled() {
    return (lastStalled = Guard.stalled());
  }

  public static void addRule(int id, long hitsSoFar, long first, long last, long every) {
    RULES.put(id, new Rule(id, hitsSoFar, first, last, every));
  }

  /** For a hit at a place with no probe. */
  public static boolean counts(int rule) {
    return RULES.get(rule).counts();
  }

  public static void ignoreFailures(int rule) {
    RULES.get(rule).hasFailed = true;
  }

  public static void stopWaiting(int rule) {
    RULES.get(rule).waitsForLog = false;
  }

  public static Object openLog() throws ReflectiveOperationException {
    MethodHandle message = JavaAgent.LOADER.trustedLookup().findGetter(Throwable.class, "detailMessage", String.class);
    Runtime heap = Runtime.getRuntime();
    long free = heap.maxMemory() - heap.totalMemory() + heap.freeMemory();
    return (log = new LogRing((int) Math.min(LOG_CHARS, free / LOG_SHARE), message));
  }

  /** The two arrays hold a text and its constants for each piece of code. {@code message} is null if the debugger logs. */
  public static void link(int id, int rule, Object[] condition, boolean isGuarded, Object[] message) throws Throwable {
    NoRoom.check();
    Site site = SITES.get(id);
    MethodHandle[] parts = message == null ? null : new MethodHandle[message.length / 2];
    for (int at = 0; parts != null && at < parts.length; at++) {
      MethodHandle part = site.compiled(
        (String) message[2 * at],
        (Object[]) message[2 * at + 1],
        Type.getType(Object.class)
      );
      parts[at] = part.asSpreader(Object[].class, site.place.slots.length);
    }
    MethodHandle test =
      condition.length == 0 ? null : site.compiled((String) condition[0], (Object[]) condition[1], Type.BOOLEAN_TYPE);
    site.leadTo(new Probe(id, RULES.get(rule), parts), test, isGuarded);
  }
}
