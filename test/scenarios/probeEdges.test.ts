// Probes where the class, the JVM or the link is not the plain case.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import path from 'node:path';
import { edit, folderWith } from '../support/files';
import { hasSite, hotProgram, MANY } from '../support/hot';
import { javac, onEachJdk } from '../support/jdks';
import { agent, Process } from '../support/jvm';
import { launchFile, QUICK_START, Session } from '../support/session';
import { slowLink } from '../support/slowLink';

const SERVER = `public class Main {
  static String version() { return "v0"; }
  static int work(int i) {
    return i + 1; // @work
  }
  static void rounds(int turns) {
    for (int i = 0; i < turns; i++) work(i);
  }
  public static void main(String[] args) throws Exception {
    java.util.Scanner input = new java.util.Scanner(System.in);
    for (int round = 0; input.hasNextInt(); round++) {
      rounds(input.nextInt());
      System.out.println("round " + round + " " + version() + " " + work(-1));
    }
  }
}`;

const LOOP = `public class Main {
  static String version() { return "v0"; }
  public static void main(String[] args) {
    for (int i = 0; i < ${MANY}; i++) {
      Math.abs(i); // @turn
    }
    System.out.println(version());
  }
}`;

onEachJdk('a probe', (jdk) => {
  const swap = async (session) => (await session.request('redefineClasses')).changedClasses;
  const serve = async (source = SERVER) => {
    const cwd = folderWith({ 'Main.java': source });
    const file = path.join(cwd, 'Main.java');
    const listening = agent('server=y,suspend=n,address=127.0.0.1:0');
    const jvm = new Process(jdk.java, [...QUICK_START, listening, '-cp', javac(jdk, folderWith(), '-g', file), 'Main']);
    let [sessions, rounds] = [0, 0];
    const attach = async (breakAt) => {
      const [, port] = await jvm.untilOutput(new RegExp(`(?:address: [^]*?){${sessions++}}address: (\\d+)\\n`));
      return (await Session.open()).start('attach', { port, cwd }, { file, breakAt });
    };
    const round = async (turns) => (
      jvm.type(turns),
      (await jvm.untilOutput(new RegExp(`round ${rounds++} (.*)\\n`)))[1]
    );
    return { file, attach, round };
  };
  // Java 8 takes no probe in a class that has been edited.
  const turns = jdk.version > 8 ? MANY : 300;
  const lastTurn = { marker: 'work', condition: `i == ${turns - 1}` };
  const expectLastTurn = async (server, session, result) => {
    const running = server.round(turns);
    await session.expectStop('work', { i: `${turns - 1}` });
    await session.continue();
    assert.equal(await running, result);
  };

  it('stays in a running loop through an edit of its class, and takes a new condition there', async () => {
    const breakAt = { marker: 'turn', condition: `i == ${MANY / 3}` };
    const session = await launchFile(jdk, folderWith({ 'Main.java': LOOP }), 'Main.java', { breakAt });
    await session.expectStop('turn');
    edit(session.file, '"v0";', '\n\n"v1";');
    assert.deepEqual(await swap(session), ['Main']);
    await session.breakAt({ marker: 'turn', condition: `i == ${MANY - 1}` });
    await session.continue();
    await session.expectStop('turn', { i: `${MANY - 1}` });
    await session.continue();
    await session.expectExit();
    assert.equal(session.output(), 'v1\n');
  });

  it('undoes no edit as it comes and goes, also under a later debugger', async () => {
    const server = await serve();
    assert.equal(await server.round(1), 'v0 0');
    const first = await server.attach(lastTurn);
    await expectLastTurn(server, first, 'v0 0');
    edit(server.file, '"v0"', '"v1"');
    edit(server.file, 'i + 1', 'i + 2');
    assert.deepEqual(await swap(first), ['Main']);
    await expectLastTurn(server, first, 'v1 1');
    await first.request('disconnect');
    assert.equal(await server.round(1), 'v1 1');

    const second = await server.attach(lastTurn);
    await expectLastTurn(server, second, 'v1 1');
    edit(server.file, '"v1"', '"v2"');
    assert.deepEqual(await swap(second), ['Main']);
    second.adapter.kill('SIGKILL');
    await once(second.adapter, 'close');
    const third = await server.attach({ marker: 'work', condition: 'i == 299' });
    const running = server.round(300);
    await third.expectStop('work');
    await third.continue();
    assert.equal(await running, 'v2 1');
  });

  it('follows one in another hot method of its class', async () => {
    const source = SERVER.replace('work(i);', 'outer(i);').replace(
      'static void rounds',
      'static int calls; static int outer(int i) {\n calls += i;\n return work(i) + calls; // @outer\n }\n$&',
    );
    const server = await serve(source);
    await server.round(20_000);
    const session = await server.attach();
    for (const marker of ['work', 'outer']) {
      await session.breakAt({ marker, condition: 'i == 299' });
      const running = server.round(marker === 'work' ? 20_000 : 300);
      await session.expectStop(marker, { i: '299' });
      assert.equal(await hasSite(session), marker === 'work' || jdk.version > 8);
      await session.continue();
      assert.equal(await running, 'v0 0');
    }
  });

  it('crosses a slow link', async () => {
    const jvm = await hotProgram(jdk);
    const { port } = await slowLink(jvm.port);
    const session = await jvm.attach({ port, breakAt: { marker: 'handle', condition: `i == ${MANY - 1}` } });
    const running = jvm.run(`calls ${MANY}`);
    await session.expectStop('handle', { i: `${MANY - 1}` });
    await session.continue();
    await running;
  });

  for (const [title, vmArgs, settings] of [
    ['is done without where the agent cannot be written to a file', ['-Djava.io.tmpdir=/dev/null/none'], {}],
    ['is not used when the setting forbids it', [], { instrument: 'never' }],
  ])
    it(title, async () => {
      const jvm = await hotProgram(jdk, { vmArgs });
      const session = await jvm.attach({ settings, breakAt: { marker: 'loop', condition: 'tally() && i == 299' } });
      const running = jvm.run('loop 300');
      await session.expectStop('loop', { i: '299' });
      assert.equal(await hasSite(session), false);
      await session.continue();
      assert.equal((await running).tallied, 300);
    });
});

