import assert from 'node:assert/strict';
import path from 'node:path';
import { applicationLaunches } from '../../../src/extension/launch/applications';
import { codeOnly } from '../../../src/java/source/sourceHeader';
import { testsIn } from '../../../src/java/source/testMethods';
import { ancestorsOf, projectAt, projectNamed, projectOf, usualPlaceOf } from '../../../src/project/build/buildFiles';
import { moduleRunBy, setRunBy } from '../../../src/project/build/goals';
import { gradle } from '../../../src/project/build/gradle/gradle';
import { maven } from '../../../src/project/build/maven/maven';
import { respelled } from '../../../src/project/build/model';
import { automaticName } from '../../../src/project/launch/modulePath';
import { failureOf } from '../../../src/project/build/toolRun';
import { batchArguments } from '../../../src/util/processes';
import { folderWith, ROOT } from '../../support/files';

describe('the build of a file', () => {
  const ownerOf = async (folder, file) => {
    const project = await projectOf(path.join(folder, file));
    return project && [project.tool, path.relative(folder, project.root), path.relative(folder, project.module)];
  };

  it('starts at the outermost pom that lists its module, however that is saved', async () => {
    const folder = folderWith({
      'pom.xml': Buffer.from(
        '\ufeff<modules>\r\n<module> 服务 </module><!-- <module>old</module> --></modules>',
        'utf16le',
      ),
      '服务/pom.xml': '\ufeff<module>a/b/pom.xml</module>',
      '服务/a/b/pom.xml': '',
      'old/pom.xml': '',
    });
    assert.deepEqual(await ownerOf(folder, '服务/a/b/src/test/java/p/A.java'), [
      'maven',
      '',
      path.join('服务', 'a', 'b'),
    ]);
    assert.deepEqual(await ownerOf(folder, 'old/src/main/java/A.java'), ['maven', 'old', 'old']);
  });

  it("starts at Gradle's settings, and needs no build file in the module", async () => {
    const folder = folderWith({ 'settings.gradle.kts': 'include(":libs:core")' });
    assert.deepEqual(await ownerOf(folder, 'libs/core/src/main/java/A.java'), [
      'gradle',
      '',
      path.join('libs', 'core'),
    ]);
    assert.equal(await ownerOf(folder, 'other/src/main/java/A.java'), undefined);
  });

  it('is none for a file outside the folders that the build file can mean', async () => {
    const folder = folderWith({ 'pom.xml': '<sourceDirectory>code</sourceDirectory>' });
    assert.deepEqual(await ownerOf(folder, 'code/p/A.java'), ['maven', '', '']);
    assert.equal(await ownerOf(folder, 'scratch/A.java'), undefined);
    assert.equal(await ownerOf(folder, 'A.java'), undefined);
    assert.equal(await projectAt(path.join(folder, 'scratch')), undefined);
  });

  it("is found by its artifactId, and not by its parent's", async () => {
    const parent = '<parent><artifactId>all</artifactId></parent>';
    const folder = folderWith({ 'a/pom.xml': `${parent}<artifactId>shop-api</artifactId>` });
    assert.equal((await projectNamed('shop-api', folder)).module, path.join(folder, 'a'));
    assert.equal(await projectNamed('all', folder), undefined);
  });
});

describe('builds on Windows', () => {
  it("give paths in the editor's spelling", () => {
    const inEditor = (file) => respelled(file, 'C:\\Work\\Shop', 'c:\\work\\shop', path.win32);
    assert.equal(inEditor('C:/Work/Shop/src/A.java'), 'c:\\work\\shop\\src\\A.java');
    for (const other of ['C:\\Work\\Shop2\\A.java', 'D:\\m2\\a.jar']) assert.equal(inEditor(other), other);
  });

  it('are found with either separator, up to a drive or a share', () => {
    assert.deepEqual(usualPlaceOf('c:\\src\\shop\\src\\test\\java\\A.java'), { module: 'c:\\src\\shop', set: 'test' });
    assert.deepEqual(ancestorsOf('c:\\a\\b', path.win32), ['c:\\a\\b', 'c:\\a', 'c:\\']);
    assert.deepEqual(ancestorsOf('\\\\host\\share\\a', path.win32), ['\\\\host\\share\\a', '\\\\host\\share\\']);
  });

  it('run a .cmd wrapper with arguments that cmd.exe leaves alone', () => {
    const line = (...args) => batchArguments('c:\\my shop\\mvnw.cmd', args).at(-1);
    assert.equal(
      line('-B', '-Da=b & c', 'c:\\dir\\', ''),
      String.raw`""c:\my shop\mvnw.cmd" -B "-Da=b & c" "c:\dir\\" """`,
    );
    assert.equal(line('say "hi"', '%PATH%'), String.raw`""c:\my shop\mvnw.cmd" "say ""hi""" "%%cd:~,%PATH%%cd:~,%""`);
    assert.throws(() => line('a\nb'), /line break/);
  });

  it('have their errors placed', () => {
    const places = (tool, output) => tool.diagnosticsIn(output).map(({ file, line, column }) => [file, line, column]);
    assert.deepEqual(places(maven, "[ERROR] /C:/my shop/A.java:[3,9] ';' expected\n"), [['C:/my shop/A.java', 3, 9]]);
    assert.deepEqual(places(gradle, "C:\\shop\\A.java:3: error: ';' expected\nint a\n    ^\n"), [
      ['C:\\shop\\A.java', 3, 5],
    ]);
    assert.deepEqual(places(gradle, 'e: file:///C:/my%20shop/A.kt:4:2 Unresolved\n'), [['C:/my shop/A.kt', 4, 2]]);
    const warning = '/shop/A.java:3: warning: [rawtypes] found raw type: List\nList a;\n^\n';
    assert.deepEqual(places(gradle, warning), []);
    assert.deepEqual(places(gradle, `${warning}error: warnings found and -Werror specified\n`), [
      ['/shop/A.java', 3, 1],
    ]);
  });

  it('name the JDK when it is the wrong one for them', async () => {
    const root = folderWith();
    const builder = { project: { tool: 'gradle', root, module: root }, jdk: { version: 11 } };
    const messageFor = async (complaint) =>
      (await failureOf(builder, `* What went wrong:\n${complaint}\n* Try:`)).message;
    assert.match(await messageFor('Gradle requires JVM 17 or later to run.'), /started on JDK 11\. Choose another/);
    assert.equal(await messageFor('Task not found.'), 'Gradle failed. Task not found.');
  });
});

