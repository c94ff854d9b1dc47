package jvmdebug.agent;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import jvmdebug.agent.bytecode.Insertion;
import jvmdebug.agent.bytecode.Place;

/**
 * Keeps the sites in their classes, whoever redefines those. A method that has not changed thus gets the same code again,
 * and the frames that run it stay current.
 */
final class Rewriter implements ClassFileTransformer {

  private final Instrumentation instrumentation;
  private final Originals originals;
  private final Map<Class<?>, List<Site>> sites = Collections.synchronizedMap(new WeakHashMap<>());
  private boolean isListening;

  Rewriter(Instrumentation instrumentation, Originals originals) {
    this.instrumentation = instrumentation;
    this.originals = originals;
  }

  Map<Class<?>, List<Site>> sites() {
    synchronized (sites) {
      return new HashMap<>(sites);
    }
  }

  /** Gives the class these sites and no others. If this throws, the class is as it was. */
  synchronized void rewrite(Class<?> host, List<Site> wanted, byte[] replacement, boolean isWatched) throws Throwable {
    List<Site> before = set(host, wanted);
    Set<String> changed = new HashSet<>();
    for (Site site : before) if (!wanted.contains(site)) changed.add(site.place.method());
    for (Site site : wanted) if (!before.contains(site)) changed.add(site.place.method());
    try {
      originals.transformAgain(host, changed, replacement, isWatched);
    } catch (Throwable refused) {
      set(host, before);
      throw refused;
    }
  }

  /** The class keeps its code until someone redefines it. */
  synchronized void forget(Class<?> host) {
    set(host, new ArrayList<>());
  }

  /** The JVM tells a transformer of every class that it loads, so this listens only while there are sites. */
  private List<Site> set(Class<?> host, List<Site> wanted) {
    List<Site> before = wanted.isEmpty() ? sites.remove(host) : sites.put(host, wanted);
    if (isListening == sites.isEmpty()) {
      isListening = !isListening;
      if (isListening) instrumentation.addTransformer(this, true);
      else instrumentation.removeTransformer(this);
    }
    return before == null ? new ArrayList<>() : before;
  }

  @Override
  public byte[] transform(ClassLoader loader, String name, Class<?> host, ProtectionDomain domain, byte[] classFile) {
    List<Site> wanted = host == null ? null : sites.get(host);
    if (wanted == null) return null;
    Map<Place, String> places = new LinkedHashMap<>();
    for (Site site : wanted) places.put(site.place, site.className);
    // If this throws, the JVM goes on without our change, and the debugger finds no site in the code.
    return Insertion.into(classFile, places);
  }
}
