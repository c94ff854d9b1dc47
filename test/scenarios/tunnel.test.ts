import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import path from 'node:path';
import { relayTo } from '../../src/config/tunnels';
import { folderWith } from '../support/files';
import { JDKS } from '../support/jdks';
import { attach, expectRoundTrip, freePort, listeningFixture, Process } from '../support/jvm';
import { Session } from '../support/session';

const SSHD = '/usr/sbin/sshd';
const [jdk] = JDKS;

/** An OpenSSH server on loopback with keys of its own. Gives the command that tunnels to a port through it. */
async function startSshd() {
  const folder = folderWith();
  const [host, user, stranger, knownHosts] = ['host', 'user', 'stranger', 'known_hosts'].map((name) =>
    path.join(folder, name),
  );
  for (const key of [host, user, stranger]) execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  const port = await freePort();
  writeFileSync(knownHosts, `[127.0.0.1]:${port} ${readFileSync(`${host}.pub`)}`);
  // As root, the server insists on the empty folder that its service would have made.
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true });
  const options = (...settings) => settings.flatMap((setting) => ['-o', setting]);
  const server = options(
    `ListenAddress=127.0.0.1:${port}`,
    `AuthorizedKeysFile=${user}.pub`,
    'StrictModes=no',
    'PidFile=none',
    'UsePAM=yes',
    'PasswordAuthentication=no',
    'KbdInteractiveAuthentication=no',
  );
  await new Process(SSHD, ['-D', '-e', '-f', '/dev/null', '-h', host, ...server]).untilOutput(/Server listening/);
  const client = options(
    'BatchMode=yes',
    'IdentitiesOnly=yes',
    'IdentityAgent=none',
    `UserKnownHostsFile=${knownHosts}`,
  );
  return (target, key = 'user') => [
    'ssh',
    '-F',
    '/dev/null',
    '-p',
    `${port}`,
    '-i',
    path.join(folder, key),
    ...client,
    '-W',
    `127.0.0.1:${target}`,
    `${userInfo().username}@127.0.0.1`,
  ];
}

// A contributor needs only Node and a JDK. Where CI is set, a missing server is a failure.
(existsSync(SSHD) || process.env.CI ? describe : describe.skip)('a tunnel through OpenSSH', () => {
  it('waits for the JVM, carries a session, and frees the JVM at the end', async () => {
    const [tunnelTo, port] = await Promise.all([startSshd(), freePort()]);
    const waiting = await Session.open();
    const attached = waiting.request('attach', { tunnel: tunnelTo(port) });
    await waiting.untilOutput(/Connection refused[^]*Waiting/, 'console');
    const jvm = await listeningFixture(jdk, 'app.Server', { port });
    await attached;
    await waiting.request('disconnect');
    await expectRoundTrip(await attach(jdk, 'app.Server', { tunnel: tunnelTo(port), breakAt: 'answer' }), jvm);
  });

  it("shows the command's own words when the login fails", async () => {
    const tunnel = (await startSshd())(await freePort(), 'stranger');
    assert.match(
      await (await Session.open()).refusal('attach', { tunnel }),
      /ended with code 255: .*Permission denied/,
    );
  });
});

describe('a tunnel', () => {
  it('works with the bash relay of the container snippets', async () => {
    const jvm = await listeningFixture(jdk, 'app.Server');
    for (const word of ['first', 'second']) {
      const session = await attach(jdk, 'app.Server', { tunnel: ['bash', '-c', relayTo(jvm.port)], breakAt: 'answer' });
      await expectRoundTrip(session, jvm, word);
      await session.request('disconnect');
    }
  });

  it('runs with no shell, and names a command that is missing or prints something else', async () => {
    const refusal = async (tunnel) => (await Session.open()).refusal('attach', { tunnel });
    assert.match(await refusal(['echo hi']), /could not be started.*no shell/);
    assert.match(await refusal(['echo', '$HOME']), /answered "\$HOME/);
  });
});
