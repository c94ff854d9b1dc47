package jvmdebug;

import java.io.Serializable;
import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.SerializedLambda;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/** Has the JDK make lambdas, as it does for compiled code. It holds no lock, since a thread may be stopped in it. */
final class Lambdas implements Function<SerializedLambda, Object> {

  private static final Lambdas REVIVER = new Lambdas();
  /** The factories whose classes cannot be unloaded, so that each is made once. */
  private static final Map<Object, MethodHandle> lasting = new ConcurrentHashMap<>();
  /** What a lambda that was written to a stream is read back by. */
  private static final CopyOnWriteArrayList<Program> serialized = new CopyOnWriteArrayList<>();
  private static final Map<String, MethodHandle> references = new ConcurrentHashMap<>();

  private Lambdas() {}

  /** The abstract methods of the interfaces. There are several if they differ in their erasures. */
  static List<Method> functionsOf(Class<?>... interfaces) {
    List<Method> functions = new ArrayList<>();
    for (Class<?> type : interfaces) {
      for (Method method : type.getMethods()) {
        if (Modifier.isAbstract(method.getModifiers()) && !isOfObject(method)) functions.add(method);
      }
    }
    return functions;
  }

  private static boolean isOfObject(Method method) {
    String head = method.getName() + Arrays.toString(method.getParameterTypes());
    return head.equals("equals[class java.lang.Object]") || head.equals("hashCode[]") || head.equals("toString[]");
  }

  /**
   * Gives the handle that makes a lambda from a closure. Libraries read the name of a serializable method reference, so
   * that is made from the {@code method} itself, if there is one.
   */
  static MethodHandle factory(Class<?>[] interfaces, Class<?> home, MethodHandle method) throws Throwable {
    List<Method> functions = functionsOf(interfaces);
    Class<?> neighbor = null;
    boolean isSerializable = false;
    for (Method function : functions) if (!isOpen(function.getReturnType())) neighbor = function.getReturnType();
    for (Class<?> type : interfaces) {
      if (!isOpen(type)) neighbor = type;
      isSerializable |= Serializable.class.isAssignableFrom(type);
    }
    int count = functions.get(0).getParameterCount();
    if (neighbor == null && !isSerializable) {
      return link(Definitions.alone(LambdaHost.classFile("jvmdebug.Evaluated", count), interfaces), interfaces, null);
    }

    // A stream finds the host by its name.
    if (neighbor == null) neighbor = sees(home, interfaces) ? home : functions.get(0).getDeclaringClass();
    MethodHandleInfo named = isSerializable && method != null ? revealed(method, neighbor) : null;
    List<Object> key = Arrays.<Object>asList(Arrays.asList(interfaces), neighbor, String.valueOf(named));
    if (!lasting.containsKey(key)) {
      Class<?> host = hostBeside(neighbor, count);
      MethodHandle factory = link(host, interfaces, named == null ? null : method);
      if (named != null) references.put(
        nameOf(
          factory.type().returnType().getName(),
          named.getDeclaringClass().getName(),
          named.getName(),
          named.getMethodType().toMethodDescriptorString()
        ),
        factory
      );
      lasting.put(key, factory);
    }
    return lasting.get(key);
  }

  private static String nameOf(String... parts) {
    return Arrays.toString(parts).replace('/', '.');
  }

  /** Null unless a class in the package of {@code neighbor} could call it. */
  private static MethodHandleInfo revealed(MethodHandle method, Class<?> neighbor) throws Throwable {
    try {
      MethodHandleInfo info = Members.lookupIn(neighbor).revealDirect(method);
      boolean isCallable =
        Modifier.isPublic(info.getModifiers()) || info.getDeclaringClass().getPackage() == neighbor.getPackage();
      return isCallable && !Modifier.isPrivate(info.getModifiers()) ? info : null;
    } catch (IllegalArgumentException notDirect) {
      return null;
    }
  }

  private static boolean isOpen(Class<?> type) {
    if (type.isArray()) return isOpen(type.getComponentType());
    try {
      MethodHandles.publicLookup().findVirtual(
        type.isPrimitive() ? Object.class : type,
        "hashCode",
        MethodType.methodType(int.class)
      );
      return true;
    } catch (ReflectiveOperationException hidden) {
      return false;
    }
  }

