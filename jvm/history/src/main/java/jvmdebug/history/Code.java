package jvmdebug.history;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** One version of a recorded method. Its sites have consecutive numbers: first its entry, then each place where a line starts. */
public final class Code {

  /** The site's code calls something that could change a collection unseen. */
  public static final int OPAQUE = 1;
  /** Its last instruction is a call, which therefore returns to the next line. */
  public static final int ENDS_IN_CALL = 2;
  /** It may pass something to another thread. */
  public static final int SIGNALS = 4;

  private static final Map<String, Code> BY_KEY = new HashMap<>();
  /** In the order of their sites. It is read with no lock. */
  private static volatile Code[] all = new Code[256];
  private static volatile int count;
  private static int nextSite = 1;

  public final WeakReference<ClassLoader> loader;
  public final String className;
  public final String name;
  public final String descriptor;
  /** These three are by site. */
  public int[] lines;
  public byte[] flags;
  /** Has the {@link #bitOf bits} of each method that the site's code calls. */
  public long[] calls;
  /** For when the JVM no longer has this version. A line for each: slot, first site, end site, descriptor, name. */
  public String variables;
  public int firstSite;

  public Code(ClassLoader loader, String className, String name, String descriptor) {
    this.loader = new WeakReference<>(loader);
    this.className = className;
    this.name = name;
    this.descriptor = descriptor;
  }

  public static long bitOf(String methodName) {
    // With one bit, a line with three calls would seem to make one in twenty of all others.
    int mixed = methodName.hashCode() * 0x9e3779b9;
    return (1L << (mixed >>> 26)) | (1L << (mixed >>> 20)) | (1L << (mixed >>> 14));
  }

  /** Code that has not changed keeps its numbers, so that the frames which run it stay current through a redefinition. */
  public static synchronized int register(Code code, long fingerprint) {
    ClassLoader loader = code.loader.get();
    String key = System.identityHashCode(loader) + code.className + code.name + code.descriptor + fingerprint;
    Code known = BY_KEY.get(key);
    if (known != null && known.loader.get() == loader && known.lines.length == code.lines.length) {
      known.lines = code.lines;
      known.variables = code.variables;
      return known.firstSite;
    }
    code.firstSite = nextSite;
    nextSite += code.lines.length;
    BY_KEY.put(key, code);
    if (count == all.length) all = Arrays.copyOf(all, 2 * count);
    all[count] = code;
    count++;
    return code.firstSite;
  }

  public static Code of(int site) {
    int low = 0;
    int high = count - 1;
    Code[] codes = all;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (codes[middle].firstSite <= site) low = middle;
      else high = middle - 1;
    }
    return codes[low];
  }

  public static boolean has(int site, int flag) {
    Code code = of(site);
    return (code.flags[site - code.firstSite] & flag) != 0;
  }

  /** False if other code must have been in between. */
  public static boolean mayCall(int callerSite, String methodName) {
    if (callerSite == 0) return false;
    Code caller = of(callerSite);
    return (~caller.calls[callerSite - caller.firstSite] & bitOf(methodName)) == 0;
  }
}
