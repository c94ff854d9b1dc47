package jvmdebug.agent;

import static java.lang.invoke.MethodType.methodType;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles.Lookup;
import java.security.ProtectionDomain;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import jvmdebug.NoRoom;
import org.objectweb.asm.ClassReader;

/** Brings jvm/async into a JVM that was started without it. Adding a jar to the boot class path would print a warning. */
public final class AsyncStacks {

  private static final String AGENT = "java.jvmdebug.Agent";

  private AsyncStacks() {}

  /** {@code jar} is in Base64. Gives what ends the recording. */
  public static Runnable start(String jar, boolean hasModules, boolean isLate) throws Throwable {
    NoRoom.check();
    Instrumentation instrumentation = new JavaAgent(hasModules).instrumentation();
    String build = Integer.toHexString(jar.hashCode());
    Class<?> agent = defined(AGENT);
    if (agent == null) {
      Map<String, byte[]> classFiles = classFilesIn(jar);
      MethodHandle define = definer(hasModules);
      while (!classFiles.isEmpty()) define(classFiles.keySet().iterator().next(), classFiles, define);
      agent = defined(AGENT);
      agent.getField("build").set(null, build);
    }
    // Null if the JVM was launched with it. The debugger then finds out whether it can read the records.
    Object existing = agent.getField("build").get(null);
    if (existing != null && !existing.equals(build)) {
      throw new IllegalStateException("Another version of the debugger has recorded in this JVM. Restart the JVM.");
    }
    return (Runnable) JavaAgent.LOADER.trustedLookup()
      .findStatic(agent, "start", methodType(Runnable.class, Instrumentation.class, boolean.class))
      .invoke(instrumentation, isLate);
  }

  private static Class<?> defined(String name) {
    try {
      return Class.forName(name, false, null);
    } catch (ClassNotFoundException notYet) {
      return null;
    }
  }

  /** Its superclass first. None of the jar's classes has an interface of the jar's. */
  private static void define(String name, Map<String, byte[]> waiting, MethodHandle define) throws Throwable {
    byte[] classFile = waiting.remove(name);
    if (classFile == null) return;
    define(new ClassReader(classFile).getSuperName() + ".class", waiting, define);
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
