package jvmdebug.edits.model;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** What the adapter has found out about the JVM. */
public final class Facts {

  /** The classes of the edited families, and those that were made for them. */
  public final Set<String> loaded;
  public final Set<String> uninitialized;
  /** The families in which a class that is not loaded yet can be given in any shape. */
  public final Set<String> replaceable;
  /** A generated subclass, by the class that it stands for. */
  public final Map<String, String> proxies = new HashMap<>();
  /** The JVM has the module jdk.unsupported, without which no object can be made but by a loaded constructor. */
  public final boolean canAllocate;

  public Facts(Function<String, List<String>> request) {
    loaded = new HashSet<>(request.apply("loaded"));
    uninitialized = new HashSet<>(request.apply("uninitialized"));
    replaceable = new HashSet<>(request.apply("replaceable"));
    for (String row : request.apply("proxy")) proxies.put(row.split("\t")[0], row.split("\t")[1]);
    canAllocate = request.apply("canAllocate").contains("true");
  }
}
