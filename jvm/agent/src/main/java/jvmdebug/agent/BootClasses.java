package jvmdebug.agent;

import static java.lang.invoke.MethodType.methodType;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles.Lookup;
import java.security.ProtectionDomain;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.objectweb.asm.ClassReader;

/** Defines a jar's classes in the bootstrap loader. To add the jar to the boot class path would print a warning. */
final class BootClasses {

  private BootClasses() {}

  /** {@code jar} is in Base64. Gives its agent, a class whose field {@code build} tells versions apart. */
  static Class<?> agentOf(String jar, String name, boolean hasModules) throws Throwable {
    String build = Integer.toHexString(jar.hashCode());
    Class<?> agent = defined(name);
    if (agent == null) {
      Map<String, byte[]> classFiles = classFilesIn(jar);
      MethodHandle define = definer(hasModules);
      while (!classFiles.isEmpty()) define(classFiles.keySet().iterator().next(), classFiles, define);
      agent = defined(name);
      agent.getField("build").set(null, build);
    }
    // Null if the JVM was launched with it. The debugger then finds out whether it can read the records.
    Object existing = agent.getField("build").get(null);
    if (existing != null && !existing.equals(build)) {
      throw new IllegalStateException("Another version of the debugger has recorded in this JVM. Restart the JVM.");
    }
    return agent;
  }

  private static Class<?> defined(String name) {
    try {
      return Class.forName(name, false, null);
    } catch (ClassNotFoundException notYet) {
      return null;
    }
  }

  /** Its supertypes first. */
  private static void define(String name, Map<String, byte[]> waiting, MethodHandle define) throws Throwable {
    byte[] classFile = waiting.remove(name);
    if (classFile == null) return;
    ClassReader reader = new ClassReader(classFile);
    define(reader.getSuperName() + ".class", waiting, define);
    for (String each : reader.getInterfaces()) define(each + ".class", waiting, define);
    define.invokeWithArguments(null, classFile, 0, classFile.length, null, null);
  }

  private static MethodHandle definer(boolean hasModules) throws Throwable {
    Lookup trusted = JavaAgent.LOADER.trustedLookup();
    Class<?> unsafe = Class.forName(hasModules ? "jdk.internal.misc.Unsafe" : "sun.misc.Unsafe");
    Class<?>[] rest = { byte[].class, int.class, int.class, ClassLoader.class, ProtectionDomain.class };
    return trusted
      .findVirtual(unsafe, "defineClass", methodType(Class.class, String.class, rest))
      .bindTo(trusted.findStaticGetter(unsafe, "theUnsafe", unsafe).invoke());
  }

  private static Map<String, byte[]> classFilesIn(String jar) throws IOException {
    Map<String, byte[]> classFiles = new HashMap<>();
    byte[] buffer = new byte[1 << 14];
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(Base64.getDecoder().decode(jar)))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        for (int read = zip.read(buffer); read > 0; read = zip.read(buffer)) file.write(buffer, 0, read);
        if (entry.getName().endsWith(".class")) classFiles.put(entry.getName(), file.toByteArray());
      }
    }
    return classFiles;
  }
}
