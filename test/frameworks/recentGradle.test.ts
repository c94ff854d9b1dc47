// What Debian's Gradle is too old for.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { edit, folderWith } from '../support/files';
import { NEWEST } from '../support/jdks';
import { QUICK_START } from '../support/session';
import { buildsOf, JDK, launchIn, LOMBOK, refusedIn, SHOP_SOURCES, withRecentGradle } from './support/builds';

/** The library is a build of its own, and `constants` is needed only to compile. */
function shop() {
  const cwd = folderWith({
    'settings.gradle.kts': 'include("app", "constants", "other")\nincludeBuild("lib")',
    'gradle.properties': [
      'org.gradle.configuration-cache=true',
      'org.gradle.parallel=true',
      `org.gradle.jvmargs=${QUICK_START.join(' ')}`,
      `org.gradle.java.installations.paths=${NEWEST.home}`,
    ].join('\n'),
    'gradle/libs.versions.toml': '[libraries]\njunit = "junit:junit:4.13.2"',
    'app/build.gradle.kts': `plugins { application }
      repositories { mavenCentral() }
      java.toolchain.languageVersion = JavaLanguageVersion.of(${NEWEST.version})
      application.mainClass = "app.Main"
      dependencies {
        implementation("shop:lib")
        compileOnly(project(":constants"))
        testImplementation(libs.junit)
      }`,
    'app/src/main/java/app/Tool.java': `package app;
      public class Tool {
        public static void main(String[] args) {
          System.out.println(constants.Rates.TAX + " " + new lib.Item("tea").label());
        }
      }`,
    'constants/build.gradle': "plugins { id 'java' }",
    'constants/src/main/java/constants/Rates.java': 'package constants; public interface Rates { int TAX = 7; }',
    'other/build.gradle': `plugins { id 'java' }
      repositories { mavenCentral() }
      dependencies { testImplementation libs.junit }`,
    'other/src/test/java/other/OtherTest.java':
      'package other; public class OtherTest { @org.junit.Test public void passes() {} }',
    'lib/settings.gradle': '',
    'lib/build.gradle': `plugins { id 'java-library' }
      group = 'shop'
      repositories { mavenCentral() }
      dependencies { compileOnly '${LOMBOK}'; annotationProcessor '${LOMBOK}' }`,
    ...SHOP_SOURCES,
  });
  const at = (name) => path.join(cwd, name);
  return { cwd, at, main: at('app/src/main/java/app/Main.java'), item: at('lib/src/main/java/lib/Item.java') };
}

describe('a recent Gradle', function () {
  this.timeout(300_000);
  let adapterEnv;
  before(() => {
    // A registry of its own, so that stopping these daemons stops no others.
    const options = [`-Dorg.gradle.daemon.registry.base=${folderWith()}`, ...QUICK_START].join(' ');
    adapterEnv = { ...withRecentGradle(), GRADLE_OPTS: options };
  });
  afterEach(() => {
    if (adapterEnv) execFileSync('gradle', ['--stop'], { env: { ...process.env, ...adapterEnv, JAVA_HOME: JDK.home } });
  });

  it("runs the build's main class on its toolchain, and sees edits in every module that went into it", async () => {
    const { cwd, at, main, item } = shop();
    const options = { adapterEnv: { ...adapterEnv, JAVA_HOME: JDK.home }, javaExec: undefined };
    const session = await launchIn(cwd, { ...options, file: main, breakAt: 'again' });
    await session.expectStop('again', { greeting: '"hello"', hasJunit: 'false' });
    assert.equal(await session.valueOf('Runtime.version().feature()'), `${NEWEST.version}`);
    edit(item, '"old "', '"new "');
    assert.deepEqual((await session.request('redefineClasses')).changedClasses, ['lib.Item']);
    await session.continue();
    await session.expectExit();
    assert.equal(session.output(), 'old tea\nnew tea\n');

    const tool = async () => {
      const run = await launchIn(cwd, { ...options, mainClass: 'app.Tool' });
      await run.expectExit();
      return [run.output(), buildsOf(run).length];
    };
    assert.deepEqual(await tool(), ['7 new tea\n', 1]);
    assert.deepEqual(await tool(), ['7 new tea\n', 0]);
    edit(at('constants/src/main/java/constants/Rates.java'), '7', '19');
    assert.deepEqual(await tool(), ['19 new tea\n', 1]);

    edit(at('app/build.gradle.kts'), 'libs.junit', 'libs.missing');
    const { session: broken } = await refusedIn(cwd, { ...options, mainClass: 'app.Tool' });
    assert.deepEqual(
      broken.bodiesOf('compileErrors')[0].errors.map(({ file, line }) => [file, line]),
      [[at('app/build.gradle.kts'), 8]],
    );
  });

  it('debugs one test in a build whose other modules have tests too', async () => {
    const { cwd, at } = shop();
    const file = at('app/src/test/java/app/MainTest.java');
    const session = await launchIn(cwd, {
      adapterEnv,
      test: 'app.MainTest#second',
      file,
      breakAt: ['first', 'second'],
    });
    await session.expectStop('second');
    await session.continue();
    assert.equal(await session.expectExit(), 0);
  });
});
