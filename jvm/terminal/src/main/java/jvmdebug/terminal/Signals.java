package jvmdebug.terminal;

import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Takes over the signals that would shut this JVM down. Java has only internal classes for that. */
final class Signals implements InvocationHandler {

  interface Listener {
    void signalled(String name, int number);
  }

  private static final String[] NAMES = { "HUP", "INT", "TERM" };

  private final Listener listener;
  private final Map<Object, Object> earlierHandlers = new HashMap<>();
  private Class<?> signalType;
  private Method handle;

  Signals(Instrumentation instrumentation, Listener listener) {
    this.listener = listener;
    try {
      Class<?> handlerType = findTypes(instrumentation);
      handle = signalType.getMethod("handle", signalType, handlerType);
      Object handler = Proxy.newProxyInstance(Signals.class.getClassLoader(), new Class<?>[] { handlerType }, this);
      for (String name : NAMES) take(name, handler);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unknownJvm) {
      // A signal then ends this JVM, and the relay ends the child.
    }
  }

  /** Whether a JVM has this exit code after one of these signals, or after the debugger's Stop. */
  static boolean isCodeOfOne(int exitCode) {
    return exitCode == 129 || exitCode == 130 || exitCode == 143;
  }

  void giveBack() {
    try {
      for (Map.Entry<Object, Object> each : earlierHandlers.entrySet()) {
        handle.invoke(null, each.getKey(), each.getValue());
      }
    } catch (ReflectiveOperationException refused) {
      // The listener ends the JVM as the earlier handler would.
    }
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] args) throws ReflectiveOperationException {
    if (method.getDeclaringClass() == Object.class) return method.invoke(this, args);
    String name = (String) signalType.getMethod("getName").invoke(args[0]);
    listener.signalled(name, (Integer) signalType.getMethod("getNumber").invoke(args[0]));
    return null;
  }

  private void take(String name, Object handler) {
    try {
      Object signal = signalType.getConstructor(String.class).newInstance(name);
      earlierHandlers.put(signal, handle.invoke(null, signal, handler));
    } catch (ReflectiveOperationException refused) {
      // Windows has no SIGHUP, and -Xrs leaves all of them to the system.
    }
  }

  /** Gives the type of handlers. A modular program may lack jdk.unsupported. */
  private Class<?> findTypes(Instrumentation instrumentation) throws ReflectiveOperationException {
    try {
      signalType = Class.forName("sun.misc.Signal");
      return Class.forName("sun.misc.SignalHandler");
    } catch (ClassNotFoundException missing) {
      Method getModule = Class.class.getMethod("getModule");
      Object exports = Collections.singletonMap(
        "jdk.internal.misc",
        Collections.singleton(getModule.invoke(Signals.class))
      );
      Object none = Collections.emptySet();
      Object nothing = Collections.emptyMap();
      Instrumentation.class
        .getMethod("redefineModule", getModule.getReturnType(), Set.class, Map.class, Map.class, Set.class, Map.class)
        .invoke(instrumentation, getModule.invoke(Object.class), none, exports, nothing, none, nothing);
      signalType = Class.forName("jdk.internal.misc.Signal");
      return Class.forName("jdk.internal.misc.Signal$Handler");
    }
  }
}
