import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync } from 'node:fs';
import path from 'node:path';
import { CLI, folderWith } from '../support/files';
import { fixtureClasses, JDKS, onEachJdk } from '../support/jdks';
import { agent, attach, expectRoundTrip, listeningFixture, Process, runFixture } from '../support/jvm';
import { Session } from '../support/session';

const [FIRST_WITH_ONJCMD, LAST_WITH_ONJCMD] = [11, 23];
const refusal = async (processId) => (await Session.open()).refusal('attach', { processId });

async function ready(jvm) {
  await jvm.untilOutput(/ready/);
  return jvm;
}

function psLineOf({ pid }) {
  return execFileSync(process.execPath, [CLI, 'ps'], { encoding: 'utf8' })
    .split('\n')
    .find((line) => line.startsWith(`${pid} `))
    ?.replace(/ {2,}/g, '|');
}

onEachJdk('attach by process id', (jdk) => {
  const ownPort = agent('server=y,suspend=n,address=127.0.0.1:0');
  const attachTwice = async (jvm) => {
    for (const word of ['first', 'second']) {
      const session = await attach(jdk, 'app.Server', { processId: `${jvm.pid}`, breakAt: 'answer' });
      await expectRoundTrip(session, jvm, word);
      await session.request('disconnect');
    }
    assert.doesNotMatch(jvm.output, /thread dump|failed to attach/i);
  };

  it('finds the port of an agent from JAVA_TOOL_OPTIONS or an argfile, each time that it chooses one', async () => {
    await attachTwice(
      await ready(runFixture(jdk, 'app.Server', [], { env: { ...process.env, JAVA_TOOL_OPTIONS: ownPort } })),
    );
    if (jdk.version >= 9)
      await attachTwice(
        await ready(
          runFixture(jdk, 'app.Server', ['-XX:-UsePerfData', '@options'], { cwd: folderWith({ options: ownPort }) }),
        ),
      );
  });

  it("tells the agent's port from the application's", async () => {
    await attachTwice(await ready(runFixture(jdk, 'app.Server', [ownPort], { args: ['port'] })));
  });

  it('attaches to a suspended JVM that chose its own port', async () => {
    const jvm = runFixture(jdk, 'app.Server', [agent('server=y,suspend=y,address=127.0.0.1:0')]);
    await jvm.untilOutput(/Listening/);
    await (await attach(jdk, 'app.Server', { processId: jvm.pid, breakAt: 'ready' })).expectStop('ready');
  });

  if (jdk.version >= FIRST_WITH_ONJCMD && jdk.version <= LAST_WITH_ONJCMD) {
    it('wakes a dormant agent', async () => {
      const jvm = await ready(runFixture(jdk, 'app.Server', [`${ownPort},onjcmd=y`]));
      assert.match(psLineOf(jvm), /\|dormant \(onjcmd\)\|/);
      await attachTwice(jvm);
    });
  }

  it('follows a restarted program with reconnect', async () => {
    const start = () => runFixture(jdk, 'app.Server', [ownPort], { args: [`instance-${process.pid}`] });
    const first = await ready(start());
    const session = await attach(jdk, 'app.Server', { processId: first.pid, reconnect: true, breakAt: 'answer' });
    first.child.kill('SIGKILL');
    await first.exited;
    const second = await ready(start());
    await session.untilOutput(/Reconnected/, 'console');
    await expectRoundTrip(session, second);
  });

  it('lists each JVM with its state, and says why one cannot be attached to', async () => {
    const [plain, listening] = await Promise.all([
      ready(runFixture(jdk, 'app.Server', ['-XX:-UsePerfData'])),
      listeningFixture(jdk, 'app.Server').then(ready),
    ]);
    // Without performance data, only the JDK's release file tells the version.
    const version = existsSync(path.join(jdk.home, 'release')) ? `(1\\.)?${jdk.version}[^|]*` : '\\?';
    assert.match(psLineOf(plain), new RegExp(`^\\d+\\|${version}\\|no debug agent\\|app.Server$`));
    assert.match(psLineOf(listening), new RegExp(`\\|listening on ${listening.port}\\|app.Server$`));

    await attach(jdk, 'app.Server', { processId: listening.pid });
    assert.match(psLineOf(listening), /\|being debugged\|/);
    assert.match(await refusal(listening.pid), /Another debugger is attached/);
    assert.deepEqual([plain.output, listening.output.replace(/^Listening.*\n/, '')], ['ready\n', 'ready\n']);
  });
});

describe('local processes', () => {
  const [jdk] = JDKS;

  it('are recognised as Spring Boot by the contents of their jar', async () => {
    const folder = folderWith({ 'BOOT-INF/classpath.idx': '' });
    execFileSync(
      jdk.tool('jar'),
      ['cfe', 'my shop.jar', 'app.Server', 'BOOT-INF', '-C', fixtureClasses(jdk), 'app/Server.class'],
      { cwd: folder },
    );
    assert.match(
      psLineOf(await ready(new Process(jdk.java, ['-jar', path.join(folder, 'my shop.jar'), 'other.jar']))),
      /\/my shop.jar \(Spring Boot\)$/,
    );
  });

  it('are never signalled unless they are JVMs', async () => {
    const other = new Process('cat', []);
    assert.match(await refusal(other.pid), /is not a JVM/);
    other.child.stdin.end();
    assert.equal(await other.exited, 0);
    assert.match(await refusal(other.pid), /There is no process/);
  });

  it('of another user are named as such', async () => {
    const copy = folderWith();
    cpSync(path.dirname(CLI), copy, { recursive: true });
    chmodSync(copy, 0o755);
    const isRoot = process.getuid() === 0;
    const asker = new Process(process.execPath, [path.join(copy, 'cli.js'), '--pid', `${isRoot ? process.pid : 1}`], {
      cwd: copy,
      uid: isRoot ? 65534 : undefined,
    });
    assert.equal(await asker.exited, 1);
    assert.match(asker.output, /belongs to another user/);
  });
});