onEachJdk(
  'a probe',
  (jdk) =>
    it('works on the module path', async () => {
      const cwd = folderWith({ 'module-info.java': 'module shop {}', 'shop/Main.java': `package shop; ${LOOP}` });
      const file = path.join(cwd, 'shop', 'Main.java');
      const modulePaths = [javac(jdk, folderWith(), '-g', path.join(cwd, 'module-info.java'), file)];
      const config = { mainClass: 'shop/shop.Main', modulePaths, cwd, javaExec: jdk.java };
      const breakAt = { marker: 'turn', condition: `i == ${MANY - 1}` };
      const session = await (await Session.open()).start('launch', config, { file, breakAt });
      await session.expectStop('turn', { i: `${MANY - 1}` });
      await session.continue();
      await session.expectExit();
      assert.equal(session.output() + session.output('stderr'), 'v0\n');
    }),
  9,
);

const VIRTUAL = `public class Main {
  static final java.util.concurrent.CountDownLatch late = new java.util.concurrent.CountDownLatch(1);
  static void serve(int i) throws Exception {
    if (i < 0) late.await();
    Math.abs(i); // @serve
  }
  static class Driver {
    static Thread start(int from, int to) {
      return Thread.startVirtualThread(() -> { try { for (int i = from; i < to; i++) serve(i); } catch (Exception e) {} });
    }
  }
  public static void main(String[] args) throws Exception {
    Thread parked = Driver.start(-1, 0);
    while (parked.getState() != Thread.State.WAITING) Thread.yield();
    Driver.start(0, 1500).join();
    late.countDown();
    parked.join();
    Driver.start(0, ${MANY}).join();
  }
}`;

onEachJdk(
  'a probe',
  (jdk) =>
    it('waits for a virtual thread that is parked in its method, and then stops one', async () => {
      const breakAt = { marker: 'serve', condition: `i == -1 || i == ${MANY - 1}` };
      const session = await launchFile(jdk, folderWith({ 'Main.java': VIRTUAL }), 'Main.java', { breakAt });
      for (const i of ['-1', `${MANY - 1}`]) {
        await session.expectStop('serve', { i });
        await session.continue();
      }
      assert.equal(await session.expectExit(), 0);
    }),
  21,
);
