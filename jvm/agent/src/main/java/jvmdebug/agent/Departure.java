package jvmdebug.agent;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** What is left to do when the debugger has gone, whether it said so or was killed. Until then, it holds this thread. */
final class Departure implements Runnable {

  private static final long EXIT_MS = 500;
  private static final long FIRST_WAIT_MS = 100;
  private static final long LONGEST_WAIT_MS = 10_000;

  private final Collection<Site> sites;
  private final Rewriter rewriter;

  Departure(Collection<Site> sites, Rewriter rewriter) {
    this.sites = sites;
    this.rewriter = rewriter;
  }

  @Override
  public void run() {
    try {
      for (Site site : sites) site.turnOff();
      Probes.log = null;
      // The debugger also goes as the JVM exits, and Java 8's debug agent prints an error for an event that comes then.
      if ("1.8".equals(System.getProperty("java.specification.version"))) Thread.sleep(EXIT_MS);
      for (long wait = FIRST_WAIT_MS; !restoreClasses(); wait = Math.min(2 * wait, LONGEST_WAIT_MS)) Thread.sleep(wait);
    } catch (Throwable nobodyToTell) {
      // Uncaught, it would be printed as the program's.
    }
  }

  /** A loop in replaced code would take no breakpoints of the next debugger, and no loop of its class would be compiled. */
  private boolean restoreClasses() throws Throwable {
    for (Map.Entry<Class<?>, List<Site>> each : rewriter.sites().entrySet()) {
      List<String> rewrittenLoops = new ArrayList<>();
      List<String> loops = new ArrayList<>();
      for (Site site : each.getValue()) {
        if (site.place.isInLoop) rewrittenLoops.add(site.place.methodName);
        loops.addAll(site.place.looping);
      }
      if (Stacks.isRunning(each.getKey(), rewrittenLoops, loops)) continue;
      try {
        rewriter.rewrite(each.getKey(), new ArrayList<>(), null, false);
      } catch (Exception | LinkageError refused) {
        rewriter.forget(each.getKey());
      }
    }
    return rewriter.sites().isEmpty();
  }
}
