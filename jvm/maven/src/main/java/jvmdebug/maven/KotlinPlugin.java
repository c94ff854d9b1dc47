package jvmdebug.maven;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.plugin.descriptor.PluginDescriptor;
import org.apache.maven.plugin.logging.Log;

/** Tells how to do again what Kotlin's plugin did. */
final class KotlinPlugin {

  static final ThreadLocal<org.apache.maven.plugin.Mojo> LAST_GOAL = new ThreadLocal<>();

  private KotlinPlugin() {}

  static boolean compiles(Mojo mojo) {
    return mojo.name().matches("kotlin-maven-plugin:(test-)?compile");
  }

  /** The plugin's extensions run kapt in every build. It leaves no stubs where it has found no processor. */
  static boolean isIdleKapt(Mojo mojo) throws IOException {
    if (!mojo.name().matches("kotlin-maven-plugin:(test-)?kapt")) return false;
    if (mojo.parameter("annotationProcessorPaths") != null) return false;
    String set = mojo.name().endsWith("test-kapt") ? "test" : "compile";
    Path stubs = Paths.get(mojo.property("build.directory"), "kaptStubs", set);
    if (!Files.isDirectory(stubs)) return true;
    try (Stream<Path> files = Files.walk(stubs)) {
      return files.noneMatch(Files::isRegularFile);
    }
  }

  /** False for a version of the plugin that does not give its arguments away. */
  static boolean describe(Mojo mojo, String set, Report report) {
    for (String folder : mojo.list("sourceDirs")) {
      report.add(set + ".source", mojo.project.getBasedir().toPath().resolve(folder).normalize());
    }
    PluginDescriptor plugin = mojo.execution.getMojoDescriptor().getPluginDescriptor();
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(plugin.getClassRealm());
    try {
      Object arguments = argumentsOf(LAST_GOAL.get(), plugin.getClassRealm());
      List<String> earlier = report.valuesOf(set + ".kotlin.argument");
      if (!earlier.isEmpty()) {
        if (!earlier.equals(arguments)) report.add(set + ".kotlin.beyond", mojo.name() + " runs more than once");
        return true;
      }
      report.add(set + ".kotlin.argument", arguments);
    } catch (ReflectiveOperationException | LinkageError unknownVersion) {
      return false;
    } finally {
      thread.setContextClassLoader(before);
    }
    for (Artifact each : plugin.getArtifacts()) report.add(set + ".kotlin.compiler", each.getFile());
    report.add(set + ".kotlin.classes", Compilations.outputOf(mojo, set));
    report.add(set + ".kotlin.friend", Compilations.outputOf(mojo, "main"));
    // It then copies from a folder of its own only what it has compiled, and would leave our class files in place.
    if (mojo.isOn("myIncremental")) report.add(set + ".beyond", mojo.name() + " is incremental");
    return true;
  }

  /** A compiler plugin's options come from its own code, so only the goal that has run can tell them. */
  private static Object argumentsOf(org.apache.maven.plugin.Mojo goal, ClassLoader realm)
    throws ReflectiveOperationException {
    if (goal == null) throw new InstantiationException();
    goal.setLog(silentLog());
    Object arguments = call(goal, "createCompilerArguments");
    call(goal, "configureCompilerArguments", arguments, call(goal, "createCompiler"), new ArrayList<File>());
    Class<?> type = realm.loadClass("org.jetbrains.kotlin.cli.common.arguments.CommonToolArguments");
    Class<?> writer = realm.loadClass("org.jetbrains.kotlin.compilerRunner.ArgumentUtils");
    return writer.getMethod("convertArgumentsToStringList", type).invoke(null, arguments);
  }

  private static Log silentLog() {
    Class<?>[] types = { Log.class };
    return (Log) Proxy.newProxyInstance(Log.class.getClassLoader(), types, (log, method, values) ->
      method.getReturnType() == boolean.class ? false : null
    );
  }

  private static Object call(Object target, String name, Object... values) throws ReflectiveOperationException {
    for (Class<?> type = target.getClass(); type != null; type = type.getSuperclass()) {
      for (Method method : type.getDeclaredMethods()) {
        if (!method.getName().equals(name) || method.getParameterCount() != values.length) continue;
        method.setAccessible(true);
        return method.invoke(target, values);
      }
    }
    throw new NoSuchMethodException(name);
  }
}
