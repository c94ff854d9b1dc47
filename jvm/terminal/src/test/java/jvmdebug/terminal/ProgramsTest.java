package jvmdebug.terminal;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProgramsTest {

  @ParameterizedTest
  @ValueSource(
    strings = {
      "javafx.Demo",
      "sunrise.Main",
      "JavaProbeDemo",
      "shop.Main org.gradle.launcher.GradleMain",
      "jdk.compiler/com.sun.tools.javac.launcher.SourceLauncher Hello.java",
      "worker.org.gradle.process.internal.worker.GradleWorkerMain 'Gradle Test Executor 3'",
      "org.apache.maven.surefire.booter.ForkedBooter target/surefire",
      "org.apache.tools.ant.taskdefs.optional.junit.JUnitTestRunner shop.CartTest",
      "org.codehaus.groovy.tools.GroovyStarter --main groovy.ui.GroovyMain basket.groovy",
      "org.jetbrains.kotlin.runner.Main MainKt",
      "sbt.ForkMain 4711",
    }
  )
  void debugs(String command) {
    assertTrue(Programs.isProgram(command));
  }

  @ParameterizedTest
  @ValueSource(
    strings = {
      "jdk.compiler/com.sun.tools.javac.Main Hello.java",
      "com.sun.tools.javac.Main",
      "java.base/sun.security.tools.keytool.Main -list",
      "JavaProbe",
      "worker.org.gradle.process.internal.worker.GradleWorkerMain 'Gradle Worker Daemon 1'",
      "org.gradle.launcher.daemon.bootstrap.GradleDaemon 9.1",
      "org.jetbrains.kotlin.daemon.KotlinCompileDaemon --daemon-autoshutdownIdleSeconds=7200",
      "org.codehaus.groovy.tools.GroovyStarter --main org.codehaus.groovy.tools.FileSystemCompiler",
      "jvmdebug.compiler.Main",
    }
  )
  void leavesAlone(String command) {
    assertFalse(Programs.isProgram(command));
  }
}
