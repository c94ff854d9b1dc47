package jvmdebug.agent;

import static java.lang.invoke.MethodType.methodType;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import jvmdebug.Addition;

/** Gets an {@link Instrumentation} in a JVM that was started with no agent of ours, by a way that prints no warning. */
final class JavaAgent {

  static final Addition LOADER = (Addition) JavaAgent.class.getClassLoader();
  /** Not a class literal, which would be this loader's copy. */
  private static final String ENTRY = "jvmdebug.agent.Entry";
  private static final String MANIFEST =
    "Manifest-Version: 1.0\nAgent-Class: " +
    ENTRY +
    "\nLauncher-Agent-Class: " +
    ENTRY +
    "\nCan-Redefine-Classes: true\nCan-Retransform-Classes: true\n";

  private final Class<?> entry;

  JavaAgent(boolean hasModules) throws Throwable {
    if (hasModules) loadModule();
    ClassLoader system = ClassLoader.getSystemClassLoader();
    // Asking the loader would have it open every jar on the class path.
    Class<?> known = (Class<?>) LOADER.trustedLookup()
      .findVirtual(ClassLoader.class, "findLoadedClass", methodType(Class.class, String.class))
      .invoke(system, ENTRY);
    entry = known != null ? known : define(system);
    if (field("instrumentation") != null) return;
    File jar = writeJar();
    try {
      if (hasModules) loadFromWithin(jar);
      else loadFromWithout(jar);
    } finally {
      if (!jar.delete()) jar.deleteOnExit();
    }
    if (field("instrumentation") == null) throw new IllegalStateException("The JVM did not start the agent.");
  }

  Instrumentation instrumentation() throws ReflectiveOperationException {
    return (Instrumentation) field("instrumentation");
  }

  @SuppressWarnings("unchecked")
  Map<Class<?>, Object[]> rewritten() throws ReflectiveOperationException {
    return (Map<Class<?>, Object[]>) field("REWRITTEN");
  }

  private Object field(String name) throws ReflectiveOperationException {
    Field field = entry.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(null);
  }

  private static Class<?> define(ClassLoader system) throws Throwable {
    byte[] classFile = LOADER.classFile(ENTRY);
    return (Class<?>) LOADER.trustedLookup()
      .findVirtual(
        ClassLoader.class,
        "defineClass",
        methodType(Class.class, String.class, byte[].class, int.class, int.class)
      )
      .invoke(system, ENTRY, classFile, 0, classFile.length);
  }

  /** The JVM reads an agent's manifest only from a file. */
  private static File writeJar() throws IOException {
    // Not createTempFile, which would fix the JVM's security settings before the program has made its own.
    File jar = new File(System.getProperty("java.io.tmpdir"), "jvm-debug-" + System.nanoTime() + ".jar");
    if (!jar.createNewFile()) throw new IOException(jar + " exists already.");
    try (ZipOutputStream zip = new ZipOutputStream(new FileOutputStream(jar))) {
      zip.putNextEntry(new ZipEntry("META-INF/MANIFEST.MF"));
      zip.write(MANIFEST.getBytes(StandardCharsets.US_ASCII));
      zip.putNextEntry(new ZipEntry(ENTRY.replace('.', '/').concat(".class")));
      zip.write(LOADER.classFile(ENTRY));
    } catch (IOException full) {
      jar.delete();
      throw full;
    }
    return jar;
  }

  /** A program on the module path has only the modules that it requires. */
  private static void loadModule() throws Throwable {
    Object module = call("jdk.internal.module.Modules", "loadModule", "java.instrument");
    // One that is added later lacks the right to load its library, and newer releases would print a warning.
    for (Method method : module.getClass().getDeclaredMethods()) {
      if (!method.getName().equals("implAddEnableNativeAccess") || method.getParameterCount() > 0) continue;
      LOADER.trustedLookup().unreflect(method).invoke(module);
    }
  }

  /** As the launcher does for a jar with a Launcher-Agent-Class. */
  private static void loadFromWithin(File jar) throws Throwable {
    call("sun.instrument.InstrumentationImpl", "loadAgent", jar.getPath());
  }

  private static Object call(String className, String method, String argument) throws Throwable {
    return LOADER.trustedLookup()
      .unreflect(Class.forName(className).getDeclaredMethod(method, String.class))
      .invoke(argument);
  }

  /** The library for attaching can be had by only one class loader, and the program may want it, as Mockito does. */
  private static void loadFromWithout(File jar) throws IOException, InterruptedException {
    File home = new File(System.getProperty("java.home"));
    File tools = new File(home.getParentFile(), "lib/tools.jar");
    if (!tools.isFile()) throw new IllegalStateException("Java 8 takes an agent only if it is a JDK.");
    String pid = ManagementFactory.getRuntimeMXBean().getName().split("@")[0];
    String java = new File(home, "bin/java").getPath();
    String classPath = jar + File.pathSeparator + tools;
    // It would wait five seconds for the counters of a JVM that is held at its start.
    String impatient = "-Dsun.jvmstat.perdata.syncWaitMs=0";
    ProcessBuilder builder = new ProcessBuilder(
      java,
      "-Xmx32m",
      impatient,
      "-cp",
      classPath,
      ENTRY,
      pid,
      jar.getPath()
    );
    // They may name the debug agent, with its port.
    builder.environment().remove("JAVA_TOOL_OPTIONS");
    builder.environment().remove("_JAVA_OPTIONS");
    Process process = builder.start();
    process.waitFor();
    process.destroy();
  }
}
