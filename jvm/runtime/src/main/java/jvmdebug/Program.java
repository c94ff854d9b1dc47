package jvmdebug;

import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** The compiled body of one lambda. Its code names no class of the program's: it finds them all among the constants. */
public abstract class Program {

  protected Object[] constants;
  private Class<?> home;
  private int parameterCount;
  private Class<?>[] interfaces;
  private MethodHandle method;
  /** Made on first use, since that initializes the interfaces. */
  private volatile MethodHandle factory;
  private final Map<Class<?>, MethodHandle> lateFactories = new ConcurrentHashMap<>();

  protected abstract Object run(Object[] captured, Object[] args) throws Throwable;

  /**
   * {@code text} is the class file in Base64, then a line for each of the {@code constants} that says how to link it.
   * For a method reference, the constant at {@code method} is the method.
   */
  public static Program load(
    String text,
    Object[] constants,
    Class<?> home,
    int interfaceCount,
    int parameterCount,
    int method
  ) throws Throwable {
    NoRoom.check();
    String[] lines = text.split("\n");
    for (int at = 0; at < constants.length; at++) constants[at] = link(
      lines[at + 1].split(";", 3),
      constants[at],
      home,
      at == method
    );
    Program program = (Program) Definitions.alone(Base64.getDecoder().decode(lines[0]), home)
      .getConstructor()
      .newInstance();
    program.constants = constants;
    program.home = home;
    program.parameterCount = parameterCount;
    program.interfaces = Arrays.copyOf(constants, interfaceCount, Class[].class);
    program.method = method < 0 ? null : (MethodHandle) constants[method];
    return program;
  }

  /** {@code text} has a line in Base64 for each class file. Two evaluations at once may ask for the same. */
  public static void defineBeside(Class<?> neighbor, String text) throws Throwable {
    NoRoom.check();
    for (String line : text.split("\n")) {
      try {
        Definitions.beside(neighbor, Base64.getDecoder().decode(line));
      } catch (LinkageError error) {
        if (!String.valueOf(error.getMessage()).contains("duplicate class definition")) throw error;
      }
    }
  }

  static Object link(String[] link, Object given, Class<?> home, boolean isDirect) throws Throwable {
    if (link[0].equals("itself")) return given;
    if (link[0].equals("late")) return new Late(link.length > 1);
    if (link[0].equals("plain")) return new Proxies.Plain();
    if (link[0].equals("type")) return Members.typeOf(link[2], (Class<?>) given).returnType();
    MethodHandle handle = Members.find(link[0], (Class<?>) given, link[1], link[2], home).asFixedArity();
    return isDirect ? handle : handle.asType(handle.type().erase());
  }

  /** With no interface, the closure itself: a late call gives it the one that its method takes. */
  public final Object closure(Object[] captured) throws Throwable {
    Closure closure = new Closure(this, captured, null);
    if (interfaces.length == 0) return closure;
    if (factory == null) {
      NoRoom.check();
      factory = Lambdas.factory(interfaces, home, method);
    }
    return factory.type().parameterCount() == 0 ? factory.invoke() : factory.invoke(closure);
  }

  @SuppressWarnings("serial")
  static final class Closure implements Function<Object[], Object>, Serializable {

    private final transient Program program;
    private final transient Object[] captured;
    /** What a result must become, if the compiler did not know. */
    private final transient Class<?> result;

    Closure(Program program, Object[] captured, Class<?> result) {
      this.program = program;
      this.captured = captured;
      this.result = result;
    }

    Object as(Class<?> type) throws Throwable {
      if (!program.lateFactories.containsKey(type)) {
        program.lateFactories.put(type, Lambdas.factory(new Class<?>[] { type }, program.home, null));
      }
      Closure converting = new Closure(program, captured, Lambdas.functionsOf(type).get(0).getReturnType());
      return program.lateFactories.get(type).invoke(converting);
    }

    boolean suits(Class<?> type) {
      List<Method> functions = Lambdas.functionsOf(type);
      for (Method method : functions) if (method.getParameterCount() != program.parameterCount) return false;
      return type.isInterface() && !functions.isEmpty();
    }

    @Override
    public Object apply(Object[] args) {
      try {
        Object value = program.run(captured, args);
        return result == null ? value : Operators.convert(value, result);
      } catch (Throwable thrown) {
        throw Closure.<RuntimeException>unchecked(thrown);
      }
    }

    /** The JVM itself does not check exceptions. */
    @SuppressWarnings("unchecked")
    private static <T extends Throwable> T unchecked(Throwable thrown) throws T {
      throw (T) thrown;
    }

    private Object writeReplace() {
      return Lambdas.serialForm(program, captured);
    }
  }
}
