package jvmdebug;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Reaches any member of any class, and makes calls whose results cannot be collected before the debugger pins them. */
public final class Members {

  private static final List<MethodHandle> linked = new CopyOnWriteArrayList<>();
  /** The JDK's own lookup, which ignores access rules. Only a debugger can hand it over. */
  static MethodHandles.Lookup lookup;
  private static MethodHandle newLookup;

  private Members() {}

  public static void start(MethodHandles.Lookup trusted) throws ReflectiveOperationException {
    lookup = trusted;
    newLookup = trusted.findConstructor(MethodHandles.Lookup.class, MethodType.methodType(void.class, Class.class));
  }

  /** The lookup that the class's own code has. */
  static MethodHandles.Lookup lookupIn(Class<?> type) throws Throwable {
    return (MethodHandles.Lookup) newLookup.invokeExact(type);
  }

  /** A type is given as the result of a method descriptor. */
  static MethodType typeOf(String descriptor, Class<?> context) {
    return MethodType.fromMethodDescriptorString(descriptor, context.getClassLoader());
  }

  /** {@code caller} is the class that methods such as {@code Class.forName} take for theirs. */
  static MethodHandle find(String kind, Class<?> owner, String name, String descriptor, Class<?> caller)
    throws ReflectiveOperationException {
    MethodType type = typeOf(descriptor, owner);
    MethodHandle handle = find(lookup, kind, owner, name, type);
    if (!owner.getName().startsWith("java.") || !(kind.equals("static") || kind.equals("virtual"))) return handle;
    try {
      MethodHandle bound = find(lookupIn(caller), kind, owner, name, type);
      // A protected method would take only the caller's own instances.
      return bound.type() == handle.type() ? bound : handle;
    } catch (Throwable inaccessible) {
      return handle;
    }
  }

  private static MethodHandle find(
    MethodHandles.Lookup lookup,
    String kind,
    Class<?> owner,
    String name,
    MethodType type
  ) throws ReflectiveOperationException {
    switch (kind) {
      case "new":
        return lookup.findConstructor(owner, type);
      case "static":
        return lookup.findStatic(owner, name, type);
      case "virtual":
        return lookup.findVirtual(owner, name, type);
      case "special":
        return lookup.findSpecial(owner, name, type, owner);
      case "get":
        return lookup.findGetter(owner, name, type.returnType());
      case "set":
        return lookup.findSetter(owner, name, type.returnType());
      case "getStatic":
        return lookup.findStaticGetter(owner, name, type.returnType());
      case "setStatic":
        return lookup.findStaticSetter(owner, name, type.returnType());
      default:
        throw new IllegalArgumentException(kind);
    }
  }

  /** Gives the number by which {@link #call} knows the member. {@code link} is its kind, name and descriptor. */
  public static synchronized int link(Class<?> owner, String link, Class<?> caller)
    throws ReflectiveOperationException {
    NoRoom.check();
    String[] parts = link.split(";", 3);
    linked.add(find(parts[0], owner, parts[1], parts[2], caller).asFixedArity());
    return linked.size() - 1;
  }

  /** Each argument comes as an object or, if its parameter is primitive, as the bits of a long. */
  public static Object call(
    Object[] keep,
    int member,
    Object a,
    Object b,
    Object c,
    Object d,
    Object e,
    Object f,
    long i,
    long j,
    long k,
    long l,
    long m,
    long n
  ) throws Throwable {
    MethodHandle handle = linked.get(member);
    Object[] objects = { a, b, c, d, e, f };
    long[] bits = { i, j, k, l, m, n };
    Object[] args = new Object[handle.type().parameterCount()];
    for (int at = 0; at < args.length; at++) {
      Class<?> type = handle.type().parameterType(at);
      args[at] = type.isPrimitive() ? box(type, bits[at]) : objects[at];
    }
    try {
      return (keep[0] = handle.invokeWithArguments(args));
    } catch (Throwable thrown) {
      keep[0] = thrown;
      throw thrown;
    }
  }

  private static Object box(Class<?> type, long bits) {
    if (type == boolean.class) return bits != 0;
    if (type == byte.class) return (byte) bits;
    if (type == char.class) return (char) bits;
    if (type == short.class) return (short) bits;
    if (type == int.class) return (int) bits;
    if (type == long.class) return bits;
    if (type == float.class) return (float) Double.longBitsToDouble(bits);
    return Double.longBitsToDouble(bits);
  }
}
