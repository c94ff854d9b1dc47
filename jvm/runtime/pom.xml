<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>jvm-debug</groupId>
    <artifactId>jvm</artifactId>
    <version>0</version>
  </parent>
  <artifactId>runtime</artifactId>
  <description>Runs in the debugged JVM: calls whose results stay alive, and the evaluator's lambdas.</description>

  <properties>
    <!-- The classes cross the debug link byte by byte, and their frames are never shown. -->
    <maven.compiler.debuglevel>none</maven.compiler.debuglevel>
    <!-- The tests take the JDK's own lookup, as the debugger does over JDWP. -->
    <argLine>--add-opens java.base/java.lang.invoke=ALL-UNNAMED</argLine>
  </properties>
</project>
