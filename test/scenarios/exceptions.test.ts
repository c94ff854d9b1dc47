import assert from 'node:assert/strict';
import { ThreadReference } from '../../src/jdwp/commands/threads';
import { jdwpProxy } from '../support/jdwpProxy';
import { attach, listeningFixture } from '../support/jvm';
import { folderWith, lineOf } from '../support/files';
import { onEachJdk } from '../support/jdks';
import { launch, launchFile } from '../support/session';

onEachJdk('exception breakpoints', (jdk) => {
  const breakMode = async (session) =>
    (await session.request('exceptionInfo', { threadId: session.threadId })).breakMode;

  for (const args of ['plain', 'guarded', 'reflected', 'initializer']) {
    it(`uncaught stops once, at the original throw (${args})`, async () => {
      const session = await launch(jdk, 'app.Throws', { args });
      assert.equal((await session.expectStop('throw')).text, 'app.Throws$Refused: refused');
      assert.equal(await breakMode(session), 'unhandled');
      await session.continue();
      assert.equal(await session.expectExit(), 1);
    });
  }

  if (jdk.version >= 11)
    it('uncaught stops at the throw under the source launcher', async () => {
      const folder = folderWith({
        'Script.java':
          'public class Script {\n public static void main(String[] args) {\n  int zero = 0;\n  System.out.println(1 / zero); // @divide\n }\n}',
      });
      const session = await launchFile(jdk, folder, 'Script.java', { vmArgs: ['--source', `${jdk.version}`] });
      await session.expectStop('divide', jdk.version >= 17 ? { zero: '0' } : {});
      await session.continue();
      assert.equal(await session.expectExit(), 1);
    });

  it('uncaught passes over what is handled, and keeps up with a program that throws all the time', async () => {
    assert.equal(await (await launch(jdk, 'app.Throws', { args: 'pool' })).expectExit(), 0);
    await (
      await launch(jdk, 'app.Throws', { args: 'often' })
    ).expectStop('throw', { Exception: 'Throws$Refused: refused, caused by IOException: disk -1' });
  });

  it('describes the exception and its causes, and offers it as a variable', async () => {
    const session = await launch(jdk, 'app.Throws', { args: 'plain' });
    await session.expectStop('throw', { Exception: 'Throws$Refused: refused, caused by IOException: disk 1' });
    const { exceptionId, description, details } = await session.request('exceptionInfo', {
      threadId: session.threadId,
    });
    assert.deepEqual(
      [exceptionId, description, details.innerException[0].message],
      ['app.Throws$Refused', 'refused', 'disk 1'],
    );
    assert.match(
      details.stackTrace,
      /^app.Throws\$Refused: refused\n\tat app.Throws.fail\(Throws.java:\d+\)\n\tat app.Throws.main[^]*Caused by: java.io.IOException: disk 1/,
    );
    assert.equal(await session.valueOf('$exception.getCause().getMessage()'), '"disk 1"');
    await session.continue();
    assert.equal(await session.expectExit(), 1);
    assert.match(session.output('stderr'), /Refused: refused/);

    if (jdk.version < 15) return;
    const implicit = await launch(jdk, 'app.Throws', { args: 'null' });
    await implicit.expectStop('null');
    assert.match(
      (await implicit.request('exceptionInfo', { threadId: implicit.threadId })).description,
      /Cannot invoke "String.length\(\)"/,
    );
  });

  it("userUnhandled stops for what a pool swallows, and not for what the user's code catches", async () => {
    const session = await launch(jdk, 'app.Throws', { args: 'pool', filters: { userUnhandled: '' } });
    await session.expectStop('throw', { code: '3' });
    assert.equal(await breakMode(session), 'userUnhandled');
    await session.continue();
    await session.expectExit();
  });

  it("caught stops once for each exception that reaches the user's code, and skips the JDK's own", async () => {
    const session = await launch(jdk, 'app.Throws', { args: 'handled', filters: { caught: '' } });
    for (const code of ['1', '2']) {
      await session.expectStop('throw', { code });
      await session.continue();
    }
    assert.match((await session.nextStop()).text, /NumberFormatException/);
    assert.equal(await breakMode(session), 'always');
    await session.continue();
    await session.expectExit();
  });

  it('a step from a throw lands in the handler, and the same object stops again when it is thrown anew', async () => {
    for (const command of ['next', 'stepIn', 'stepOut']) {
      const session = await launch(jdk, 'app.Throws', { args: 'twice', filters: { caught: '', uncaught: '' } });
      await session.expectStop('raise');
      await session.step(command, 'once');
      await session.continue();
      await session.expectStop('raise');
      assert.equal(await breakMode(session), 'unhandled');
    }
  });

  it('passes over a caught stack overflow, and stops at an uncaught one', async () => {
    const session = await launch(jdk, 'app.Throws', { args: 'overflow' });
    await session.expectStop('overflow');
    assert.equal(
      (await session.request('exceptionInfo', { threadId: session.threadId })).exceptionId,
      'java.lang.StackOverflowError',
    );
    await session.continue();
    assert.equal(await session.expectExit(), 1);
  });

  it('conditions take names, wildcards and exclusions', async () => {
    for (const caught of [
      'IllegalArgumentException',
      '*.Number*',
      'RuntimeException, !app.*, !InvocationTargetException',
    ]) {
      const session = await launch(jdk, 'app.Throws', { args: 'handled', filters: { caught } });
      assert.match((await session.nextStop()).text, /NumberFormatException/, caught);
      assert.match((await session.catchExceptions({ caught: 'a + b' })).breakpoints[0].message, /not a class name/);
    }
    assert.equal(
      await (await launch(jdk, 'app.Throws', { args: 'plain', filters: { uncaught: '!Refused' } })).expectExit(),
      1,
    );
  });
});

