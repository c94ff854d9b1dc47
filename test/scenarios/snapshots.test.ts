import assert from 'node:assert/strict';
import { existsSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { coreOf, SMALL_CORE } from '../support/cores';
import { CLI, folderWith, lineOf } from '../support/files';
import { JDKS, onEachJdk } from '../support/jdks';
import { attach, isAlive, Process } from '../support/jvm';
import { Session, valuesOf } from '../support/session';
import { HOSTILE, HOSTILE_SHOWN, sickJvm, startThread } from '../support/sick';

const refusal = async (config) => (await Session.open()).refusal('attach', config);
const withoutAddresses = (text) => text.replace(/@0x[\da-f]+/g, '');

/** The thread's innermost frame of the fixture, with that frame's locks. */
async function placeOf(session, name) {
  const { id } = await session.threadNamed(name);
  const frame = (await session.stack({ threadId: id })).find(({ source }) => source?.path === session.file);
  return {
    line: frame.line,
    locks: JSON.parse(withoutAddresses(JSON.stringify(valuesOf(await session.locals(frame))))),
  };
}

async function expectSickness(jdk, session) {
  const stop = await session.nextStop();
  assert.deepEqual([stop.allThreadsStopped, stop.description], [true, 'Deadlock']);
  const names = (await session.request('threads')).threads.map(({ name }) => name);
  assert.deepEqual(names.slice(0, 7), [
    'main [running]',
    ...['buyer', 'seller', 'east', 'west'].map((name) => `${name} [deadlocked]`),
    'bystander [blocked]',
    `${HOSTILE_SHOWN} [waiting]`,
  ]);
  const at = (marker) => lineOf(session.file, marker);
  assert.deepEqual(await placeOf(session, 'buyer'), {
    line: at('monitor'),
    locks: {
      'waiting to lock': 'Sick$Stock, held by "seller"',
      'frame holds': 'Sick$Ledger, wanted by "seller", "bystander"',
    },
  });
  assert.deepEqual(await placeOf(session, 'east'), {
    line: at('lock'),
    locks: {
      'parked on': 'ReentrantLock$NonfairSync, held by "west"',
      'thread holds': 'ReentrantLock$NonfairSync, wanted by "west"',
    },
  });
  assert.deepEqual(await placeOf(session, HOSTILE_SHOWN.replace(/ \[.*/, '')), {
    line: at('rest'),
    locks: { 'waiting on': 'Object' },
  });

  const stack = await session.stack({ threadId: (await session.threadNamed('east')).id });
  const { source, line } = stack.find(({ name }) => name.startsWith('ReentrantLock.lock'));
  assert.equal(
    source !== undefined,
    ['lib', '.'].some((folder) => existsSync(path.join(jdk.home, folder, 'src.zip'))),
  );
  if (source) {
    const { content } = await session.request('source', { source, sourceReference: source.sourceReference });
    assert.match(content.split('\n')[line - 1], jdk.version === 11 ? /sync\.acquire\(1\)/ : /sync\.lock\(\)/);
  }

  const deadlocks = await session.valueOf(':deadlocks', 'repl');
  assert.equal(
    withoutAddresses(deadlocks),
    [
      'Deadlock of 2 threads:',
      '  "buyer" waits to lock Sick$Stock, held by "seller"',
      `    at app.Sick.monitors(Sick.java:${at('monitor')})`,
      '  "seller" waits to lock Sick$Ledger, held by "buyer"',
      `    at app.Sick.monitors(Sick.java:${at('monitor')})`,
      'Deadlock of 2 threads:',
      '  "east" is parked on ReentrantLock$NonfairSync, held by "west"',
      `    at app.Sick.locks(Sick.java:${at('lock')})`,
      '  "west" is parked on ReentrantLock$NonfairSync, held by "east"',
      `    at app.Sick.locks(Sick.java:${at('lock')})`,
    ].join('\n'),
  );
  assert.ok(session.output('console').includes(deadlocks), 'the deadlocks are told unasked');
}

onEachJdk('a read-only target', (jdk) => {
  it('is a JVM with no agent, which runs on between snapshots', async () => {
    const jvm = await sickJvm(jdk);
    await startThread(jvm, HOSTILE);
    const session = await attach(jdk, 'app.Sick', { processId: jvm.pid, breakAt: 'read' });
    await expectSickness(jdk, session);
    const advice = session.output('console');
    assert.match(
      advice,
      /cannot be added to a running JVM.* -agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=\S+\n/,
    );
    if (jdk.version < 12) assert.doesNotMatch(advice, /onjcmd/);
    else assert.match(advice, jdk.version <= 23 ? /With onjcmd=y/ : /no longer has onjcmd=y.*costs no more/);

    const [before, oldFrame] = [await session.threadNamed('buyer'), session.frame];
    await startThread(jvm, 'latecomer');
    assert.equal(await session.threadNamed('latecomer'), undefined);
    await session.continue();
    await session.nextStop();
    assert.ok(await session.threadNamed('latecomer'));
    assert.deepEqual(await session.threadNamed('buyer'), before);
    assert.match(await session.refusal('scopes', { frameId: oldFrame.id }), /not in the current snapshot/);

    await session.request('disconnect', { terminateDebuggee: true });
    await startThread(jvm, 'survivor');
    assert.doesNotMatch(jvm.output, /thread dump/i);
  });

  if (jdk.version >= 9)
    it('is a core dump, read by the JDK that it names', async () => {
      const jvm = await sickJvm(jdk, SMALL_CORE.vmArgs, { env: SMALL_CORE.env });
      await startThread(jvm, HOSTILE);
      const coreFile = coreOf(jvm);
      jvm.child.kill('SIGKILL');
      const session = await attach(jdk, 'app.Sick', { coreFile });
      await expectSickness(jdk, session);
      assert.match(await session.refusal('continue', { threadId: session.threadId }), /a core dump does not run/);

      if (jdk === JDKS[0]) {
        const terminal = new Process(process.execPath, [CLI, '--core', coreFile]);
        terminal.child.stdin.end('where east\nexit\n');
        assert.equal(await terminal.exited, 0, terminal.output);
        assert.match(terminal.output, /where east\n"east".*\n[^]*at app.Sick.locks/);
      }

      const other = JDKS.find((each) => each !== jdk);
      if (other) assert.match(await refusal({ coreFile, javaExec: other.java }), /cannot read .* Set "javaExec"/);
      truncateSync(coreFile, 100);
      assert.match(await refusal({ coreFile }), /is cut short/);
    });
});

describe('a snapshot', () => {
  const [jdk] = JDKS;

  it('answers its commands, and refuses all else with the reason', async () => {
    const jvm = await sickJvm(jdk);
    const session = await attach(jdk, 'app.Sick', { processId: jvm.pid, breakAt: 'read' });
    const { threadId } = await session.nextStop();
    const reason = new RegExp(`read-only snapshot, since JVM ${jvm.pid} has no debug agent`);
    assert.equal(session.breakpoints[0].verified, false);
    assert.match(session.breakpoints[0].message, reason);
    const [{ capabilities }] = session.bodiesOf('capabilities');
    for (const name of ['supportsSetVariable', 'supportsRestartFrame', 'supportTerminateDebuggee'])
      assert.equal(capabilities[name], false, name);
    for (const command of ['next', 'stepIn', 'stepOut', 'setVariable', 'redefineClasses', 'forceReturn', 'disassemble'])
      assert.match(await session.refusal(command, { threadId }), reason, command);
    for (const input of ['1 + 1', ':instances Stock', ':constructor'])
      assert.match(await session.errorOf(input, 'repl'), reason);
    assert.match(await session.refusal('toString'), /has no request/);

    assert.match(await session.valueOf(':help', 'repl'), /:threads[^]*:where[^]*:deadlocks/);
    assert.match(
      await session.valueOf(':threads', 'repl'),
      /blocked +"bystander" waits to lock Sick\$Ledger@\w+, held by "buyer"/,
    );
    assert.match(
      await session.valueOf(':where', 'repl'),
      /^"buyer".*\n {2}at app.Sick.monitors.*\n {4}- holds Sick\$Ledger/,
    );
    assert.match(await session.errorOf(':where nobody', 'repl'), /no thread nobody/);
    const { targets } = await session.request('completions', { text: ':dea', column: 5 });
    assert.deepEqual(
      targets.map(({ label }) => label),
      ['deadlocks'],
    );
    assert.match((await session.request('threadDump')).text, /Full thread dump[^]*Found 2 deadlocks/);

    await session.request('restart');
    await session.nextStop();
    jvm.child.kill('SIGKILL');
    await jvm.exited;
    await session.continue();
    await session.event('terminated');
    assert.match(session.output('console'), /has ended/);
  });

  it('can be read in the terminal', async () => {
    const jvm = await sickJvm(jdk);
    await startThread(jvm, HOSTILE);
    const terminal = new Process(process.execPath, [CLI, '--pid', `${jvm.pid}`]);
    terminal.child.stdin.end('threads\nwhere east\ncont\ncont\nexit\n');
    assert.equal(await terminal.exited, 0, terminal.output);
    assert.match(terminal.output, /-agentlib:jdwp[^]*deadlocked +"buyer"[^]*at app.Sick.locks[^]*New snapshot/);
    assert.ok(terminal.output.includes(HOSTILE_SHOWN));
  });

  it('of a JVM that takes no commands is refused, with no signal', async () => {
    const jvm = await sickJvm(jdk, ['-XX:+DisableAttachMechanism']);
    assert.match(await refusal({ processId: jvm.pid }), /does not take jcmd commands.*-agentlib:jdwp/);
    await startThread(jvm, 'later');
    assert.equal(jvm.output, 'ready\nstarted later\n');
  });

  it('needs the core of a JVM', async () => {
    const cwd = folderWith({ notes: 'text', 'heap.hprof': 'JAVA PROFILE 1.0.2', empty: '' });
    writeFileSync(path.join(cwd, 'core.gz'), Buffer.from('1f8b0800', 'hex'));
    const cat = new Process('cat', []);
    const expected = {
      missing: /no such file/,
      '.': /no such file/,
      empty: /is not a core dump/,
      notes: /is not a core dump/,
      'heap.hprof': /is a heap dump/,
      'core.gz': /unpack it first/,
      [jdk.java]: /is not a core dump/,
      [coreOf(cat)]: /is from \S+\/cat, which was not running a HotSpot JVM/,
    };
    const session = await Session.open();
    for (const [coreFile, message] of Object.entries(expected))
      assert.match(await session.refusal('attach', { cwd, coreFile }), message);
    assert.match(await session.refusal('attach', { coreFile: 'core', processId: cat.pid }), /different ways/);
    assert.ok(isAlive(cat.pid));
  });
});
