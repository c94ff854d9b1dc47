import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { folderWith } from '../support/files';
import { fixtureClasses, JDKS, onEachJdk } from '../support/jdks';
import { agent, attach, forwarded, freePort, listeningFixture, Process, runFixture } from '../support/jvm';
import { Session } from '../support/session';

async function lastWords(session) {
  await session.event('terminated');
  return session.output('console').replace(/^Attached.*\n/, '');
}

async function attached(jdk, { isFar, vmArgs } = {}) {
  const jvm = await listeningFixture(jdk, 'app.Server', { vmArgs, args: ['secret'] });
  await jvm.untilOutput(/ready/);
  const link = isFar ? await forwarded(jvm.port) : jvm;
  return { jvm, link, session: await attach(jdk, 'app.Server', { port: link.port }) };
}

onEachJdk('an attach', (jdk) => {
  const java = `on Java (1\\.)?${jdk.version}[\\w.]*\\.\n`;

  it('says what it has reached, and that the JVM has exited', async () => {
    const { jvm, session } = await attached(jdk);
    const [greeting] = await session.untilOutput(/^Attached.*\n/, 'console');
    assert.match(
      greeting,
      new RegExp(`^Attached to app.Server \\(pid ${jvm.pid}\\) at 127.0.0.1:${jvm.port}, ${java}`),
    );
    assert.deepEqual(await session.event('process'), {
      name: 'app.Server',
      systemProcessId: jvm.pid,
      isLocalProcess: true,
      startMethod: 'attach',
    });
    await session.catchExceptions({});
    jvm.type('fail');
    assert.equal(await lastWords(session), 'The JVM has exited.\n');
  });

  it('names the main class of a JVM elsewhere too, and does not take a lost link for an exit', async () => {
    const { link, session } = await attached(jdk, { isFar: true });
    const [greeting] = await session.untilOutput(/^Attached.*\n/, 'console');
    assert.match(greeting, new RegExp(`^Attached to app.Server at 127.0.0.1:${link.port}, ${java}`));
    link.cut();
    assert.match(await lastWords(session), /did not announce an exit, so the link was lost, or the JVM was killed/);
  });

  it('offers the log of a crash', async () => {
    const logFile = path.join(folderWith(), 'my crash.log');
    const { jvm, session } = await attached(jdk, {
      vmArgs: [`-XX:ErrorFile=${logFile}`, '-XX:+IgnoreUnrecognizedVMOptions', '-XX:-CreateCoredumpOnCrash'],
    });
    await session.event('process');
    jvm.child.kill('SIGSEGV');
    assert.match(await lastWords(session), /^The JVM crashed.*SIGSEGV[^]*Its log is .*my crash\.log/);
    assert.deepEqual(
      session.bodiesOf('crashed').map((crash) => [crash.processId, crash.logFile]),
      [[jvm.pid, logFile]],
    );
  });
});

describe('an attach', () => {
  const [jdk] = JDKS;

  it('tells of an exit behind a forwarded port, and of a local JVM that was killed', async () => {
    const far = await attached(jdk, { isFar: true });
    far.jvm.child.kill('SIGTERM');
    assert.equal(await lastWords(far.session), 'The JVM has exited.\n');

    const { jvm, session } = await attached(jdk);
    await session.event('process');
    jvm.child.kill('SIGKILL');
    assert.match(await lastWords(session), new RegExp(`^JVM ${jvm.pid} has ended without shutting down.*killed`));
  });

  it('warns of the port of a dormant JVM when it wakes it, and when it leaves', async () => {
    const port = await freePort();
    const dormant = JDKS.find(({ version }) => version < 24);
    const jvm = runFixture(dormant, 'app.Server', [agent(`server=y,suspend=n,onjcmd=y,address=127.0.0.1:${port}`)]);
    await jvm.untilOutput(/ready/);
    const session = await attach(jdk, 'app.Server', { processId: jvm.pid });
    const warning = `JVM ${jvm.pid} has debug port ${port} open on 127.0.0.1, with no authentication, and it stays open until the JVM ends.`;
    assert.equal(session.output('important').split(warning).length - 1, 1);
    await session.request('disconnect');
    await session.event('terminated');
    assert.equal(session.output('important').split(warning).length - 1, 2);
  });

  it('says of a JVM that has just ended that it has, whether or not its parent has noticed', async () => {
    const script = '"$0" -cp "$1" app.Server </dev/null & echo "pid $!"; exec sleep 1000';
    const parent = new Process('sh', ['-c', script, jdk.java, fixtureClasses(jdk)]);
    const processId = Number((await parent.untilOutput(/pid (\d+)/))[1]);
    await parent.untilOutput(/ready/);
    while (!/State:\s*Z/.test(await readFile(`/proc/${processId}/status`, 'utf8')));
    assert.match(await (await Session.open()).refusal('attach', { processId }), /^Process \d+ has ended\./);

    const gone = runFixture(jdk, 'app.Server', []);
    gone.child.stdin.end();
    await gone.exited;
    assert.match(await (await Session.open()).refusal('attach', { processId: gone.pid }), /it has ended/);
  });
});
