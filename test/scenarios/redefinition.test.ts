// What else goes on while a class is redefined: breakpoints, steps, evaluations and the program itself.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import path from 'node:path';
import { edit, folderWith, lineOf } from '../support/files';
import { javac, onEachJdk } from '../support/jdks';
import { agent, Process } from '../support/jvm';
import { launchFile, QUICK_START, Session } from '../support/session';
import { slowLink } from '../support/slowLink';

const LOOP = `public class Main {
  static String version() { return "v0"; }
  static void handle(int request) {
    version(); // @hot
  }
  public static void main(String[] args) throws Exception {
    System.out.println("started");
    for (int request = 0; System.in.available() == 0; request++) handle(request);
    System.out.println("ended at " + version());
  }
}`;

const WAITS = `public class Main {
  static int count;
  static String word() { return "old"; }
  static String await() throws Exception {
    System.out.println("waiting");
    System.in.read();
    return word();
  }
  public static void main(String[] args) throws Exception {
    String first = await(); // @first
    String second = word(); // @second
    count++; // @count
    System.out.println(first + " " + second); // @print
  }
}`;

const ROUNDS = `public class Main {
  static void work(int round) {
    int one = round; // @one
    int two = round; // @two
  }
  public static void main(String[] args) {
    for (int round = 0; round < 3; round++) work(round);
  }
}`;

/** The JVM gets the compiler's own class files. */
const UNREWRITTEN = { instrument: 'never' };

