package jvmdebug.edits.model;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Where the members of one class are in the JVM. The adapter keeps this from one edit to the next. */
public final class Layout implements Serializable {

  private static final long serialVersionUID = 1;

  /** The compiler's last class file, with the names that the JVM has for its lambdas and anonymous classes. */
  public byte[] source;
  /** The class file that the JVM has. */
  public byte[] loaded;
  /** The source no longer has the class, but there may be objects of it. */
  public boolean isRemoved;
  /** Its static initializer may not have run when the first method was added. */
  public boolean mayBeUninitialized;
  /** In the name of the last part that was made. */
  public int lastNumber;
  /** The classes that hold added methods, by name. They are redefined with the class. */
  public final LinkedHashMap<String, byte[]> companions = new LinkedHashMap<>();
  /** Each method that was ever added, by its key. It never moves again, since lambda objects and old frames call it. */
  public final TreeMap<String, Method> methods = new TreeMap<>();
  public final TreeMap<String, Field> fields = new TreeMap<>();
  /** By the handle that they stand for. */
  public final TreeMap<String, Place> bridges = new TreeMap<>();
  /** The keys of methods that the source no longer has. */
  public final TreeSet<String> retired = new TreeSet<>();
  /** The compiler's name for each lambda, by the JVM's. */
  public final TreeMap<String, String> lambdaNames = new TreeMap<>();

  /** The classes that were made for this one. */
  public Set<String> parts() {
    Set<String> parts = new TreeSet<>(companions.keySet());
    for (Field field : fields.values()) parts.add(field.holder);
    for (Place bridge : bridges.values()) parts.add(bridge.holder);
    return parts;
  }

  public boolean isPlain() {
    for (Map.Entry<String, String> each : lambdaNames.entrySet()) {
      if (!each.getKey().equals(each.getValue())) return false;
    }
    return !isRemoved && retired.isEmpty() && parts().isEmpty();
  }

  /** A static method of a class that was made. */
  public static final class Place implements Serializable {

    private static final long serialVersionUID = 1;

    public final String holder;
    public final String name;
    public final String desc;

    public Place(String holder, String name, String desc) {
      this.holder = holder;
      this.name = name;
      this.desc = desc;
    }
  }

  /** An added method as the source last had it. */
  public static final class Method implements Serializable {

    private static final long serialVersionUID = 1;

    public Place place;
    /** What the debugger calls. It differs from {@code place} for a constructor. */
    public Place entry;
    public String name;
    public String desc;
    public String generic;
    public int access;
  }

  public static final class Field implements Serializable {

    private static final long serialVersionUID = 1;

    public final String holder;
    public final Start start;
    /** Its code as text, or null. */
    public final String initializer;
    /** The loaded field that has its values, if it is that one under a new name. Else null. */
    public final String loadedName;

    public Field(String holder, Start start, String initializer, String loadedName) {
      this.loadedName = loadedName;
      this.holder = holder;
      this.start = start;
      this.initializer = initializer;
    }
  }

  /** How a field gets its first value where its initializer has not run. */
  public enum Start {
    /** One value serves all objects. */
    CONSTANT,
    /** It is computed for each, and that has no side effect. */
    SAFE,
    /** The program's own code runs, at the first use of a static field. */
    LATE,
  }
}