  private static boolean sees(Class<?> home, Class<?>[] types) {
    try {
      for (Class<?> type : types) if (Class.forName(type.getName(), false, home.getClassLoader()) != type) return false;
      return true;
    } catch (ClassNotFoundException unseen) {
      return false;
    }
  }

  /** One that an earlier debugger has left is used again. */
  private static Class<?> hostBeside(Class<?> neighbor, int count) throws Throwable {
    String name = neighbor.getName().replaceAll("[^.]*$", "") + "EvaluatedLambda" + count;
    Class<?> host;
    try {
      host = Definitions.beside(neighbor, LambdaHost.classFile(name, count));
    } catch (LinkageError defined) {
      host = Class.forName(name, false, neighbor.getClassLoader());
    }
    Members.lookup.findStaticSetter(host, "revive", WeakReference.class).invokeExact(new WeakReference<>(REVIVER));
    return host;
  }

  private static MethodHandle link(Class<?> host, Class<?>[] interfaces, MethodHandle method) throws Throwable {
    List<Method> functions = functionsOf(interfaces);
    Method first = functions.get(0);
    MethodType declared = typeOf(first);
    MethodType narrowest = declared;
    Set<MethodType> bridges = new LinkedHashSet<>();
    for (Method function : functions) {
      bridges.add(typeOf(function));
      narrowest = narrowed(narrowest, typeOf(function));
    }
    bridges.remove(declared);
    Class<?> main = interfaces[0];
    int flags = LambdaMetafactory.FLAG_MARKERS | LambdaMetafactory.FLAG_BRIDGES;
    for (Class<?> type : interfaces) {
      if (first.getDeclaringClass().isAssignableFrom(type)) main = type;
      if (Serializable.class.isAssignableFrom(type)) flags |= LambdaMetafactory.FLAG_SERIALIZABLE;
    }
    List<Object> markers = new ArrayList<>(Arrays.asList(interfaces));
    markers.remove(main);

    MethodType lambdaType = LambdaHost.lambdaType(declared.parameterCount());
    MethodHandle body = method != null ? method : Members.lookupIn(host).findStatic(host, "lambda", lambdaType);
    MethodType instantiated = method != null ? narrowed(narrowest, method.type().wrap()) : narrowest;
    List<Object> args = new ArrayList<>(Arrays.<Object>asList(declared, body, instantiated, flags, markers.size()));
    args.addAll(markers);
    args.add(bridges.size());
    args.addAll(bridges);
    MethodType captures = method != null ? MethodType.methodType(main) : MethodType.methodType(main, Function.class);
    return LambdaMetafactory.altMetafactory(
      Members.lookupIn(host),
      first.getName(),
      captures,
      args.toArray()
    ).getTarget();
  }

  private static MethodType typeOf(Method method) {
    return MethodType.methodType(method.getReturnType(), method.getParameterTypes());
  }

  private static MethodType narrowed(MethodType type, MethodType other) {
    MethodType result = type.returnType().isAssignableFrom(other.returnType())
      ? type.changeReturnType(other.returnType())
      : type;
    for (int at = 0; at < type.parameterCount(); at++) {
      Class<?> parameter = other.parameterType(at);
      if (type.parameterType(at).isAssignableFrom(parameter)) result = result.changeParameterType(at, parameter);
    }
    return result;
  }

  /** What stands for a closure in a stream. Only this JVM can read it, and only until the debugger leaves. */
  static Object[] serialForm(Program program, Object[] captured) {
    serialized.addIfAbsent(program);
    return new Object[] { System.identityHashCode(REVIVER), serialized.indexOf(program), captured };
  }

  @Override
  public Object apply(SerializedLambda form) {
    try {
      if (form.getCapturedArgCount() == 0) {
        String name = nameOf(
          form.getFunctionalInterfaceClass(),
          form.getImplClass(),
          form.getImplMethodName(),
          form.getImplMethodSignature()
        );
        if (references.containsKey(name)) return references.get(name).invoke();
      } else {
        Object[] parts = (Object[]) form.getCapturedArg(0);
        if (parts[0].equals(System.identityHashCode(this))) return serialized
          .get((Integer) parts[1])
          .closure((Object[]) parts[2]);
      }
    } catch (Throwable failure) {
      throw new IllegalArgumentException(failure);
    }
    throw new IllegalArgumentException("This lambda was made by an earlier debugger.");
  }
}
