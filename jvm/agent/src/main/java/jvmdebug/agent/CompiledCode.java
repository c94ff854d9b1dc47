package jvmdebug.agent;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.util.Base64;

/** Loads one class with a static method. It keeps its constants in static final fields, which the JVM's compiler trusts. */
public final class CompiledCode extends ClassLoader {

  static final String RUN = "run";

  private final Object[] constants;

  private CompiledCode(Object[] constants) {
    super(CompiledCode.class.getClassLoader());
    this.constants = constants;
  }

  /** For the class's initializer. */
  public static Object constant(Class<?> asking, int number) {
    return ((CompiledCode) asking.getClassLoader()).constants[number];
  }

  /** {@code text} is the class file in Base64, then a line for each of the {@code constants} that says how to link it. */
  static MethodHandle link(String text, Object[] constants, Class<?> home, String descriptor) throws Throwable {
    String[] lines = text.split("\n");
    for (int at = 0; at < constants.length; at++) {
      constants[at] = JavaAgent.LOADER.link(lines[at + 1], constants[at], home);
    }
    return load(Base64.getDecoder().decode(lines[0]), constants, descriptor);
  }

  static MethodHandle load(byte[] classFile, Object[] constants, String descriptor) throws Throwable {
    CompiledCode loader = new CompiledCode(constants);
    Class<?> type = Class.forName(loader.defineClass(null, classFile, 0, classFile.length).getName(), true, loader);
    return JavaAgent.LOADER.trustedLookup().findStatic(
      type,
      RUN,
      MethodType.fromMethodDescriptorString(descriptor, null)
    );
  }
}
