import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { fixtureSource, JDKS, onEachJdk } from '../support/jdks';
import { agent, attach, expectRoundTrip, freePort, listeningFixture, runFixture, serve } from '../support/jvm';
import { Session } from '../support/session';

onEachJdk('attach by port', (jdk) => {
  const attachTo = (config) => attach(jdk, 'app.Server', { breakAt: 'answer', ...config });

  it('disconnects while stopped, stepping or evaluating, and the JVM runs on and takes a new debugger', async () => {
    const jvm = await listeningFixture(jdk, 'app.Server');
    const leavings = {
      stopped: async (session) => {
        await session.request('pauseAll');
        await session.evaluate(
          'var kept = new Object(); System.getProperties().put("weak", new java.lang.ref.WeakReference<>(kept))',
          'repl',
        );
      },
      sleep: (session) => session.request('stepOut', { threadId: session.threadId }),
      evaluating: async (session) => {
        assert.equal(await session.valueOf('System.gc(); System.getProperties().get("weak").get()'), 'null');
        session.send('evaluate', { expression: 'spin()', frameId: session.frame.id, context: 'repl' });
        await jvm.untilOutput(/spinning/);
      },
    };
    for (const [word, act] of Object.entries(leavings)) {
      const session = await attachTo({ port: `${jvm.port}` });
      jvm.type(word);
      await session.expectStop('answer');
      await act(session);
      await session.request('disconnect');
      await jvm.untilOutput(new RegExp(`^${word.toUpperCase()}$`, 'm'));
    }
    await expectRoundTrip(await attachTo({ port: jvm.port }), jvm);
  });

  it('sets the breakpoints before a suspended JVM runs', async () => {
    const { port } = await listeningFixture(jdk, 'app.Server', { suspend: 'y' });
    await (await attachTo({ port, breakAt: 'ready' })).expectStop('ready');
  });

  it('ends the JVM only when asked, and then runs its shutdown hooks', async () => {
    const jvm = await listeningFixture(jdk, 'app.Hooked', { suspend: 'y' });
    const session = await attach(jdk, 'app.Hooked', { port: jvm.port, breakAt: ['running', 'hook'] });
    await session.expectStop('running');
    await session.request('terminate');
    assert.equal(await jvm.exited, 143);
    assert.match(jvm.output, /hook ended/);
    await session.event('terminated');

    const other = await listeningFixture(jdk, 'app.Server');
    await (await attachTo({ port: other.port })).request('disconnect', { terminateDebuggee: true });
    assert.equal(await other.exited, 143);
  });

  it('waits for a late JVM behind a forwarder that accepts and closes', async () => {
    const port = await freePort();
    const forwarder = await serve((socket) =>
      socket.pipe(connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => socket.destroy())).pipe(socket),
    );
    const session = await Session.open();
    const attached = session.request('attach', { port: forwarder.port });
    assert.match((await session.event('progressStart')).title, /without a handshake. Waiting/);
    await listeningFixture(jdk, 'app.Server', { port });
    await attached;
    await session.event('progressEnd');
    assert.ok(await session.threadNamed('main'));
  });

  it('outlives a restart of the JVM with reconnect, and sets the breakpoints again', async () => {
    const first = await listeningFixture(jdk, 'app.Server');
    const session = await attachTo({ port: first.port, reconnect: true });
    first.type('one');
    await session.expectStop('answer');
    await session.breakAt('ready', 'answer');
    first.child.kill('SIGKILL');
    await session.event('breakpoint', ({ breakpoint }) => !breakpoint.verified);
    const second = await listeningFixture(jdk, 'app.Server', { port: first.port, suspend: 'y' });
    await session.expectStop('ready');
    await session.continue();
    await expectRoundTrip(session, second);
    second.child.stdin.end();
    await second.exited;
    await session.request('disconnect');
    assert.equal(session.bodiesOf('terminated').length, 1);
  });

  if (jdk.version >= 14)
    it('finds localhost in either address family, and debugs two JVMs at once', async () => {
      const jvms = ['127.0.0.1', '[::1]'].map((host) =>
        runFixture(jdk, 'app.Server', [agent(`server=y,suspend=n,address=${host}:0`)]),
      );
      const ports = await Promise.all(jvms.map(async (jvm) => (await jvm.untilOutput(/address: (\d+)/))[1]));
      const sessions = await Promise.all(ports.map((port) => attachTo({ hostName: 'localhost', port })));
      await Promise.all(sessions.map((session, at) => expectRoundTrip(session, jvms[at])));
    });

  for (const option of ['onthrow=java.lang.IllegalStateException', 'onuncaught=y']) {
    it(`shows the exception at which ${option} stopped the JVM`, async () => {
      const port = await freePort();
      const jvm = runFixture(jdk, 'app.Server', [
        agent(`server=y,suspend=y,address=127.0.0.1:${port},${option},launch=/bin/echo`),
      ]);
      jvm.type('fail');
      const session = await attachTo({ port, breakAt: [] });
      const { text, reason } = await session.expectStop('answer', { request: '"fail"' });
      if (jdk.version < 17 && reason === 'pause') assert.match(session.output('console'), /does not say which/);
      else {
        assert.equal(text, 'java.lang.IllegalStateException: asked to fail');
        const { details } = await session.request('exceptionInfo', { threadId: session.threadId });
        assert.match(details.stackTrace, /at app.Server.answer/);
      }
      assert.equal(await session.valueOf('request.toUpperCase()'), '"FAIL"');
      assert.equal((await session.stack()).length, 2);
      await session.continue();
      assert.equal(await jvm.exited, 1);
    });
  }

  it('listens for a JVM, and a refused or silent peer does not end the wait', async () => {
    const session = await Session.open();
    const started = session.start(
      'attach',
      { listen: true, allow: '10.0.0.0/8+127.0.0.1' },
      { file: fixtureSource(jdk, 'app.Server'), breakAt: 'ready' },
    );
    const [, flag, port] = await session.untilOutput(/(-agentlib\S+:(\d+))/, 'console');
    const silent = connect({ port, host: '127.0.0.1' })
      .on('error', () => {})
      .resume();
    connect({ port, host: '127.0.0.1', localAddress: '127.0.0.2' })
      .on('error', () => {})
      .resume();
    await session.untilOutput(/Refused a connection from 127.0.0.2/, 'console');
    runFixture(jdk, 'app.Server', [flag]);
    await started;
    await session.expectStop('ready');
    silent.destroy();
  });
});

