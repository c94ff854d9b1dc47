import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync } from 'node:fs';
import path from 'node:path';
import { edit, folderWith } from '../support/files';
import { fixtureClasses, fixtureSource, javac, JDKS, onEachJdk } from '../support/jdks';
import { recorded } from '../support/past';
import { launch, launchFile, Session } from '../support/session';

const MAIN =
  'package app;\npublic class Main {\n public static void main(String[] args) throws Exception {\n  Object said = Class.forName("app.deep.Helper").getMethod("say").invoke(null);\n  System.out.println(said); // @print\n }\n}';
const HELPER =
  'package app.deep;\npublic class Helper { public static String say() { return lib.Lib.WORD + " déjà"; } }';

onEachJdk('launch', (jdk) => {
  it('passes arguments, JVM options and the environment, and reports the exit code', async () => {
    const cwd = folderWith({ 'one.env': 'A=first\nB=first\n', 'two.env': '\ufeffB="sec ond"\r\nC=file' });
    const session = await launch(jdk, 'app.Echo', {
      cwd,
      args: `a "b c" '' it's`,
      vmArgs: '-DA="x y"',
      envFile: ['one.env', 'absent.env', 'two.env'],
      env: { C: 3 },
    });
    assert.equal(await session.expectExit(), 4);
    assert.equal(session.output(), "args [a, b c, , it's]\nA=first x y\nB=sec ond null\nC=3 null\n");
    assert.match(session.output('console'), /absent.env does not exist, so the program runs without it/);
  });

  it('gives the program numbers as text, and a file as its input', async () => {
    const cwd = folderWith({
      'in.txt': 'a line',
      'Main.java':
        'class Main { public static void main(String[] a) { System.out.print(a[0] + a[1] + new java.util.Scanner(System.in).nextLine()); } }',
    });
    const session = await launchFile(jdk, cwd, 'Main.java', { args: [8080, 0.5], stdin: 'in.txt' });
    await session.expectExit();
    assert.equal(session.output(), '80800.5a line');
  });

  it('records from the first line on', async () => {
    const source = `class Main { public static void main(String[] args) {
      int count = 1; // @first
    } } // @end`;
    await (await recorded(jdk, source)).step('stepBack', 'first');
  });

  it('decodes output as a stream, in the given encoding', async () => {
    const bytes = await launch(jdk, 'app.Echo', { args: ['bytes'] });
    await bytes.expectExit();
    assert.equal(bytes.output('stderr'), 'é世😀'.repeat(2000));
    const legacy = await launch(jdk, 'app.Echo', { args: ['accents'], encoding: 'windows-1252' });
    await legacy.untilOutput(/déjà €/);
  });

  it('runs a jar, and stops on entry', async () => {
    const jar = path.join(folderWith(), 'my app.jar');
    execFileSync(jdk.tool('jar'), ['cfe', jar, 'app.Echo', '-C', fixtureClasses(jdk), 'app/Echo.class']);
    const session = await launch(jdk, 'app.Echo', {
      mainClass: undefined,
      classPaths: undefined,
      jar,
      stopOnEntry: true,
    });
    assert.equal((await session.expectStop('entry')).reason, 'entry');
    await session.continue();
    assert.equal(await session.expectExit(), 0);
  });

  it('compiles a plain folder with lib/ outside the tree, and again only after a change', async () => {
    const folder = folderWith({
      'my näme/src/app/Main.java': MAIN,
      'my näme/src/app/deep/Helper.java': Buffer.from(`\ufeff${HELPER}`, 'utf16le'),
      'Lib.java': 'package lib; public class Lib { public static String WORD = "lib"; }',
    });
    const project = path.join(folder, 'my näme');
    mkdirSync(path.join(folder, 'lib'));
    execFileSync(jdk.tool('jar'), [
      'cf',
      path.join(folder, 'lib', 'lib.jar'),
      '-C',
      javac(jdk, folderWith(), path.join(folder, 'Lib.java')),
      '.',
    ]);
    renameSync(path.join(folder, 'lib'), path.join(project, 'lib'));
    const tree = readdirSync(project, { recursive: true });
    const run = async (mainClass, said) => {
      const session = await launchFile(jdk, project, 'src/app/Main.java', { mainClass, breakAt: 'print' });
      await session.expectStop('print', { said });
      return session.bodiesOf('progressStart').length;
    };
    assert.equal(await run('app.Main', '"lib déjà"'), 1);
    assert.equal(await run(undefined, '"lib déjà"'), 0);
    edit(path.join(project, 'src/app/Main.java'), 'invoke(null)', 'invoke(null) + "!"');
    assert.equal(await run('src/app/Main.java', '"lib déjà!"'), 1);
    assert.deepEqual(readdirSync(project, { recursive: true }), tree);
  });

  it('runs one file among broken and clashing ones, and one whose class has another name', async () => {
    const program = (name, more = '') =>
      `public class ${name} {\n public static void main(String[] args) {\n  int answer = 42;\n  System.out.println(answer); // @print\n }\n}\n${more}`;
    const folder = folderWith({
      'One.java': program('One', 'class Node {}'),
      'Two.java': program('Two', 'class Node {}'),
      'Bad.java': 'class {',
      'script.java': program('Other'),
    });
    // The source launcher of Java 11 keeps no variable names.
    for (const name of jdk.version >= 17 ? ['Two.java', 'script.java'] : ['Two.java'])
      await (await launchFile(jdk, folder, name, { breakAt: 'print' })).expectStop('print', { answer: '42' });
  });

  if (jdk.version >= 9)
    it('runs a module, from its sources or from a module path', async () => {
      const folder = folderWith({
        'src/module-info.java': 'module shop {}',
        'src/app/view.fxml': '',
        'src/app/Main.java':
          'package app;\npublic class Main {\n public static void main(String[] args) {\n  String module = Main.class.getModule().getName();\n } // @end\n}',
      });
      const sources = ['src/module-info.java', 'src/app/Main.java'].map((name) => path.join(folder, name));
      for (const config of [
        {},
        { mainClass: 'shop/app.Main', modulePaths: [javac(jdk, folderWith(), '-g', ...sources)] },
      ]) {
        await (
          await launchFile(jdk, folder, 'src/app/Main.java', { ...config, breakAt: 'end' })
        ).expectStop('end', { module: '"shop"' });
      }
      const session = await launchFile(jdk, folder, 'src/app/Main.java', { breakAt: 'end' });
      await session.expectStop('end');
      assert.equal(await session.valueOf('Main.class.getResource("view.fxml") != null'), 'true');
    });

  for (const shortenCommandLine of ['auto', 'jarmanifest', ...(jdk.version >= 9 ? ['argfile'] : [])]) {
    it(`shortens a long class path (${shortenCommandLine}) beside the user's own argfile, and cleans up`, async () => {
      const [cwd, cache] = [folderWith({ options: '-DA=fromFile -DB=fromFile' }), folderWith()];
      const classPaths = [
        ...Array.from({ length: 1500 }, (_, index) => `/no where/${'x'.repeat(90)}${index}.jar`),
        fixtureClasses(jdk),
      ];
      const session = await Session.open({ env: { XDG_CACHE_HOME: cache } });
      await session.start('launch', {
        mainClass: 'app.Echo',
        javaExec: jdk.java,
        cwd,
        classPaths,
        shortenCommandLine,
        vmArgs: ['-DA=early', jdk.version >= 9 ? '@options' : '-DA=fromFile', '-DB=late "\\'],
        args: ['@literal'],
      });
      await session.expectExit();
      assert.match(session.output(), /^args \[@literal\]\nA=null fromFile\nB=null late "\\\n/);
      assert.deepEqual(readdirSync(path.join(cache, 'jvm-debug', 'scratch')), []);
    });
  }

  it('runs without debugging', async () => {
    const session = await launch(jdk, 'app.Echo', { noDebug: true, args: ['one'], breakAt: 'exit' });
    assert.equal(await session.expectExit(), 1);
  });

  it('launches although JAVA_TOOL_OPTIONS has a debug agent of its own', async () => {
    const session = await launch(jdk, 'app.Echo', {
      env: { JAVA_TOOL_OPTIONS: '-DA=kept -agentlib:jdwp=transport=dt_socket,server=y,address=127.0.0.1:0' },
      breakAt: 'exit',
    });
    await session.expectStop('exit');
    await session.untilOutput(/A=null kept/);
  });
});

onEachJdk(
  'compact source files',
  (jdk) => {
    it('run through an instance main', async () => {
      const folder = folderWith({
        'Hello.java':
          'import module java.base;\nint base = 40;\nrecord Pair(int a) {\n // @comment\n int twice() { return a * 2; } // @twice\n}\nvoid main() {\n  var sum = base + new Pair(1).twice(); // @sum\n  IO.println(sum);\n}',
      });
      const session = await launchFile(jdk, folder, 'Hello.java', { stopOnEntry: true, breakAt: 'comment' });
      await session.expectStop('sum');
      assert.equal(await session.valueOf('base'), '40');
      await session.continue();
      await session.expectStop('twice');
      await session.continue();
      await session.untilOutput(/42/);
    });
  },
  25,
);

describe('a launch that cannot work', () => {
  const [jdk] = JDKS;
  const refusal = async (config, options) =>
    (await Session.open(options)).refusal('launch', { javaExec: jdk.java, ...config });
  const echo = () => ({ mainClass: 'app.Echo', classPaths: [fixtureClasses(jdk)] });

  it('names a wrong attribute, file or folder', async () => {
    assert.match(await refusal({ args: 5 }), /"args" must be a string or an array of strings, but it is 5/);
    assert.match(await refusal({ javaExec: '/no/java' }), /"javaExec" is \/no\/java, but there is no such file/);
    assert.match(
      await refusal({ javaExec: undefined, settings: { javaHome: '/no/jdk' } }),
      /jvmDebug.javaHome is \/no\/jdk/,
    );
    assert.match(await refusal({ cwd: '/no/folder' }), /"cwd" is \/no\/folder/);
    assert.match(await refusal({ jar: '/no/app.jar' }), /no such file. Build it/);
    assert.match(await refusal({ ...echo(), envFile: '/' }), /"envFile" \/ cannot be read/);
    assert.match(await refusal({ ...echo(), stdin: '/no/input' }), /"stdin" is \/no\/input, but there is no such file/);
    assert.match(await refusal({ projectRoot: '/no/project' }), /"projectRoot" is \/no\/project/);
    assert.match(await refusal({ cwd: folderWith(), buildTool: 'gradle' }), /"gradle", but .* has no build.gradle/);
    assert.match(await refusal({ ...echo(), encoding: 'klingon' }), /"encoding" is klingon/);
  });

  it('names a missing main class, and the ones that there are', async () => {
    const cwd = folderWith({
      'A.java': 'class A { public static void main(String[] a) {} }',
      'B.java': 'class B { public static void main(String... a) {} }',
      'C.java': 'class C {}',
    });
    assert.match(await refusal({ cwd, mainClass: 'Nope' }), /Nope was not found.*A, B\./);
    assert.match(await refusal({ cwd }), /Several files have a main method.*A, B\./);
    assert.match(await refusal({ cwd, mainClass: 'C.java' }), /C.java has no main method/);
    assert.match(await refusal({ ...echo(), mainClass: 'app.Nope' }), /app.Nope was not found in/);
  });

  it("gives the JVM's own words about a bad flag", async () => {
    assert.match(await refusal({ ...echo(), vmArgs: '-XX:+Nonsense' }), /Unrecognized VM option 'Nonsense'/);
  });

  it('links compile errors to their lines', async () => {
    const cwd = folderWith({
      'Main.java': 'class Main {\n public static void main(String[] a) {\n  int x = missing;\n }\n}',
    });
    const session = await Session.open();
    assert.match(
      await session.refusal('launch', { cwd, javaExec: jdk.java }),
      /Main.java:3: cannot find symbol: variable missing/,
    );
    const { source, line, column } = await session.event('output', (body) => body.source);
    assert.deepEqual([source.path, line, column], [path.join(cwd, 'Main.java'), 3, 11]);
  });
});

describe('a folder with a build file', () => {
  const [jdk] = JDKS;
  const hello = (name) => `class ${name} { public static void main(String[] a) { System.out.print("${name}"); } }`;
  const outputOf = async (config, env) => {
    const session = await (await Session.open({ env })).start('launch', { javaExec: jdk.java, ...config });
    await session.expectExit();
    return [session.output(), session.output('console')];
  };

  it('runs a file outside the source roots without the build', async () => {
    const cwd = folderWith({ 'pom.xml': 'not even XML', 'notes/Loose.java': hello('Loose') });
    for (const mainClass of ['notes/Loose.java', 'Loose', undefined])
      assert.deepEqual(await outputOf({ cwd, mainClass }), ['Loose', '']);
  });

  it('is compiled as a plain folder, with a note, where the build tool is missing', async () => {
    const cwd = folderWith({ 'pom.xml': '', 'src/main/java/App.java': hello('App') });
    const [output, note] = await outputOf({ cwd }, { PATH: '', MAVEN_HOME: '', M2_HOME: '' });
    assert.equal(output, 'App');
    assert.match(note, /^.* it has no mvnw and mvn is not on the PATH.*\n$/);
  });

  it('says what to set when the program is not clear, and what is wrong with a wrapper', async () => {
    const cwd = folderWith({
      'pom.xml': '<module>a</module><module>b</module>',
      mvnw: '#!/bin/sh\r\n',
      'a/pom.xml': '',
      'a/src/main/java/App.java': hello('App'),
      'a/src/test/java/Trial.java': hello('Trial'),
      'b/pom.xml': '',
      'b/src/main/java/App.java': hello('App'),
      'b/src/main/java/Tool.java': hello('Tool'),
    });
    const refusal = async (config) => (await Session.open()).refusal('launch', { cwd, ...config });
    assert.match(await refusal({}), /Set "mainClass" to one of them: App, Tool\.$/);
    assert.match(await refusal({ mainClass: 'App' }), /Set "projectName" to one of them: a, b\.$/);
    assert.match(await refusal({ projectName: 'a' }), /mvnw has Windows line ends/);
    assert.match(await refusal({ cwd: folderWith(), goal: 'test' }), /"goal" needs a Maven or Gradle build/);
  });
});

describe('finding the JDK', () => {
  const homeOf = async (config, env) => {
    const session = await Session.open({ env });
    await session.start(
      'launch',
      { mainClass: 'app.Echo', classPaths: [fixtureClasses(JDKS[0])], ...config },
      { file: fixtureSource(JDKS[0], 'app.Echo'), breakAt: 'exit' },
    );
    await session.expectStop('exit');
    return Number(await session.valueOf('Runtime.version().feature()'));
  };

  it('goes by the setting, then JAVA_HOME, then PATH', async () => {
    const [old, recent] = [JDKS[0], JDKS.at(-1)];
    const empty = folderWith();
    assert.equal(await homeOf({ settings: { javaHome: recent.home } }, { JAVA_HOME: old.home }), recent.version);
    assert.equal(await homeOf({}, { JAVA_HOME: recent.home, PATH: path.dirname(old.java) }), recent.version);
    assert.equal(await homeOf({}, { JAVA_HOME: empty, PATH: path.dirname(old.java) }), old.version);
  });
});
