package jvmdebug.terminal;

import java.io.File;
import java.io.IOException;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** Tells the user's programs from the tools that build and serve them. */
final class Programs {

  private static final String PROGRAM = "program";
  private static final String TOOL = "tool";

  /**
   * The first row that fits decides, and a JVM that none fits is a program. A row has its verdict, the start of the main
   * class, and perhaps a text that the arguments must hold. A space ends the name of the main class.
   */
  private static final String[][] RULES = {
    // The JDK. Its launcher of source files also runs a part of Maven 4's start script.
    { TOOL, "jdk.compiler/com.sun.tools.javac.launcher.", "JvmConfigParser.java" },
    { PROGRAM, "jdk.compiler/com.sun.tools.javac.launcher." },
    { TOOL, "jdk." },
    { TOOL, "java." },
    { TOOL, "sun." },
    { TOOL, "com.sun.tools." },
    // Maven, its wrapper and mvnd
    { TOOL, "org.codehaus.plexus.classworlds.launcher." },
    { TOOL, "org.codehaus.classworlds." },
    { TOOL, "org.apache.maven.wrapper." },
    { TOOL, "org.apache.maven.cli" },
    { TOOL, "MavenWrapperDownloader " },
    { TOOL, "org.mvndaemon." },
    // Gradle's client, wrapper, daemon and workers, and its question to each JDK
    { PROGRAM, "worker.org.gradle.", "Gradle Test Executor" },
    { TOOL, "worker.org.gradle." },
    { TOOL, "org.gradle.launcher." },
    { TOOL, "org.gradle.wrapper." },
    { TOOL, "JavaProbe " },
    // Other build tools
    { TOOL, "org.apache.tools.ant.launch." },
    { TOOL, "org.apache.tools.ant.Main " },
    { TOOL, "xsbt.boot." },
    { TOOL, "bloop." },
    { TOOL, "coursier." },
    { TOOL, "mill.launcher." },
    { TOOL, "mill.daemon." },
    { TOOL, "mill.runner." },
    { TOOL, "dev.jbang.Main " },
    { TOOL, "com.google.devtools.build." },
    // Compilers
    { TOOL, "org.jetbrains.kotlin.preloading." },
    { TOOL, "org.jetbrains.kotlin.cli." },
    { TOOL, "org.jetbrains.kotlin.daemon." },
    { TOOL, "org.codehaus.groovy.tools.", "FileSystemCompiler" },
    { TOOL, "scala.tools.nsc.Main " },
    { TOOL, "dotty.tools.dotc." },
    { TOOL, "dotty.tools.MainGenericCompiler " },
    { TOOL, "org.eclipse.jdt.internal.compiler." },
    // Language servers and IDEs
    { TOOL, "org.eclipse.equinox.launcher." },
    { TOOL, "org.eclipse.lemminx." },
    { TOOL, "org.javacs." },
    { TOOL, "scala.meta.metals." },
    { TOOL, "net.prominic.groovyls." },
    { TOOL, "org.springframework.ide." },
    { TOOL, "com.intellij.idea." },
    // The debugger's own
    { TOOL, "jvmdebug." },
  };

  private Programs() {}

  /** The main class or jar, and the arguments, joined by spaces. It is empty for {@code java -version}. */
  static String command() {
    return System.getProperty("sun.java.command", "");
  }

  /** Empty unless the JVM was started with -jar. */
  static String jar() {
    // Java 8 has added this agent's jar to the class path.
    String path = System.getProperty("java.class.path", "").concat(File.pathSeparator);
    String first = path.substring(0, path.indexOf(File.pathSeparatorChar));
    return command().concat(" ").startsWith(first.concat(" ")) && new File(first).isFile() ? first : "";
  }

  static boolean isProgram() throws IOException {
    String command = command();
    String jar = jar();
    return (
      !command.isEmpty() &&
      isProgram(jar.isEmpty() ? command : mainClassOf(jar).concat(command.substring(jar.length())))
    );
  }

  static boolean isProgram(String command) {
    String words = command.concat(" ");
    for (String[] rule : RULES) {
      if (words.startsWith(rule[1]) && (rule.length < 3 || words.contains(rule[2]))) return PROGRAM.equals(rule[0]);
    }
    return true;
  }

  private static String mainClassOf(String jar) throws IOException {
    try (JarFile file = new JarFile(jar, false)) {
      Manifest manifest = file.getManifest();
      return String.valueOf(manifest == null ? null : manifest.getMainAttributes().getValue("Main-Class"));
    }
  }
}
