package jvmdebug.history;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Numbers fields by their names, and knows whose writes are all recorded. */
public final class Fields {

  /** In place of a class, for a field of this name in any. */
  public static final String ANY_CLASS = "*";

  private static final Map<String, Integer> IDS = new ConcurrentHashMap<>();
  private static final AtomicInteger LAST_ID = new AtomicInteger(Words.GIVEN_AWAY);
  /** The recorded classes by name, each with the names of its static fields. */
  private static final Map<String, Set<String>> CLASSES = new ConcurrentHashMap<>();
  private static final Set<String> OPEN = ConcurrentHashMap.newKeySet();

  private Fields() {}

  public static int id(String name) {
    if (!IDS.containsKey(name)) IDS.putIfAbsent(name, LAST_ID.incrementAndGet());
    return IDS.get(name);
  }

  /** Negative if no recorded class has or writes such a field. */
  public static int knownId(String name) {
    Integer id = IDS.get(name);
    return id == null ? -1 : id;
  }

  public static void declare(String className, Set<String> statics) {
    CLASSES.put(className, statics);
  }

  public static void undeclare(String className) {
    CLASSES.remove(className);
  }

  public static boolean areRecordedIn(Class<?> type) {
    return type.getClassLoader() != null && CLASSES.containsKey(type.getName());
  }

  public static boolean hasStatic(Class<?> type, String name) {
    Set<String> statics = CLASSES.get(type.getName());
    return statics != null && statics.contains(name);
  }

  /** Code outside the recording may write it unseen. */
  public static void open(String className, String name) {
    OPEN.add(className + ' ' + name);
  }

  /** A handle may have been asked for by way of a subclass. */
  public static boolean isOpen(Class<?> type, String name) {
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      if (OPEN.contains(each.getName() + ' ' + name)) return true;
    }
    return OPEN.contains(ANY_CLASS + ' ' + name);
  }

  public static void forgetClasses() {
    CLASSES.clear();
    OPEN.clear();
  }
}