describe('the words of a goal', () => {
  it('tell which tests it runs', () => {
    const setOf = (tool, goal) => setRunBy({ tool }, goal.split(' '));
    const goals = [':app:integrationTest', 'check', 'run -x test', 'bootRun --tests a.BTest'];
    assert.deepEqual(
      goals.map((goal) => setOf('gradle', goal)),
      ['integrationTest', 'test', undefined, undefined],
    );
    assert.equal(setOf('maven', 'failsafe:integration-test'), 'test');
  });

  it('tell the module, if they name only one', async () => {
    const root = folderWith({ 'libs/core/build.gradle': '', 'app/build.gradle': '' });
    const moduleOf = async (...words) =>
      path.relative(root, (await moduleRunBy({ tool: 'gradle', root, module: root }, words)).module);
    assert.equal(await moduleOf(':libs:core:run', '--info'), path.join('libs', 'core'));
    assert.deepEqual(
      [await moduleOf(':app:run', ':libs:core:run'), await moduleOf(':gone:run'), await moduleOf('run')],
      ['', '', ''],
    );
  });
});

describe('a jar with no module name', () => {
  it('gets the one that the JVM gives it', () => {
    const jars = ['commons-io-2.4.jar', 'foo_bar-1.0-SNAPSHOT.jar', 'log4j-1.2-api-2.20.jar', 'plain.jar'];
    assert.deepEqual(jars.map(automaticName), ['commons.io', 'foo.bar', 'log4j', 'plain']);
  });
});

describe('the configurations for frameworks', () => {
  it('cover each application and profile', async () => {
    const launches = await applicationLaunches(path.join(ROOT, 'examples'));
    assert.deepEqual(
      launches.map(({ name, goal, projectName, profiles }) => [name, goal, projectName, profiles]),
      [
        ['Quarkus: quarkus-prices', 'quarkus:dev', 'quarkus', undefined],
        ['Quarkus: quarkus-prices (swiss)', 'quarkus:dev', 'quarkus', ['swiss']],
        ['Spring Boot: spring-prices', 'spring-boot:run', 'spring-boot', undefined],
        ['Spring Boot: spring-prices (swiss)', 'spring-boot:run', 'spring-boot', ['swiss']],
      ],
    );
  });

  it('use the tasks of Gradle, and leave out a root that only declares the plugin', async () => {
    const folder = folderWith({
      'build.gradle': "plugins { id 'org.springframework.boot' version '3.5.0' apply false }",
      'src/main/java/A.java': '',
      'web/build.gradle.kts': 'plugins { id("org.springframework.boot") }',
      'web/src/main/resources/application.yml': 'spring.config.activate.on-profile: local',
    });
    assert.deepEqual(
      (await applicationLaunches(folder)).map(({ name, goal }) => `${name} ${goal}`),
      ['Spring Boot: web bootRun', 'Spring Boot: web (local) bootRun'],
    );
  });
});

describe('the tests in a file', () => {
  it('are the annotated methods and the classes around them', () => {
    const code = codeOnly(`
      @ExtendWith({ A.class, B.class }) class CartTest {
        @BeforeEach void setUp() { new Runnable() { @Test public void run() {} }; }
        // @Test void commented() {}
        @Test @DisplayName("adds (one)") void adds() { check(); }
        @ParameterizedTest @ValueSource(ints = { 1, 2 }) void größe(int n) {}
        void helper() {}
        static class Fake { void call() {} }
        @Nested class Empty { @org.junit.jupiter.api.Test void isFree() {} }
      }
      abstract class Base { @Test void inherited() {} }`);
    assert.deepEqual(
      testsIn(code).map(({ className, method, offset }) => [className, method, code.slice(offset, offset + 4)]),
      [
        ['CartTest', undefined, 'Cart'],
        ['CartTest', 'adds', 'adds'],
        ['CartTest', 'größe', 'größ'],
        ['CartTest$Empty', undefined, 'Empt'],
        ['CartTest$Empty', 'isFree', 'isFr'],
      ],
    );
  });
});
