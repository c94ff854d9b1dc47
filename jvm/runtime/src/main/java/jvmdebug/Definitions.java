package jvmdebug;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandles.Lookup;
import java.security.ProtectionDomain;

/** Puts classes into the JVM. */
final class Definitions {

  private Definitions() {}

  /** In the package of {@code neighbor}, so with its access. The class stays for as long as that loader does. */
  static Class<?> beside(Class<?> neighbor, byte[] classFile) throws Throwable {
    Lookup trusted = Members.lookup;
    try {
      return (Class<?>) trusted
        .findVirtual(Lookup.class, "defineClass", methodType(Class.class, byte[].class))
        .invokeExact(Members.lookupIn(neighbor), classFile);
    } catch (NoSuchMethodException onJava8) {
      Class<?> unsafe = Class.forName("sun.misc.Unsafe");
      Class<?>[] rest = { byte[].class, int.class, int.class, ClassLoader.class, ProtectionDomain.class };
      return (Class<?>) trusted
        .findVirtual(unsafe, "defineClass", methodType(Class.class, String.class, rest))
        .invokeWithArguments(
          trusted.findStaticGetter(unsafe, "theUnsafe", unsafe).invoke(),
          null,
          classFile,
          0,
          classFile.length,
          neighbor.getClassLoader(),
          neighbor.getProtectionDomain()
        );
    }
  }

  /** In a loader of its own, so that it is unloaded with its last instance. It sees what {@code others} see. */
  static Class<?> alone(byte[] classFile, Class<?>... others) {
    return new Loader(others).define(classFile);
  }

  private static final class Loader extends ClassLoader {

    private final Class<?>[] others;

    Loader(Class<?>[] others) {
      super(Definitions.class.getClassLoader());
      this.others = others;
    }

    Class<?> define(byte[] classFile) {
      return defineClass(null, classFile, 0, classFile.length);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      for (Class<?> other : others) {
        try {
          return Class.forName(name, false, other.getClassLoader());
        } catch (ClassNotFoundException elsewhere) {
          // The next one may see it.
        }
      }
      throw new ClassNotFoundException(name);
    }
  }
}
