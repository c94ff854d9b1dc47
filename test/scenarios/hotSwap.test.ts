import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { edit, folderWith } from '../support/files';
import { javac, onEachJdk } from '../support/jdks';
import { agent, Process } from '../support/jvm';
import { launchFile, Session } from '../support/session';

const PROGRAM = `public class Main {
  static String greet(int round) {
    String text = "old " + round; // @greet
    return text; // @return
  }
  static class Later {
    static String word() { return "early"; }
  }
  public static void main(String[] args) {
    for (int round = 0; round < 2; round++) System.out.println(greet(round)); // @loop
    System.out.println(Later.word());
  }
}`;

const STORES = `public class Main {
  long stored;
  long value(int round) {
    return round; // @value
  }
  void work(int round) {
    stored = value(round);
  } // @stored
  static String word() { return "old"; }
  public static void main(String[] args) {
    Main main = new Main();
    for (int round = 1; round <= 3; round++) main.work(round);
    System.out.println(word() + main.stored);
  }
}`;

onEachJdk('hot code replace', (jdk) => {
  const changed = async (session) => (await session.request('redefineClasses')).changedClasses;
  const stoppedAt = async (marker, config) => {
    const session = await launchFile(jdk, folderWith({ 'Main.java': PROGRAM }), 'Main.java', {
      breakAt: marker,
      ...config,
    });
    await session.expectStop(marker);
    return session;
  };
  const finish = async (session) => {
    await session.breakAt();
    await session.continue();
    await session.expectExit();
    return session.output();
  };

  it('leaves a step no breakpoint on a field access, which would run as the earlier code had prepared it', async () => {
    const session = await launchFile(jdk, folderWith({ 'Main.java': STORES }), 'Main.java', {
      breakAt: { marker: 'value', condition: 'round > 1' },
    });
    await session.expectStop('value', { round: '2' });
    edit(session.file, '"old"', '"new"');
    assert.deepEqual(await changed(session), ['Main']);
    await session.continue();
    await session.expectStop('value', { round: '3' });
    await session.step('stepOut', 'stored');
    assert.equal(await finish(session), 'new3\n');
  });

  it('recompiles an edit, re-enters the obsolete frame, keeps breakpoints, and reaches classes that load later', async () => {
    const session = await stoppedAt('return');
    writeFileSync(session.file, readFileSync(session.file));
    assert.deepEqual(await changed(session), []);
    edit(session.file, '"old " + round', '"new " + (round + 10)');
    edit(session.file, '"early"', '"late"');
    const { changedClasses, obsoleteFrames } = await session.request('redefineClasses');
    assert.deepEqual(changedClasses, ['Main']);
    assert.match(session.output('console'), /Replaced the code of Main\./);

    [session.frame] = await session.stack();
    assert.deepEqual(
      [session.frame.name, session.frame.source.path],
      ['Main.greet(int) [replaced code]', session.file],
    );
    const frameId = session.frame.id;
    assert.deepEqual(obsoleteFrames, [{ threadId: session.threadId, frameId, restartableFrameId: frameId }]);
    assert.match((await session.locals())[0].value, /has been replaced/);
    assert.equal(await session.valueOf('greet(5)'), '"new 15"');
    await session.request('restartFrame', { frameId: session.frame.id });
    await session.expectStop('greet', { round: '0' });
    await session.continue();
    await session.expectStop('return', { text: '"new 10"' });
    assert.deepEqual(await changed(session), []);
    assert.equal(await finish(session), 'new 10\nnew 11\nlate\n');
  });

  it('steps out of an obsolete frame', async () => {
    const session = await stoppedAt('greet');
    edit(session.file, '"old " + round', '"new " + (round + 10)');
    await changed(session);
    await session.breakAt();
    await session.step('next', 'loop');
    assert.equal(await finish(session), 'old 0\nnew 11\nearly\n');
  });

  it('names what the JVM refuses, reports compile errors, and leaves the program as it was', async () => {
    const session = await stoppedAt('greet');
    edit(session.file, '"old "', 'missing');
    assert.match(await session.refusal('redefineClasses'), /Main.java:3: cannot find symbol/);
    edit(session.file, 'missing', '"new "');
    edit(
      session.file,
      'static class Later',
      'native void extra(int a); public int hashCode() { return 0; } static class Later',
    );
    assert.match(
      await session.refusal('redefineClasses'),
      /Main adds the method extra\(int\), which has no body; Main adds the method hashCode\(\), which overrides.*Restart/,
    );
    await session.continue();
    await session.expectStop('greet', { round: '1' });
    assert.equal(await finish(session), 'old 0\nold 1\nearly\n');
  });

  it('takes a new class with the edit that uses it, and is not blocked by a broken file that the program does not use', async () => {
    const session = await stoppedAt('loop');
    const beside = (name) => path.join(path.dirname(session.file), name);
    writeFileSync(beside('Fresh.java'), 'class Fresh { static String word() { return "fresh "; } }');
    writeFileSync(beside('MainTest.java'), 'class MainTest { org.junit.Test test; }');
    edit(session.file, '"old "', 'Fresh.word()');
    assert.deepEqual(await changed(session), ['Main']);
    assert.equal(await finish(session), 'fresh 0\nfresh 1\nearly\n');
  });

  it('is off when the setting says so', async () => {
    assert.match(
      await (await stoppedAt('greet', { settings: { hotCodeReplace: 'never' } })).refusal('redefineClasses'),
      /is off/,
    );
  });

  it('picks up class files that another build rewrote, by their content', async () => {
    const [sources, classes] = [folderWith({ 'Main.java': PROGRAM }), folderWith()];
    const build = () => javac(jdk, classes, '-g', path.join(sources, 'Main.java'));
    const session = await launchFile(jdk, sources, 'Main.java', {
      mainClass: 'Main',
      classPaths: [build()],
      breakAt: 'greet',
    });
    await session.expectStop('greet');
    assert.deepEqual(await changed(session), []);
    build();
    assert.deepEqual(await changed(session), []);
    edit(session.file, '"old " + round', '"new " + (round + 10)');
    build();
    assert.deepEqual(await changed(session), ['Main']);
    assert.equal(await finish(session), 'old 0\nnew 11\nearly\n');
  });

  it('replaces a class in every loader of an attached JVM, and one that loads later', async () => {
    const host = `public class Host {
      public static void main(String[] args) throws Exception {
        java.net.URL[] path = {Host.class.getProtectionDomain().getCodeSource().getLocation()};
        Object other = new java.net.URLClassLoader(path, null).loadClass("Word").getConstructor().newInstance(), own = new Word();
        System.out.println(other + " " + own + " " + new Word.Later()); // @print
      }
    }`;
    const cwd = folderWith({
      'Host.java': host,
      'Word.java':
        'public class Word { public String toString() { return "old"; } static class Later { public String toString() { return "early"; } } }',
    });
    const [file, word] = ['Host.java', 'Word.java'].map((name) => path.join(cwd, name));
    const jvm = new Process(jdk.java, [
      agent('server=y,suspend=y,address=127.0.0.1:0'),
      '-cp',
      javac(jdk, folderWith(), '-g', file, word),
      'Host',
    ]);
    const [, port] = await jvm.untilOutput(/address: (\d+)/);
    const session = await (await Session.open()).start('attach', { port, cwd }, { file, breakAt: 'print' });
    await session.expectStop('print');
    edit(word, '"old"', '"new"');
    edit(word, '"early"', '"late"');
    assert.deepEqual(await changed(session), ['Word']);
    await session.continue();
    assert.equal((await jvm.untilOutput(/^\w+ \w+ \w+$/m))[0], 'new new late');
  });

  it('keeps the breakpoints of a class that a Java agent transforms again, as Mockito does', async () => {
    const cwd = folderWith({
      'pom.xml': '',
      manifest: 'Premain-Class: Main\nCan-Retransform-Classes: true\n',
      'Main.java': `public class Main {
        static java.lang.instrument.Instrumentation agent;
        public static void premain(String options, java.lang.instrument.Instrumentation given) { agent = given; }
        static void work(int round) {
          System.out.println(round); // @work
        }
        public static void main(String[] args) throws Exception {
          work(1);
          agent.retransformClasses(Main.class);
          work(2);
        }
      }`,
    });
    execFileSync(jdk.tool('jar'), ['cfm', 'agent.jar', 'manifest'], { cwd });
    const session = await launchFile(jdk, cwd, 'Main.java', { breakAt: 'work', vmArgs: '-javaagent:agent.jar' });
    await session.expectStop('work', { round: '1' });
    await session.continue();
    await session.expectStop('work', { round: '2' });
  });
});
