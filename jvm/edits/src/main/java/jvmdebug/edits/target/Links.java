package jvmdebug.edits.target;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.CallSite;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;

/**
 * Copied into the program. It links code that has been moved out of a class with the access which that class has. Both are
 * in one module, so it needs no privilege, and nothing from the debugger.
 */
public final class Links {

  private static final int C1_INLINE_LEVELS = 9;

  private Links() {}

  /**
   * {@code use} is a kind, a colon and the member's name. {@code context} names the class whose access is used. A
   * constructor's first argument only holds its object's place.
   */
  public static CallSite link(
    Lookup caller,
    String use,
    MethodType type,
    String context,
    String owner,
    String descriptor
  ) throws ReflectiveOperationException {
    String kind = use.substring(0, use.indexOf(':'));
    String name = use.substring(kind.length() + 1);
    ClassLoader loader = caller.lookupClass().getClassLoader();
    Lookup lookup = lookupIn(Class.forName(context, false, loader), caller);
    Class<?> found = Class.forName(owner, kind.equals("initialize"), loader);
    MethodHandle handle = find(lookup, kind, found, name, MethodType.fromMethodDescriptorString(descriptor, loader));
    MethodHandle typed = handle.asFixedArity().asType(type);
    boolean isCall = kind.equals("static") || kind.equals("virtual") || kind.equals("special") || kind.equals("new");
    return new ConstantCallSite(isCall ? tooDeepForC1(typed) : typed);
  }

  /**
   * HotSpot's first compiler keeps no record of a method that it inlines through a handle, so a breakpoint that is set in it
   * later is never hit (seen on JDK 17 and 25). The optimizing compiler keeps one, and does not count these levels.
   */
  private static MethodHandle tooDeepForC1(MethodHandle handle) {
    Class<?> result = handle.type().returnType();
    MethodHandle same =
      result == void.class
        ? MethodHandles.constant(Object.class, null).asType(methodType(void.class))
        : MethodHandles.identity(result);
    MethodHandle nested = handle;
    for (int level = 0; level < C1_INLINE_LEVELS; level++) nested = MethodHandles.collectArguments(same, 0, nested);
    return nested;
  }

  private static MethodHandle find(Lookup lookup, String kind, Class<?> owner, String name, MethodType type)
    throws ReflectiveOperationException {
    switch (kind) {
      case "static":
        return lookup.findStatic(owner, name, type);
      case "virtual":
        return lookup.findVirtual(owner, name, type);
      case "special":
        return lookup.findSpecial(owner, name, type, lookup.lookupClass());
      case "new":
        return MethodHandles.dropArguments(lookup.findConstructor(owner, type).asFixedArity(), 0, Object.class);
      case "allocate":
        return MethodHandles.dropArguments(allocator(lookup.lookupClass(), owner, type), 0, Object.class);
      case "get":
        return lookup.findGetter(owner, name, type.returnType());
      case "set":
        return lookup.findSetter(owner, name, type.returnType());
      case "setFinal":
        Field field = owner.getDeclaredField(name);
        field.setAccessible(true);
        return lookup.unreflectSetter(field);
      case "getStatic":
        return lookup.findStaticGetter(owner, name, type.returnType());
      case "setStatic":
        return lookup.findStaticSetter(owner, name, type.returnType());
      case "initialize":
      case "lookup":
        return MethodHandles.constant(Lookup.class, lookup);
      default:
        throw new IllegalArgumentException(kind);
    }
  }

  private static Lookup lookupIn(Class<?> context, Lookup caller) throws ReflectiveOperationException {
    try {
      return (Lookup) MethodHandles.class
        .getMethod("privateLookupIn", Class.class, Lookup.class)
        .invoke(null, context, caller);
    } catch (NoSuchMethodException onJava8) {
      Constructor<Lookup> create = Lookup.class.getDeclaredConstructor(Class.class);
      create.setAccessible(true);
      return create.newInstance(context);
    }
  }

  /** Makes an object of {@code type} by a constructor of its superclass, as deserialization does. */
  private static MethodHandle allocator(Class<?> type, Class<?> superclass, MethodType parameters)
    throws ReflectiveOperationException {
    Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
    Constructor<?> constructor = (Constructor<?>) factory
      .getMethod("newConstructorForSerialization", Class.class, Constructor.class)
      .invoke(
        factory.getMethod("getReflectionFactory").invoke(null),
        type,
        superclass.getDeclaredConstructor(parameters.parameterArray())
      );
    if (!constructor.isAccessible()) constructor.setAccessible(true);
    return MethodHandles.lookup()
      .findStatic(Links.class, "construct", methodType(Object.class, Constructor.class, Object[].class))
      .bindTo(constructor)
      .asCollector(Object[].class, parameters.parameterCount());
  }

  private static Object construct(Constructor<?> constructor, Object[] args) throws Throwable {
    try {
      return constructor.newInstance(args);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    }
  }
}
