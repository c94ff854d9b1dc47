import assert from 'node:assert/strict';
import { lineOf } from '../support/files';
import { fixtureSource, onEachJdk } from '../support/jdks';
import { jdwpProxy } from '../support/jdwpProxy';
import { attach, listeningFixture } from '../support/jvm';
import { launch, valuesOf } from '../support/session';

const MIXED = 'mixed-2\\u001b[31m';
const DEADLOCKED = ['mixed-1', MIXED, 'teller-1', 'teller-2', 'upgrader'];

function waitersIn(report) {
  return [...report.matchAll(/^ {2}"(.*?)" waits for/gm)].map(([, name]) => name).sort();
}

onEachJdk('hangs', (jdk) => {
  const line = (marker) => lineOf(fixtureSource(jdk, 'app.Hangs'), marker);

  it('shows who holds and who waits in a JVM that is reached by a socket', async () => {
    const jvm = await listeningFixture(jdk, 'app.Hangs', { suspend: 'y' });
    const sent = [];
    const proxy = await jdwpProxy(jvm.port, (code, data) => (sent.push(`${code >> 8}.${code & 255}`), data));
    const session = await attach(jdk, 'app.Hangs', { port: proxy.port, breakAt: ['plain', 'guarded'] });
    const monitorsOf = async (frame) => {
      const scope = (await session.scopes(frame)).find(({ name }) => name === 'Monitors');
      return scope && valuesOf(await session.children(scope));
    };
    const labels = async () => (await session.request('threads')).threads.map(({ name }) => name).join('\n');

    await session.expectStop('plain');
    sent.length = 0;
    assert.equal(await monitorsOf(), undefined);
    assert.deepEqual(
      sent.filter((code) => /^(9\.5|11\.(8|9|13))$/.test(code)),
      [],
      'a frame outside synchronized code asks nothing about monitors',
    );
    assert.match(await labels(), /^queued \[blocked on Hangs\$Account@\d+ held by teller-1\]$/m);
    await session.continue();
    await session.expectStop('guarded');
    assert.match((await monitorsOf()).holds, /^Object@\d+$/);
    await session.continue();
    await jvm.untilOutput(/stuck/);

    await session.request('pauseAll');
    await session.nextStop();
    await session.untilOutput(/deadlocked/, 'important');
    const report = session.output('console');
    assert.deepEqual(waitersIn(report), DEADLOCKED);
    assert.match(
      report,
      new RegExp(`"mixed-1" waits for ReentrantLock@\\d+, held by "mixed-2.*\n.*Hangs.java:${line('lock')}\\)`),
    );
    assert.match(report, new RegExp(`waits for Hangs.class, held by "mixed-1".*\n.*Hangs.java:${line('monitor')}\\)`));
    assert.match(await labels(), /^mixed-1 \[deadlocked on ReentrantLock@\d+ held by mixed-2/m);
    assert.match(await labels(), /^listener \[waiting\]$/m);

    const [top] = await session.stack({ threadId: (await session.threadNamed('teller-1')).id });
    const monitors = await monitorsOf(top);
    assert.deepEqual(Object.keys(monitors), ['holds', 'waiting to lock', 'held by']);
    assert.match(monitors['held by'], /teller-2/);

    const run = (command) => session.valueOf(command, 'repl');
    assert.deepEqual(waitersIn(await run(':deadlocks')), DEADLOCKED);
    assert.match(await run(':lock app.Hangs.LOCK'), /Owned by: mixed-2.*\n {2}Waiting thread: mixed-1$/);
    assert.match(await run(':lock app.Hangs.BELL'), /Not owned\n {2}Waiting thread: listener \(in wait\(\)\)$/);
    assert.match(await run(':threadlocks main'), /Owned lock: ReentrantLock@\d+/);
    assert.match(
      await run(':threadlocks mixed-1'),
      /monitor: Hangs.class in app.Hangs.monitorThenLock.*\n {2}Parked on ReentrantLock@/,
    );

    const { text } = await session.request('threadDump');
    const section = (name) => text.split('\n\n').find((part) => part.startsWith(`"${name}" #`));
    const [, wanted] = new RegExp(
      `daemon prio=5 .*\n {3}java.lang.Thread.State: BLOCKED .*\n\tat app.Hangs.transfer\\(Hangs.java:${line('transfer')}\\)\n\t- waiting to lock (<0x\\w{16}>) \\(a app.Hangs\\$Account\\)\n\t- locked `,
    ).exec(section('teller-1'));
    assert.ok(section('teller-2').includes(`- locked ${wanted}`));
    assert.match(section('mixed-1'), /WAITING \(parking\)\n.*\(Native Method\)\n\t- parking to wait for {2}<0x/);
    assert.match(
      section('listener'),
      /WAITING \(on object monitor\)\n.*\n\t- waiting on <0x\w+> \(a java.lang.Object\)/,
    );
    assert.match(text, /Locked ownable synchronizers:\n\t- <0x\w+> \(a java.util.concurrent.locks.ReentrantLock\$/);
    assert.match(text, /Found 3 deadlocks\.\n$/);
    assert.ok(!(text + report).includes('\x1b'));

    await session.continue();
    assert.deepEqual(waitersIn(await run(':deadlocks')), DEADLOCKED);
    const accounts = await session.children(await session.evaluate(':instances Account', 'repl'));
    assert.equal(accounts.length, 2, 'objects expand while the program runs');
    assert.match(await run(`:lock ${accounts[0].value}`), /Owned by: teller-/);
    assert.match(await session.errorOf(':instances Account this != null', 'repl'), /No thread is stopped/);
    assert.match(await run(':memory'), /^Used: [\d.]+ MB/);
    await run(':kill upgrader');
    jvm.type('');
    assert.equal(await jvm.exited, 0, 'no thread was left suspended');
  });
});

onEachJdk(
  'hangs of virtual threads',
  (jdk) => {
    it('finds a deadlock among threads that the agent does not list', async () => {
      const session = await launch(jdk, 'app.VirtualHangs', { breakAt: 'stuck' });
      await session.expectStop('stuck');
      assert.deepEqual(waitersIn(await session.valueOf(':deadlocks', 'repl')), ['left', 'right']);
    });
  },
  21,
);
