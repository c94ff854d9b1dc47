<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>jvm-debug</groupId>
    <artifactId>jvm</artifactId>
    <version>0</version>
  </parent>
  <artifactId>compiler</artifactId>
  <description>Runs in a JVM of its own, and keeps javac warm between compilations.</description>

  <dependencies>
    <dependency>
      <groupId>jvm-debug</groupId>
      <artifactId>edits</artifactId>
      <version>0</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <outputDirectory>${project.build.directory}</outputDirectory>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${jvmdebug.shipped}/compiler.jar</outputFile>
              <minimizeJar>true</minimizeJar>
              <!-- An annotation processor may bring an ASM of its own. -->
              <relocations>
                <relocation>
                  <pattern>org.objectweb.asm</pattern>
                  <shadedPattern>jvmdebug.edits.asm</shadedPattern>
                </relocation>
              </relocations>
              <filters>
                <filter>
                  <!-- Its templates are read as resources. -->
                  <artifact>jvm-debug:edits</artifact>
                  <includes>
                    <include>jvmdebug/**</include>
                  </includes>
                </filter>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>module-info.class</exclude>
                    <exclude>META-INF/**</exclude>
                  </excludes>
                </filter>
              </filters>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
