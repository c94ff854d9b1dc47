// The build files of test/fixtures/kotlinBuild. Each tool runs the compiler in its own process, so no daemon of Kotlin's stays.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { ROOT } from '../../support/files';
import { QUICK_START } from '../../support/session';
import { dependency, JDK, plugin, rootPom, withRecentGradle } from './builds';
import { KOTLIN_VERSION } from './languages';

const JUNIT = 'org.junit.jupiter:junit-jupiter:5.14.4';
const kotlin = (name) => `org.jetbrains.kotlin:kotlin-${name}:${KOTLIN_VERSION}`;

function maven() {
  const execution = (goal, phase, ...folders) => `<execution>
    <id>${goal}</id><phase>${phase}</phase><goals><goal>${goal}</goal></goals>
    <configuration><sourceDirs>${folders.map((each) => `<sourceDir>src/${each}</sourceDir>`).join('')}</sourceDirs></configuration>
  </execution>`;
  // It has kapt with no processor, as the plugin's extensions give it.
  const compiler = plugin(
    kotlin('maven-plugin'),
    `<executions>
      ${execution('kapt', 'process-sources', 'main/kotlin')}
      ${execution('compile', 'process-resources', 'main/kotlin', 'main/java')}
      ${execution('test-compile', 'process-test-resources', 'test/kotlin')}
    </executions>
    <configuration>
      <jvmTarget>17</jvmTarget>
      <useDaemon>false</useDaemon>
      <compilerPlugins><plugin>all-open</plugin></compilerPlugins>
      <pluginOptions><option>all-open:annotation=bakery.Opened</option></pluginOptions>
    </configuration>
    <dependencies>${dependency(kotlin('maven-allopen'))}</dependencies>`,
  );
  const libraries = [
    dependency(kotlin('stdlib')),
    dependency(JUNIT, 'test'),
    dependency(kotlin('test-junit5'), 'test'),
  ];
  const pom = rootPom('bakery', `<dependencies>${libraries.join('')}</dependencies>`, compiler);
  return { files: { 'pom.xml': pom }, adapterEnv: {}, stop() {} };
}

function gradle() {
  // A registry of its own, so that stopping these daemons stops no others.
  const registry = path.join(ROOT, '.test-cache', 'gradle-daemons-kotlin');
  const GRADLE_OPTS = [`-Dorg.gradle.daemon.registry.base=${registry}`, ...QUICK_START].join(' ');
  const adapterEnv = { ...withRecentGradle(), GRADLE_OPTS };
  const files = {
    'gradle.properties': `kotlin.compiler.execution.strategy=in-process\norg.gradle.jvmargs=-Xmx1g ${QUICK_START.join(' ')}`,
    'settings.gradle': "pluginManagement { repositories { mavenCentral() } }\nrootProject.name = 'the-bakery'",
    'build.gradle': `plugins {
        id 'org.jetbrains.kotlin.jvm' version '${KOTLIN_VERSION}'
        id 'org.jetbrains.kotlin.plugin.allopen' version '${KOTLIN_VERSION}'
      }
      repositories { mavenCentral() }
      dependencies { testImplementation '${kotlin('test-junit5')}', '${JUNIT}' }
      allOpen { annotation 'bakery.Opened' }
      kotlin { compilerOptions { allWarningsAsErrors = true } }
      test { useJUnitPlatform() }`,
  };
  const env = { ...process.env, ...adapterEnv, JAVA_HOME: JDK.home };
  return { files, adapterEnv, stop: () => void execFileSync('gradle', ['--stop'], { env }) };
}

export const KOTLIN_BUILDS = { maven, gradle };
