package jvmdebug;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Finds members by the run-time types of values, for a lambda whose static types are not known. */
public final class Late {

  private static final List<Class<?>> WIDENING = Arrays.<Class<?>>asList(
    byte.class,
    short.class,
    int.class,
    long.class,
    float.class,
    double.class
  );

  private final Map<List<Object>, MethodHandle> found = new ConcurrentHashMap<>();
  /** A field of a proxy is the proxy's own. */
  private final boolean isRaw;

  Late(boolean isRaw) {
    this.isRaw = isRaw;
  }

  /** The first operand is the target, or the class of a static call. */
  public Object apply(String kind, String name, Object[] operands) throws Throwable {
    if (kind.equals("index")) return Array.get(operands[0], Operators.number(operands[1]).intValue());
    if (kind.equals("unary")) return Operators.unary(name, operands[0]);
    if (kind.equals("binary")) return Operators.binary(name, operands[0], operands[1]);
    if (operands[0] == null) throw new NullPointerException("Cannot use " + name + ", because the value is null");
    if (!isRaw && (kind.equals("field") || kind.equals("assign"))) {
      Object id = kind.equals("field") ? Proxies.idOfUnloaded(operands[0], name) : null;
      if (id != null) return id;
      Object target = Proxies.targetOf(operands[0], name);
      if (target != operands[0] && Proxies.find(target.getClass(), name) != null) operands[0] = target;
    }
    if (kind.equals("assign")) return assign(name, operands);
    Class<?> owner = kind.equals("staticCall") ? (Class<?>) operands[0] : operands[0].getClass();
    if (owner.isArray() && name.equals("length")) return Array.getLength(operands[0]);

    Class<?>[] types = new Class<?>[operands.length - 1];
    for (int at = 0; at < types.length; at++) types[at] = operands[at + 1] == null ? null : operands[at + 1].getClass();
    List<Object> key = Arrays.<Object>asList(kind, name, owner, Arrays.asList(types));
    MethodHandle handle = found.get(key);
    if (handle == null) {
      handle = kind.equals("field") ? getter(owner, name) : method(owner, name, types, operands);
      found.put(
        key,
        (handle = handle
          .asType(MethodType.genericMethodType(operands.length))
          .asSpreader(Object[].class, operands.length))
      );
    }
    return (Object) handle.invokeExact(operands);
  }

  /** The operands are an object or an array and an index, then the value. Numbers are narrowed, as {@code +=} does. */
  private static Object assign(String name, Object[] operands) throws Throwable {
    Object holder = operands[0];
    Field field = name.isEmpty() ? null : field(holder.getClass(), name);
    Object value = Operators.convert(
      operands[operands.length - 1],
      field == null ? holder.getClass().getComponentType() : field.getType()
    );
    if (field == null) Array.set(holder, Operators.number(operands[1]).intValue(), value);
    else withTarget(Members.lookup.unreflectSetter(field), Modifier.isStatic(field.getModifiers())).invoke(
      holder,
      value
    );
    return value;
  }

  private static MethodHandle getter(Class<?> owner, String name) throws ReflectiveOperationException {
    Field field = field(owner, name);
    return withTarget(Members.lookup.unreflectGetter(field), Modifier.isStatic(field.getModifiers()));
  }

  private static Field field(Class<?> owner, String name) {
    Field field = Proxies.find(owner, name);
    if (field != null) return field;
    throw new IllegalArgumentException(owner.getName() + " has no field " + name);
  }

  private static MethodHandle method(Class<?> owner, String name, Class<?>[] args, Object[] operands)
    throws ReflectiveOperationException {
    List<Executable> candidates = new ArrayList<>();
    if (name.equals("<init>")) candidates.addAll(Arrays.asList(owner.getDeclaredConstructors()));
    candidates.addAll(Arrays.asList(owner.getMethods()));
    for (Class<?> type = owner; type != null; type = type.getSuperclass()) candidates.addAll(
      Arrays.asList(type.getDeclaredMethods())
    );
    Executable best = null;
    for (boolean spread : new boolean[] { false, true }) {
      for (Executable each : candidates) {
        boolean isNamed = each instanceof Constructor || each.getName().equals(name);
        if (
          !isNamed ||
          (spread && !each.isVarArgs()) ||
          !accepts(each.getParameterTypes(), args, spread) ||
          !suitsClosures(each, operands)
        ) continue;
        boolean isBetter =
          best == null ||
          (!Arrays.equals(best.getParameterTypes(), each.getParameterTypes()) &&
            accepts(best.getParameterTypes(), each.getParameterTypes(), false));
        if (isBetter) best = each;
      }
      if (best == null) continue;
      MethodHandle handle =
        best instanceof Method
          ? Members.lookup.unreflect((Method) best)
          : Members.lookup.unreflectConstructor((Constructor<?>) best);
      int last = best.getParameterCount() - 1;
      handle = spread ? handle.asCollector(best.getParameterTypes()[last], args.length - last) : handle.asFixedArity();
      return withInterfaces(
        withTarget(handle, best instanceof Constructor || Modifier.isStatic(best.getModifiers())),
        args
      );
    }
    throw new IllegalArgumentException(
      owner.getName() + " has no method " + name + " that takes " + Arrays.toString(args)
    );
  }

  private static boolean suitsClosures(Executable method, Object[] operands) {
    Class<?>[] parameters = method.getParameterTypes();
    for (int at = 0; at < parameters.length && at + 1 < operands.length; at++) {
      if (
        operands[at + 1] instanceof Program.Closure && !((Program.Closure) operands[at + 1]).suits(parameters[at])
      ) return false;
    }
    return true;
  }

  /** Turns each closure among the arguments into the interface that its parameter has. */
  private static MethodHandle withInterfaces(MethodHandle handle, Class<?>[] args) throws ReflectiveOperationException {
    for (int at = 0; at < args.length; at++) {
      if (args[at] != Program.Closure.class) continue;
      Class<?> type = handle.type().parameterType(at + 1);
      MethodHandle as = Members.lookup.findVirtual(args[at], "as", MethodType.methodType(Object.class, Class.class));
      as = MethodHandles.insertArguments(as, 1, type);
      handle = MethodHandles.filterArguments(handle, at + 1, as.asType(MethodType.methodType(type, Object.class)));
    }
    return handle;
  }

  private static MethodHandle withTarget(MethodHandle handle, boolean isStatic) {
    return isStatic ? MethodHandles.dropArguments(handle, 0, Object.class) : handle;
  }

  private static boolean accepts(Class<?>[] parameters, Class<?>[] args, boolean spread) {
    int last = parameters.length - 1;
    if (spread ? args.length < last : args.length != parameters.length) return false;
    for (int at = 0; at < args.length; at++) {
      if (!accepts(spread && at >= last ? parameters[last].getComponentType() : parameters[at], args[at])) return false;
    }
    return true;
  }

  private static boolean accepts(Class<?> parameter, Class<?> arg) {
    if (arg == Program.Closure.class) return parameter.isInterface();
    if (arg == null || !parameter.isPrimitive()) return arg == null
      ? !parameter.isPrimitive()
      : parameter.isAssignableFrom(MethodType.methodType(arg).wrap().returnType());
    Class<?> primitive = MethodType.methodType(arg).unwrap().returnType();
    int rank = WIDENING.indexOf(primitive == char.class ? int.class : primitive);
    return primitive == parameter || (rank >= 0 && rank <= WIDENING.indexOf(parameter));
  }
}
