<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>jvm-debug</groupId>
  <artifactId>jvm</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <description>The code that runs in other JVMs. It is shipped in dist/, and never published by itself.</description>

  <modules>
    <module>runtime</module>
    <module>edits</module>
    <module>agent</module>
    <module>async</module>
    <module>history</module>
    <module>compiler</module>
    <module>maven</module>
    <module>gradle</module>
    <module>test-runner</module>
    <module>recordings</module>
    <module>terminal</module>
  </modules>

  <properties>
    <maven.compiler.release>8</maven.compiler.release>
    <maven.compiler.testRelease>17</maven.compiler.testRelease>
    <asm.version>9.9.1</asm.version>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <!-- The same sources give the same jars, so webpack leaves alone those that a JVM may have open. -->
    <project.build.outputTimestamp>2000-01-01T00:00:00Z</project.build.outputTimestamp>
    <!-- `npm run build` sets both to a folder of its own, so that builds can run at once. -->
    <jvmdebug.work>${maven.multiModuleProjectDirectory}/target</jvmdebug.work>
    <jvmdebug.shipped>${project.build.directory}</jvmdebug.shipped>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <version>5.14.4</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <directory>${jvmdebug.work}/${project.artifactId}</directory>
    <finalName>${project.artifactId}</finalName>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.3.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.14.1</version>
          <configuration>
            <proc>none</proc>
            <compilerArgs>
              <!-- Newer JDKs call release 8 obsolete. -->
              <arg>-Xlint:all,-options</arg>
            </compilerArgs>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.5.6</version>
          <configuration>
            <failIfNoTests>true</failIfNoTests>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.4.2</version>
          <configuration>
            <outputDirectory>${jvmdebug.shipped}</outputDirectory>
            <archive>
              <addMavenDescriptor>false</addMavenDescriptor>
            </archive>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>

  <profiles>
    <profile>
      <id>lint</id>
      <properties>
        <!-- Not in every build, where a new JDK's new warning would stop an installation. -->
        <maven.compiler.failOnWarning>true</maven.compiler.failOnWarning>
        <jvmdebug.work>${maven.multiModuleProjectDirectory}/target/lint</jvmdebug.work>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-checkstyle-plugin</artifactId>
            <version>3.6.0</version>
            <dependencies>
              <dependency>
                <groupId>com.puppycrawl.tools</groupId>
                <artifactId>checkstyle</artifactId>
                <version>12.3.1</version>
              </dependency>
            </dependencies>
            <configuration>
              <configLocation>${maven.multiModuleProjectDirectory}/lint/checkstyle.xml</configLocation>
              <includeTestSourceDirectory>true</includeTestSourceDirectory>
            </configuration>
            <executions>
              <execution>
                <phase>validate</phase>
                <goals>
                  <goal>check</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