describe('an attach that cannot work', () => {
  const [jdk] = JDKS;
  const refusal = async (config) => (await Session.open()).refusal('attach', config);

  it('tells a closed or busy port, an HTTP port and a refused handshake apart', async () => {
    const busy = await listeningFixture(jdk, 'app.Server');
    await attach(jdk, 'app.Server', { port: busy.port });
    assert.match(
      await refusal({ port: busy.port, timeout: 100 }),
      /Nothing is listening on localhost:\d+.*-agentlib:jdwp=.*no other debugger is attached/,
    );

    const http = createServer();
    assert.match(
      await refusal({ port: (await serve((socket) => http.emit('connection', socket))).port }),
      /is an HTTP server/,
    );
    // Tomcat and Netty say nothing until a request line is complete.
    const patient = await serve((socket) =>
      socket.on('data', (data) => data.includes('\n') && socket.end('HTTP/1.1 400 \r\n\r\n')),
    );
    assert.match(await refusal({ port: patient.port }), /is an HTTP server/);
    assert.match(
      await refusal({ port: (await serve((socket) => socket.write('SSH-2.0-x\r\n'))).port }),
      /answered "SSH-2.0-x/,
    );
    assert.match(await refusal({ port: (await serve(() => {})).port, timeout: 0 }), /does not answer as a debug agent/);

    const [, port] = await runFixture(jdk, 'app.Server', [
      agent('server=y,suspend=n,address=127.0.0.1:0,allow=10.1.2.3'),
    ]).untilOutput(/address: (\d+)/);
    assert.match(await refusal({ port, timeout: 100 }), /allow= list.*add 127.0.0.1/);
  });

  it('refuses a configuration that makes no sense', async () => {
    assert.match(await refusal({}), /set "port", "processId"/);
    assert.match(await refusal({ port: 70000 }), /"port" must be a whole number/);
    // A label this long is refused before any name server is asked.
    assert.match(await refusal({ hostName: `${'x'.repeat(70)}.invalid`, port: 5005 }), /is unknown/);
    assert.match(await refusal({ listen: true, allow: '10.0.0.0/33' }), /"allow" has "10.0.0.0\/33"/);
    assert.match(await refusal({ listen: true, port: (await serve(() => {})).port }), /the port is in use/);
    assert.match(await refusal({ listen: true, tunnel: ['x'] }), /Keep one/);
    assert.match(await refusal({ listen: true, timeout: 0 }), /No JVM connected/);
  });

  it('can be cancelled while it waits', async () => {
    for (const config of [{ port: await freePort() }, { listen: true }]) {
      const session = await Session.open();
      const pending = session.send('attach', config);
      await session.request('cancel', { progressId: (await session.event('progressStart')).progressId });
      assert.equal((await pending).message, 'cancelled');
    }
  });
});
