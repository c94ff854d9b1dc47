// The less trodden paths of a session, on one small program.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { afterTest } from '../support/cleanUp';
import { folderWith } from '../support/files';
import { onEachJdk } from '../support/jdks';
import { isAlive, serve } from '../support/jvm';
import { launchFile } from '../support/session';

const PROGRAM = `import java.util.*;
public class Main {
  static final Object FIXED = new Object();
  static int count;
  static void storm() {
    for (int i = 0; i < 60; i++) try { Integer.parseInt("x"); } catch (NumberFormatException e) { }
    throw new IllegalStateException();
  }
  static int answer() {
    return 1; // @answer
  }
  static void skipped() {
    count = 1; // @skipped
  }
  static class Pairs extends AbstractMap<String, Integer> {
    public Set<Map.Entry<String, Integer>> entrySet() {
      return Collections.singleton(new Map.Entry<String, Integer>() {
        public String getKey() { return "one"; }
        public Integer getValue() { return 1; }
        public Integer setValue(Integer other) { return null; }
      });
    }
  }
  public static void main(String[] args) throws Exception {
    String greek = String.join("", Collections.nCopies(100_000, "\\u03b1\\u03b2"));
    Map<String, Integer> pairs = new Pairs();
    try {
      storm(); // @storm
    } catch (IllegalStateException e) {
      answer(); // @caught
    }
    skipped(); // @call
    System.out.println("count " + count);
  }
}`;

onEachJdk('a session', (jdk) => {
  const start = (options) => launchFile(jdk, folderWith({ 'Main.java': PROGRAM }), 'Main.java', options);
  const stoppedAt = async (marker, ...later) => {
    const session = await start({ breakAt: [marker, ...later] });
    await session.expectStop(marker);
    return session;
  };

  it('shows the start of a long string beyond Latin-1, and a map whose entries have no fields', async () => {
    const session = await stoppedAt('storm');
    assert.match((await session.variable('greek')).value, /^"(αβ){10}/);
    const [entry] = await session.children(await session.variable('pairs', '[elements]'));
    assert.match(`${entry.name} ${entry.value}`, /"one".*1/);
    assert.match(await session.errorOf('FIXED = null', 'repl'), /final/);
  });

  it('steps over a call that throws many times, into the handler of its last throw', async () => {
    await (await stoppedAt('storm')).step('next', 'caught');
  });

  it('says what a forced return or a throw lacks, and leaves a void method without a value', async () => {
    const session = await stoppedAt('answer', 'skipped');
    const { threadId } = session;
    assert.match(await session.refusal('forceReturn', { threadId }), /returns int. Give an expression/);
    assert.match(await session.refusal('throwException', { threadId, expression: 'null' }), /null cannot be thrown/);
    assert.match(await session.refusal('stepIn', { threadId, targetId: 99 }), /not ahead on the current line/);
    await session.continue();
    await session.expectStop('skipped');
    await session.request('forceReturn', { threadId });
    await session.nextStop();
    await session.continue();
    await session.untilOutput(/count 0/);
  });

  it('ends a thread that is stopped', async () => {
    const session = await stoppedAt('call');
    await session.request('terminateThreads', { threadIds: [session.threadId] });
    await session.expectExit();
    assert.equal(session.output(), '');
  });

  it('says that a data breakpoint does not outlive a restart', async () => {
    const session = await stoppedAt('storm');
    const { dataId } = await session.request('dataBreakpointInfo', { name: 'count', frameId: session.frame.id });
    const [{ id }] = (await session.request('setDataBreakpoints', { breakpoints: [{ dataId }] })).breakpoints;
    await session.request('restart');
    const { breakpoint } = await session.event('breakpoint', (body) => body.breakpoint.id === id);
    assert.match(breakpoint.message, /an earlier run/);
    await session.expectStop('storm');
  });

  it('names the library class that User-Unhandled no longer watches', async () => {
    const session = await start({ filters: { userUnhandled: '' } });
    assert.equal(await session.expectExit(), 0);
    assert.match(session.output('console'), /java.lang.Integer has thrown 50 exceptions/);
  });

  it('warns of a main class that its jar does not have', async () => {
    const cwd = folderWith();
    execFileSync(jdk.tool('jar'), ['cfe', 'app.jar', 'Absent', '-C', folderWith({ data: '' }), 'data'], { cwd });
    const session = await start({ mainClass: undefined, jar: path.join(cwd, 'app.jar') });
    assert.equal(await session.expectExit(), 1);
    assert.match(session.output('important'), /The main class Absent was not found/);
  });

  it('lets a launched program run on, if the editor asks for that', async () => {
    const source = `public class Main {
      public static void main(String[] args) throws Exception {
        java.net.Socket test = new java.net.Socket("127.0.0.1", Integer.parseInt(args[0])); // @connect
        test.getOutputStream().write(test.getInputStream().read() + 1);
      }
    }`;
    const server = await serve((socket) => socket.write('a'));
    const connected = once(server, 'connection');
    const session = await launchFile(jdk, folderWith({ 'Main.java': source }), 'Main.java', {
      breakAt: 'connect',
      args: [`${server.port}`],
    });
    await session.expectStop('connect');
    const { systemProcessId: pid } = await session.event('process');
    afterTest(() => isAlive(pid) && process.kill(pid, 'SIGKILL'));
    await session.request('disconnect', { terminateDebuggee: false });
    const [socket] = await connected;
    assert.equal(`${await once(socket, 'data')}`, 'b');
  });
});
