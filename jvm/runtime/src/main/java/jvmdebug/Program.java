package jvmdebug;

import java.lang.invoke.MethodHandle;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Base64;

/** The compiled body of one lambda. Its code names no class of the program's: it finds them all among the constants. */
public abstract class Program {

  protected Object[] constants;
  private Class<?>[] interfaces;
  private int parameterCount;

  protected abstract Object run(Object[] captured, Object[] args) throws Throwable;

  /** {@code text} is the class file in Base64, then a line for each of the {@code constants} that says how to link it. */
  public static Program load(String text, Object[] constants, Class<?> home, int interfaceCount, int parameterCount)
    throws ReflectiveOperationException {
    String[] lines = text.split("\n");
    for (int at = 0; at < constants.length; at++) constants[at] = link(
      lines[at + 1].split(";", 3),
      constants[at],
      home
    );
    Program program = (Program) new Loader()
      .define(Base64.getDecoder().decode(lines[0]))
      .getConstructor()
      .newInstance();
    program.constants = constants;
    program.interfaces = Arrays.copyOf(constants, interfaceCount, Class[].class);
    program.parameterCount = parameterCount;
    return program;
  }

  private static Object link(String[] link, Object given, Class<?> home) throws ReflectiveOperationException {
    if (link[0].equals("itself")) return given;
    if (link[0].equals("late")) return new Late();
    if (link[0].equals("type")) return Members.typeOf(link[2], (Class<?>) given).returnType();
    MethodHandle handle = Members.find(link[0], (Class<?>) given, link[1], link[2], home).asFixedArity();
    return handle.asType(handle.type().erase());
  }

  /** With no interface, the closure itself: a late call gives it the one that its method takes. */
  public final Object closure(Object[] captured) {
    Closure closure = new Closure(this, captured);
    return interfaces.length == 0 ? closure : closure.as(interfaces);
  }

  /** One for each program, so that it is unloaded with its last closure. */
  private static final class Loader extends ClassLoader {

    Loader() {
      super(Program.class.getClassLoader());
    }

    Class<?> define(byte[] bytes) {
      return defineClass(null, bytes, 0, bytes.length);
    }
  }

  static final class Closure implements InvocationHandler {

    private final Program program;
    private final Object[] captured;

    Closure(Program program, Object[] captured) {
      this.program = program;
      this.captured = captured;
    }

    Object as(Class<?>... types) {
      ClassLoader loader = null;
      for (Class<?> type : types) if (loader == null) loader = type.getClassLoader();
      return Proxy.newProxyInstance(loader, types, this);
    }

    boolean suits(Class<?> type) {
      int functions = 0;
      for (Method method : type.getMethods()) {
        if (!Modifier.isAbstract(method.getModifiers()) || method.getName().equals("equals")) continue;
        if (method.getParameterCount() != program.parameterCount) return false;
        functions++;
      }
      return type.isInterface() && functions > 0;
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] args) throws Throwable {
      Class<?> owner = method.getDeclaringClass();
      if (method.isDefault()) {
        return Members.lookup.unreflectSpecial(method, owner).asFixedArity().bindTo(proxy).invokeWithArguments(args);
      }
      if (owner != Object.class) {
        Object result = program.run(captured, args);
        return program.interfaces.length == 0 ? Operators.convert(result, method.getReturnType()) : result;
      }
      if (method.getName().equals("equals")) return proxy == args[0];
      return method.getName().equals("hashCode") ? (Object) System.identityHashCode(proxy) : "lambda from the debugger";
    }
  }
}