onEachJdk('a storm of caught exceptions', (jdk) => {
  it('holds the thread for only a few of them, and another kind still stops at its throw', async () => {
    const jvm = await listeningFixture(jdk, 'app.Storm', { suspend: 'y' });
    const sent = [];
    const proxy = await jdwpProxy(jvm.port, (code, data) => (sent.push(code), data));
    const session = await attach(jdk, 'app.Storm', { port: proxy.port });
    assert.equal((await session.expectStop('last', { refused: '400000' })).reason, 'exception');
    assert.ok(sent.filter((code) => code === ThreadReference.Resume.code).length < 5000);
    await session.continue();
    assert.equal(await jvm.exited, 1);
    assert.equal(session.bodiesOf('stopped').length, 1);
  });

  it("shows the line of an uncaught one of the storm's own kind", async () => {
    const session = await launch(jdk, 'app.Storm', { args: 'same' });
    assert.equal((await session.expectStop('sameKind')).text, 'java.lang.IllegalArgumentException: after 400000');
    assert.equal((await session.request('exceptionInfo', { threadId: session.threadId })).breakMode, 'unhandled');
    await session.continue();
    assert.equal(await session.expectExit(), 1);
  });
});

onEachJdk('an uncaught exception', (jdk) => {
  const run = (members, main) => {
    const source = `public class Main {\n${members}\npublic static void main(String[] args) throws Exception {\n${main}\n}\n}`;
    return launchFile(jdk, folderWith({ 'Main.java': source }), 'Main.java');
  };
  const parseOften = 'for (int i = 0; i < 20000; i++) try { Integer.parseInt("x"); } catch (Exception e) { }';

  it("stops at the user's throw, and not at its finally, while only the JDK throws often", async () => {
    const session = await run(
      '',
      `${parseOften}
      try {
        int local = 7;
        throw new IllegalStateException(); // @throw
      } finally {
        System.out.println("cleaned up");
      }`,
    );
    await session.expectStop('throw', { local: '7' });
    assert.equal(session.output(), '');
  });

  it('from a class that is no longer watched shows the frames that it has left', async () => {
    const session = await run(
      'static void parse() {\nInteger.parseInt("y"); // @parse\n}',
      `${parseOften}\ntry {\nparse();\n} finally {\nSystem.out.println("cleaned up");\n}`,
    );
    assert.match((await session.nextStop()).text, /NumberFormatException: For input string: "y"/);
    const frames = await session.stack();
    const parse = frames.find(({ name }) => name === 'Main.parse [unwound]');
    assert.deepEqual([parse.line, parse.canRestart], [lineOf(session.file, 'parse'), false]);
    assert.match(await session.refusal('restartFrame', { frameId: parse.id }), /already left/);
    await session.continue();
    assert.equal(await session.expectExit(), 1);
  });

  it('has no cause for a field that is only named like one', async () => {
    const session = await run(
      'static class Missed extends RuntimeException { final Object target = new Error("not a cause"); }',
      'throw new java.lang.reflect.InvocationTargetException(new Missed());',
    );
    await session.nextStop();
    const { details } = await session.request('exceptionInfo', { threadId: session.threadId });
    assert.deepEqual(details.stackTrace.match(/^Caused by: .*/gm), ['Caused by: Main$Missed']);
  });
});

onEachJdk(
  'an uncaught exception on a virtual thread',
  (jdk) => {
    it('stops, also right after a storm from the same class', async () => {
      const source = `public class Main {
        static void refuse() {
          throw new IllegalStateException(); // @throw
        }
        public static void main(String[] args) throws Exception {
          for (int i = 0; i < 20000; i++) try { refuse(); } catch (IllegalStateException e) { }
          Thread.startVirtualThread(Main::refuse).join();
        }
      }`;
      const session = await launchFile(jdk, folderWith({ 'Main.java': source }), 'Main.java');
      assert.equal((await session.expectStop('throw')).reason, 'exception');
      await session.continue();
      assert.equal(await session.expectExit(), 0);
    });
  },
  21,
);