onEachJdk('a redefinition', (jdk) => {
  const swap = async (session) => (await session.request('redefineClasses')).changedClasses;
  const launched = (source, options) => launchFile(jdk, folderWith({ 'Main.java': source }), 'Main.java', options);
  const attached = async (source, { breakAt, settings, through = (port) => ({ port }), vmArgs = [] }) => {
    const cwd = folderWith({ 'Main.java': source });
    const file = path.join(cwd, 'Main.java');
    const classes = javac(jdk, folderWith(), '-g', file);
    const listening = agent('server=y,suspend=y,address=127.0.0.1:0');
    const jvm = new Process(jdk.java, [...QUICK_START, listening, ...vmArgs, '-cp', classes, 'Main']);
    const { port } = await through(Number((await jvm.untilOutput(/address: (\d+)/))[1]));
    return { jvm, session: await (await Session.open()).start('attach', { port, cwd, settings }, { file, breakAt }) };
  };

  it('loses no hit of a breakpoint, however slow the link', async () => {
    const breakAt = { marker: 'hot', logMessage: 'hit {request}' };
    const { jvm, session } = await attached(LOOP, { breakAt, through: slowLink });
    const hits = () => [...session.output('console').matchAll(/hit (\d+)/g)].map(([, number]) => Number(number));
    for (const version of [1, 2]) {
      await session.event('output', ({ output }) => output.startsWith('hit'));
      edit(session.file, `"v${version - 1}"`, `"v${version}"`);
      assert.deepEqual(await swap(session), ['Main']);
      await session.untilOutput(new RegExp(`Replaced[^]*?`.repeat(version) + 'hit'), 'console');
    }
    jvm.type('');
    await jvm.untilOutput(/ended at v2/);
    assert.deepEqual(hits(), [...hits().keys()]);
  });

  it('keeps a Step Over that is under way, also when the lines have moved', async () => {
    const session = await launched(WAITS, { breakAt: 'first' });
    await session.expectStop('first');
    await session.breakAt();
    await session.request('next', { threadId: session.threadId });
    await session.untilOutput(/waiting/);
    edit(session.file, '"old";', '\n\n"new";');
    assert.deepEqual(await swap(session), ['Main']);
    await session.request('writeInput', { text: '\n' });
    assert.equal((await session.expectStop('second', { first: '"new"' })).reason, 'step');
  });

  it('stops a Step Over in a method whose own code was replaced meanwhile', async () => {
    const session = await launched(WAITS, { breakAt: 'first' });
    await session.expectStop('first');
    await session.breakAt();
    await session.request('next', { threadId: session.threadId });
    await session.untilOutput(/waiting/);
    edit(session.file, 'count++', 'count += 2');
    await swap(session);
    await session.request('writeInput', { text: '\n' });
    assert.equal((await session.nextStop()).reason, 'step');
    assert.match(session.frame.name, /^Main.*\[replaced code\]/);
    assert.equal(session.output(), 'waiting\n');
  });

  it('plans a step again that was still waiting for a call to end', async () => {
    const session = await launched(WAITS, { breakAt: 'first' });
    await session.expectStop('first');
    await session.breakAt();
    const watched = session.send('evaluate', { expression: 'await()', frameId: session.frame.id, context: 'watch' });
    await session.untilOutput(/waiting/);
    await session.request('next', { threadId: session.threadId });
    await watched;
    // The step's breakpoints would now lie beyond the end of the method.
    edit(session.file, WAITS.slice(WAITS.indexOf('String first')), '}}');
    assert.deepEqual(await swap(session), ['Main']);
    await session.request('writeInput', { text: '\n\n' });
    assert.equal((await session.nextStop()).reason, 'step');
  });

  it('does not wait for an evaluation, which then goes on in the new code', async () => {
    const session = await launched(WAITS, { breakAt: ['first', 'print'] });
    await session.expectStop('first');
    const evaluated = session.valueOf('await() + word()', 'repl');
    await session.untilOutput(/waiting/);
    edit(session.file, '"old"', '"new"');
    assert.deepEqual(await swap(session), ['Main']);
    await session.request('writeInput', { text: '\n\n' });
    assert.equal(await evaluated, '"newnew"');
    await session.continue();
    await session.expectStop('print', { second: '"new"' });
  });

  it('leaves a stepping thread paused while all are', async () => {
    const session = await launched(WAITS, { breakAt: 'first' });
    await session.expectStop('first');
    const main = session.threadId;
    await session.request('next', { threadId: main });
    await session.untilOutput(/waiting/);
    await session.request('pauseAll', { threadId: (await session.threadNamed('Finalizer')).id });
    await session.nextStop();
    edit(session.file, '"old"', '"new"');
    await swap(session);
    assert.match((await session.stack({ threadId: main })).at(-1).name, /^Main.main/);
    await session.request('writeInput', { text: '\n' });
    await session.request('continueAll');
    await session.expectStop('second', { first: '"new"' });
  });

  it("lets a condition have another thread's lock first", async () => {
    const source = LOOP.replace(
      'public static void main(String[] args) throws Exception {',
      `static final java.util.concurrent.locks.Lock LOCK = new java.util.concurrent.locks.ReentrantLock(true);
      static boolean never() { LOCK.lock(); LOCK.unlock(); System.out.println("tested"); return false; }
      static void hog() { for (;;) { LOCK.lock(); java.util.concurrent.locks.LockSupport.parkNanos(20_000_000); LOCK.unlock(); } }
      $& Thread hog = new Thread(Main::hog); hog.setDaemon(true); hog.start();`,
    );
    const session = await launched(source, { breakAt: { marker: 'hot', condition: 'never()' } });
    await session.untilOutput(/tested\ntested/);
    edit(session.file, '"v0"', '"v1"');
    assert.deepEqual(await swap(session), ['Main']);
    await session.request('writeInput', { text: '\n' });
    assert.equal(await session.expectExit(), 0);
    assert.doesNotMatch(session.output('console'), /failed/);
  });

  it('keeps a data breakpoint', async () => {
    const session = await launched(WAITS, { breakAt: 'first' });
    await session.expectStop('first');
    const { dataId } = await session.request('dataBreakpointInfo', { name: 'count', frameId: session.frame.id });
    await session.request('setDataBreakpoints', { breakpoints: [{ dataId }] });
    edit(session.file, '"old"', '"new"');
    await swap(session);
    await session.request('writeInput', { text: '\n' });
    await session.continue();
    assert.equal((await session.expectStop('count')).reason, 'data breakpoint');
  });

  it('shows the members that a class has now', async () => {
    const vmArgs = jdk.version >= 13 ? ['-XX:-PrintWarnings', '-XX:+AllowRedefinitionToAddDeleteMethods'] : [];
    const source = ROUNDS.replace('static void work', 'private static int gone() { return 1; } static void work');
    const session = await launched(source, { breakAt: 'one', vmArgs, settings: UNREWRITTEN });
    await session.expectStop('one');
    assert.equal(await session.valueOf('gone()'), '1');
    edit(session.file, 'gone() { return 1; }', 'added() { return 2; }');
    assert.deepEqual(await swap(session), ['Main']);
    [session.frame] = await session.stack();
    assert.equal(await session.valueOf('added()'), '2');
    assert.match(await session.errorOf('gone()'), /gone/);
  });

  const withNewClasses = async (session) => {
    const classes = 'class Base { String word = "fresh"; } class Fresh extends Base {}';
    edit(session.file, 'public class Main', `${classes} public class Main`);
    edit(session.file, '"v0"', 'new Fresh().word');
    assert.deepEqual(await swap(session), ['Main']);
  };

  it('gives a launched program its new classes before the code that uses them', async () => {
    const session = await launched(LOOP);
    await session.untilOutput(/started/);
    await withNewClasses(session);
    await session.request('writeInput', { text: '\n' });
    assert.equal(await session.expectExit(), 0);
    assert.match(session.output(), /ended at fresh/);
  });

  it('gives an attached program its new classes too', async () => {
    const { jvm, session } = await attached(LOOP, {});
    await jvm.untilOutput(/started/);
    await withNewClasses(session);
    jvm.type('');
    await jvm.untilOutput(/ended at fresh/);
  });

  it('that is refused does not leave a new class behind that a later one overlooks', async () => {
    const { jvm, session } = await attached(LOOP, { settings: UNREWRITTEN });
    await jvm.untilOutput(/started/);
    edit(
      session.file,
      'public class Main {',
      'class Fresh { static String a() { return "a"; } } public class Main { int added;',
    );
    edit(session.file, '"v0"', 'Fresh.a()');
    assert.match(await session.refusal('redefineClasses'), /Main adds the field added/);
    edit(session.file, ' int added;', '');
    edit(session.file, 'String a()', 'String b()');
    edit(session.file, 'Fresh.a()', 'Fresh.b()');
    assert.match(await session.refusal('redefineClasses'), /Fresh adds the method b/);
    jvm.type('');
    await jvm.untilOutput(/ended at v0/);
  });

  it('that is refused leaves breakpoints at the lines that the user means, or says that it cannot', async () => {
    const session = await launched(ROUNDS, { breakAt: 'one' });
    await session.expectStop('one');
    edit(session.file, '  static void work', '  native void added();\n  static void work');
    edit(session.file, '    int two', '    int between = round; // @between\n    int two');
    await session.refusal('redefineClasses');
    const [between, two] = await session.breakAt('between', 'two');
    assert.deepEqual([two.verified, two.line], [true, lineOf(session.file, 'two')]);
    assert.equal(between.verified, false);
    assert.match(between.message, /restart/i);
    await session.continue();
    await session.expectStop('two', { round: '0', one: '0' });
    await session.breakAt('one');
    await session.continue();
    await session.expectStop('one', { round: '1' });
  });

  it('that is refused moves the breakpoints that an editor had sent for the edited file', async () => {
    const session = await launched(ROUNDS, { breakAt: 'one' });
    await session.expectStop('one');
    edit(session.file, '  static void work', '  static class Added {}\n  native void added();\n  static void work');
    await session.breakAt('one');
    await session.refusal('redefineClasses');
    await session.continue();
    await session.expectStop('one', { round: '1' });
  });

  it('that is refused names a new nested class, and a class file that is still being written', async () => {
    const session = await launched(ROUNDS, { breakAt: 'one', settings: UNREWRITTEN });
    await session.expectStop('one');
    edit(session.file, 'static void work', 'static class Added {} static void work');
    if (jdk.version >= 11) assert.match(await session.refusal('redefineClasses'), /a nested class.* was added/);

    const classes = javac(jdk, folderWith(), '-g', session.file);
    const config = { mainClass: 'Main', classPaths: [classes], breakAt: 'one' };
    const built = await launchFile(jdk, path.dirname(session.file), 'Main.java', config);
    await built.expectStop('one');
    truncateSync(path.join(classes, 'Main.class'), 100);
    assert.match(await built.refusal('redefineClasses'), /Main.class is not a whole class file/);
  });

  it('gives up an instruction breakpoint in code that has changed', async () => {
    const session = await launched(ROUNDS, { breakAt: 'one' });
    await session.expectStop('one');
    const breakpoints = [{ instructionReference: session.frame.instructionPointerReference }];
    const [{ id }] = (await session.request('setInstructionBreakpoints', { breakpoints })).breakpoints;
    edit(session.file, 'int one = round;', 'int one = round + 1;');
    await swap(session);
    const { breakpoint } = await session.event('breakpoint', (body) => body.breakpoint.id === id);
    assert.deepEqual(
      [breakpoint.verified, breakpoint.message],
      [false, 'The code has been replaced. Set the breakpoint again.'],
    );
  });

  it('lets a step return into a caller whose code was replaced', async () => {
    const session = await launched(ROUNDS, { breakAt: 'two' });
    await session.expectStop('two');
    await session.breakAt();
    edit(session.file, 'round < 3', 'round < 4');
    await swap(session);
    await session.step('stepOut');
    assert.match(session.frame.name, /^Main.*\[replaced code\]/);
  });

  it('by a Java agent keeps the breakpoints, outside a project too', async () => {
    const cwd = folderWith({ manifest: 'Premain-Class: Main\nCan-Retransform-Classes: true\n' });
    execFileSync(jdk.tool('jar'), ['cfm', 'agent.jar', 'manifest'], { cwd });
    const source = ROUNDS.replace(
      /public static void main[^]*/,
      `static java.lang.instrument.Instrumentation agent;
      public static void premain(String options, java.lang.instrument.Instrumentation given) { agent = given; }
      public static void main(String[] args) throws Exception {
        for (int round = 0; round < 3; round++, agent.retransformClasses(Main.class)) work(round);
      } }`,
    );
    const { session } = await attached(source, { breakAt: 'one', vmArgs: [`-javaagent:${cwd}/agent.jar`] });
    for (const round of ['0', '1', '2']) {
      await session.expectStop('one', { round });
      await session.continue();
    }
  });
});

