package jvmdebug.agent;

import java.lang.invoke.MethodHandle;
import java.util.function.Consumer;

/** What follows a site's condition: the hit count, then the message or the debugger. It is given the variables only for a message. */
public final class Probe implements Consumer<Object[]> {

  /** How far a hit has come when the debugger is told of it. */
  private static final int UNJUDGED = 0;
  private static final int JUDGED = 1;
  private static final int LOGGED = 2;

  private final int site;
  private final Rule rule;
  /** Each takes the variables in an array, and gives a string. */
  private final MethodHandle[] message;

  /** With no rule, the debugger judges the whole hit. With no message, it stops or logs by itself. */
  Probe(int site, Rule rule, MethodHandle[] message) {
    this.site = site;
    this.rule = rule;
    this.message = message;
  }

  public Object passed() {
    if (Guard.isInside() || (rule != null && !rule.counts())) return null;
    if (message != null) return this;
    Probes.hit(site, rule == null ? UNJUDGED : JUDGED, null);
    return null;
  }

  public Object failed(Throwable failure) {
    if (!rule.hasFailed && !Guard.isInside()) Probes.hit(site, UNJUDGED, failure);
    return null;
  }

  @Override
  public void accept(Object[] variables) {
    long[] guard = Guard.enter();
    if (guard == null) return;
    try {
      Object[] parts = new Object[message.length];
      for (int at = 0; at < parts.length; at++) {
        try {
          parts[at] = (Object) message[at].invokeExact(variables);
        } catch (Throwable failure) {
          parts[at] = failure;
        }
      }
      Probes.log.add(rule.id, parts);
    } finally {
      guard[0]++;
    }
    if (rule.waitsForLog) Probes.hit(site, LOGGED, null);
  }
}
