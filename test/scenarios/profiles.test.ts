import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderWith, lineOf } from '../support/files';
import { fixtureFolders, JDKS, onEachJdk } from '../support/jdks';
import { attach, forwarded, listeningFixture, runFixture } from '../support/jvm';
import { launch } from '../support/session';

const command = (session, expression) => session.send('evaluate', { expression, context: 'repl' });

/** Checks the format, and that the most samples lead to the slow line. */
function expectGrinding(session, file) {
  const { nodes, samples, timeDeltas, startTime, endTime } = JSON.parse(readFileSync(file, 'utf8'));
  assert.equal(timeDeltas.length, samples.length);
  assert.ok(endTime > startTime);
  assert.equal(nodes[0].callFrame.functionName, '(root)');
  assert.deepEqual(
    nodes.flatMap(({ children }) => children).sort(),
    nodes
      .slice(1)
      .map(({ id }) => id)
      .sort(),
  );
  for (const { id, hitCount } of nodes) assert.equal(samples.filter((each) => each === id).length, hitCount);
  const [{ id, callFrame }] = nodes.toSorted((a, b) => b.hitCount - a.hitCount);
  assert.deepEqual(
    [callFrame.functionName, fileURLToPath(callFrame.url), callFrame.lineNumber + 1],
    ['Slow.grind', session.file, lineOf(session.file, 'grind')],
  );
  assert.equal(nodes.find(({ children }) => children.includes(id)).callFrame.functionName, 'Slow.work');
  assert.ok(nodes.some((node) => node.callFrame.url === 'jvm-profiled:/java/lang/Thread.java'));
}

async function expectProfile(session, folder) {
  const file = path.join(folder, 'my own.cpuprofile');
  const { body, message } = await command(session, `:profile 1 ${file}`);
  assert.match(
    body.result ?? message,
    /^Wrote .*own\.cpuprofile, with \d+ samples of 10 ms\.\nBusiest methods:\n +\d+% +app\.Slow\.grind\(Slow\.java:\d+\)/,
  );
  const [began, { classPath, ...ended }] = session.bodiesOf('profile');
  assert.deepEqual([began, ended], [{ isRunning: true }, { isRunning: false, file }]);
  assert.ok(classPath.some((entry) => existsSync(path.join(entry, 'app/Slow.class'))));
  expectGrinding(session, file);
  assert.deepEqual(readdirSync(folder), ['my own.cpuprofile']);
  assert.match((await command(session, `:profile 1 ${file}`)).message, /exists already/);
}

onEachJdk('a profile', (jdk) => {
  it('names the slow method of a launched program, also if that exits first', async () => {
    const cwd = folderWith();
    const session = await launch(jdk, 'app.Slow', { cwd });
    await session.untilOutput(/ready/);
    await expectProfile(session, cwd);

    const asking = command(session, ':profile 600');
    await session.event('progressUpdate', ({ message }) => /^5\d\d s left/.test(message));
    await session.request('writeInput', {});
    assert.ok((await asking).success, (await asking).message);
    assert.equal(await session.expectExit(), 0);
    const { file } = session.bodiesOf('profile').at(-1);
    assert.match(path.relative(cwd, file), /^app\.Slow-\d+-\d{14}\.cpuprofile$/);
    expectGrinding(session, file);
  });

  it('is taken through the debugger of a JVM on another machine', async () => {
    const temporary = folderWith();
    const jvm = await listeningFixture(jdk, 'app.Slow', { vmArgs: [`-Djava.io.tmpdir=${temporary}`] });
    await jvm.untilOutput(/ready/);
    const session = await attach(jdk, 'app.Slow', { port: (await forwarded(jvm.port)).port });
    await expectProfile(session, folderWith());
    assert.deepEqual(
      readdirSync(temporary).filter((name) => name.startsWith('jvm-debug')),
      [],
    );
  });
});

describe('a profile', () => {
  const [jdk] = JDKS;

  it('of a JVM with no agent can be cancelled or finished early, and leaves no recording', async () => {
    const [jvm, cwd] = [runFixture(jdk, 'app.Slow', []), folderWith()];
    await jvm.untilOutput(/ready/);
    const session = await attach(jdk, 'app.Slow', { processId: jvm.pid, cwd, sourcePaths: fixtureFolders(jdk) });
    const cancelled = command(session, ':profile 600');
    await session.event('profile');
    assert.match((await command(session, ':profile 1')).message, /being taken already/);
    await session.request('cancel', { requestId: cancelled.seq });
    assert.equal((await cancelled).message, 'cancelled');
    assert.deepEqual([await session.event('profile'), readdirSync(cwd)], [{ isRunning: false }, []]);

    const finished = command(session, ':profile 500 early.cpuprofile');
    await session.event('progressUpdate', ({ message }) => /^4\d\d s left/.test(message));
    await session.request('finishProfile');
    assert.ok((await finished).success);
    expectGrinding(session, path.join(cwd, 'early.cpuprofile'));
    assert.match(execFileSync(jdk.tool('jcmd'), [`${jvm.pid}`, 'JFR.check'], { encoding: 'utf8' }), /No available/);
  });

  it('refuses a wrong length or place before it records', async () => {
    const session = await launch(jdk, 'app.Slow', { args: ['idle'], cwd: folderWith() });
    const refusals = {
      '': /^Usage: profile/,
      '0': /^Usage/,
      soon: /^Usage/,
      '9999': /at most 3600 s/,
      '1 no/such': /There is no folder/,
    };
    for (const [argument, why] of Object.entries(refusals))
      assert.match((await command(session, `:profile ${argument}`)).message, why);
    assert.ok(session.bodiesOf('profile').every(({ isRunning }) => !isRunning));
  });
});