onEachJdk('a program that keeps making class loaders', (jdk) => {
  const COPIES = 120;
  const source = `public class Main {
    public static class Plugin implements Runnable {
      static final byte[] BALLAST = new byte[500_000];
      public void run() {
        if (BALLAST.length == 0) // @always
          System.out.println("never"); // @never
      }
    }
    public static void main(String[] args) throws Exception {
      java.net.URL[] path = {Main.class.getProtectionDomain().getCodeSource().getLocation()};
      for (int copy = 0; copy < ${COPIES}; copy++)
        ((Runnable) new java.net.URLClassLoader(path, null).loadClass("Main$Plugin").getConstructor().newInstance()).run();
    }
  }`;

  it('does not run out of memory for its breakpoints, and misses none of their hits', async () => {
    const session = await launchFile(jdk, folderWith({ 'Main.java': source }), 'Main.java', {
      breakAt: ['never', { marker: 'always', logMessage: 'hit {BALLAST.length}' }],
      vmArgs: [...QUICK_START, '-Xmx32m'],
    });
    assert.equal(await session.expectExit(), 0);
    assert.equal(session.output('console').match(/^hit 500000$/gm).length, COPIES);
  });
});

onEachJdk(
  'a virtual thread',
  (jdk) => {
    it('misses no hit while the copies of another class are let go', async () => {
      const source = `public class Main {
        static volatile boolean isDone;
        static int hits;
        public static class Plugin implements Runnable {
          public void run() {
            if (System.nanoTime() == 0)
              System.out.println("never"); // @never
          }
        }
        static void hit() {
          hits++; // @hit
        }
        public static void main(String[] args) throws Exception {
          Thread busy = Thread.startVirtualThread(() -> { do hit(); while (!isDone); });
          java.net.URL[] path = {Main.class.getProtectionDomain().getCodeSource().getLocation()};
          for (int copy = 0; copy < 40; copy++)
            ((Runnable) new java.net.URLClassLoader(path, null).loadClass("Main$Plugin").getConstructor().newInstance()).run();
          isDone = true;
          busy.join();
          System.out.print(hits);
        }
      }`;
      const breakAt = ['never', { marker: 'hit', logMessage: 'hit' }];
      const session = await launchFile(jdk, folderWith({ 'Main.java': source }), 'Main.java', { breakAt });
      await session.expectExit();
      assert.equal(session.output('console').match(/^hit$/gm).length, Number(session.output()));
    });
  },
  21,
);
