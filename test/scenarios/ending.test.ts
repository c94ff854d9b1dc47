import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { CLI } from '../support/files';
import { fixtureSource, onEachJdk } from '../support/jdks';
import { isAlive, Process, serve } from '../support/jvm';
import { fixtureConfig, launch, Session } from '../support/session';

const pidOf = async (session) => (await session.event('process')).systemProcessId;

/** Answers runInTerminal as an editor would, with a process whose stdin and stdout the test holds. */
async function launchInTerminal(jdk, mainClass, config, options) {
  const session = await Session.open();
  session.reverse.runInTerminal = ({ args: [command, ...args], cwd, env }) => {
    session.terminal = new Process(command, args, { cwd, env: { ...process.env, ...env } });
    return {};
  };
  return session.start(
    'launch',
    { ...fixtureConfig(jdk, mainClass), console: 'integratedTerminal', ...config },
    { file: fixtureSource(jdk, mainClass), ...options },
  );
}

onEachJdk('ending a launched program', (jdk) => {
  it('Stop runs the shutdown hooks from a breakpoint, and stops in none of them', async () => {
    const session = await launch(jdk, 'app.Hooked', { breakAt: ['running', 'hook'] });
    await session.expectStop('running');
    await session.request('terminate');
    assert.equal(await session.expectExit(), 143);
    assert.match(session.output(), /hook started\nhook ended/);
  });

  it('Stop resumes a stopped thread whose lock a hook needs, even with all threads suspended', async () => {
    const session = await launch(jdk, 'app.Hooked', { args: 'locking', breakAt: { marker: 'running', mode: 'all' } });
    await session.expectStop('running');
    await session.request('terminate');
    await session.untilOutput(/hook ended/);
  });

  it('a second Stop kills', async () => {
    const session = await launch(jdk, 'app.Hooked', { args: 'stubborn' });
    await session.untilOutput(/running/);
    await session.request('terminate');
    await session.untilOutput(/hook started/);
    await session.request('disconnect');
    assert.equal(await session.expectExit(), 137);
  });

  it('ends the program when the editor goes away', async () => {
    const session = await launch(jdk, 'app.Hooked', { breakAt: 'running' });
    await session.expectStop('running');
    const pid = await pidOf(session);
    session.adapter.stdin.end();
    await session.ended;
    assert.equal(isAlive(pid), false);
  });

  it('leaves no orphan when the adapter is killed', async () => {
    let onConnection;
    const connected = new Promise((resolve) => (onConnection = resolve));
    const { port } = await serve(onConnection);
    const session = await launch(jdk, 'app.Hooked', { args: 'stubborn', breakAt: 'running' });
    await session.expectStop('running');
    // The socket closes when the JVM ends, which is an event that the test can wait for.
    await session.evaluate(`System.getProperties().put("line", new java.net.Socket("127.0.0.1", ${port}))`, 'repl');
    const line = (await connected).resume();
    session.adapter.kill('SIGKILL');
    await once(line, 'close');
  });

  it('restarts with the breakpoints in place', async () => {
    const session = await launch(jdk, 'app.Hooked', { breakAt: 'running' });
    await session.expectStop('running', { mode: '""' });
    const first = await pidOf(session);
    await session.request('restart', { arguments: { ...fixtureConfig(jdk, 'app.Hooked'), args: ['again'] } });
    await session.expectStop('running', { mode: '"again"' });
    assert.equal(isAlive(first), false);
    assert.deepEqual(session.bodiesOf('terminated'), []);
  });

  it('leaves one JVM after overlapping restarts, and none after a Stop in the middle of one', async () => {
    const session = await launch(jdk, 'app.Hooked', { breakAt: 'running' });
    await session.expectStop('running');
    const living = () => session.bodiesOf('process').filter(({ systemProcessId }) => isAlive(systemProcessId)).length;
    await Promise.all([session.send('restart'), session.request('restart')]);
    await session.expectStop('running');
    assert.equal(living(), 1);
    await Promise.all([session.send('restart'), session.request('terminate')]);
    await session.event('terminated');
    assert.equal(living(), 0);
  });

  it('a program in a terminal reads its input there, and its exit code is reported', async () => {
    const session = await launchInTerminal(jdk, 'app.Echo', { args: ['read', '$HOME; "x"'] }, { breakAt: 'exit' });
    session.terminal.type('typed');
    await session.expectStop('exit');
    await session.continue();
    assert.equal(await session.expectExit(), 2);
    await session.terminal.untilOutput(/args \[read, \$HOME; "x"\][^]*read typed/);
  });

  it('a program in a terminal ends with the adapter', async () => {
    const session = await launchInTerminal(jdk, 'app.Hooked');
    await session.terminal.untilOutput(/running/);
    session.adapter.kill('SIGKILL');
    assert.equal(await session.terminal.exited, 143);
    assert.match(session.terminal.output, /hook ended/);
  });
});

describe('the adapter', () => {
  it('answers bad requests with errors and lives on', async () => {
    const session = await Session.open();
    assert.match(await session.refusal('nonsense'), /no request "nonsense"/);
    assert.match(await session.refusal('stackTrace', { threadId: 1 }), /No JVM/);
    assert.match(await session.refusal('variables', { variablesReference: 9 }), /no longer available/);
    assert.match(
      await session.refusal('setBreakpoints', { source: { path: CLI }, breakpoints: 4 }),
      /must be an array/,
    );
    assert.deepEqual(await session.request('threads'), { threads: [] });
  });

  it('serves DAP on a loopback port', async () => {
    const server = new Process(process.execPath, [CLI, 'dap', '--port', '0']);
    const [, port] = await server.untilOutput(/127\.0\.0\.1:(\d+)/);
    const socket = connect(Number(port), '127.0.0.1');
    const request = JSON.stringify({ seq: 1, type: 'request', command: 'initialize', arguments: {} });
    socket.write(`Content-Length: ${request.length}\r\n\r\n${request}`);
    assert.match(`${await once(socket, 'data')}`, /"command":"initialize","success":true/);
    socket.destroy();
  });
});
