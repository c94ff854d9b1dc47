import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { VirtualMachine } from '../../src/jdwp/commands/virtualMachine';
import { encodePacket, HANDSHAKE } from '../../src/jdwp/framing';
import { onEachJdk } from '../support/jdks';
import { attach, listeningFixture, serve } from '../support/jvm';
import { walk } from '../support/walk';

// For a long run: JVM_DEBUG_WALK=50000 JVM_DEBUG_WALK_SEED=7 npx mocha test/scenarios/walk.test.ts
const count = Number(process.env.JVM_DEBUG_WALK ?? 1000);
const seed = Number(process.env.JVM_DEBUG_WALK_SEED ?? 1);

onEachJdk('a random walk', (jdk) => {
  it(`answers each of ${count} actions once, and leaves the program its result`, async function () {
    this.timeout(120_000 + count * 100);
    const start = performance.now();
    const tally = await walk(jdk, seed + jdk.version, count);
    if (process.env.JVM_DEBUG_WALK)
      console.log(JSON.stringify(tally), `${Math.round((1000 * count) / (performance.now() - start))} actions/s`);
    for (const command of ['next', 'stackTrace', 'variables', 'evaluate', 'swapped'])
      assert.ok(tally[command] > 0, `no ${command} succeeded`);
  });
});

onEachJdk('leaving a busy JVM', (jdk) => {
  it('frees a thread that a broken link had left suspended, at the next attach', async () => {
    const jvm = await listeningFixture(jdk, 'app.Server');
    await jvm.untilOutput(/ready/);
    // The agent's race cannot be timed, so the proxy suspends the threads behind the adapter's back.
    const proxy = await serve((near) => {
      const far = connect(jvm.port, '127.0.0.1').on('error', () => {});
      const suspend = encodePacket({
        id: 2 ** 30,
        isReply: false,
        code: VirtualMachine.Suspend.code,
        data: Buffer.alloc(0),
      });
      near.once(
        'data',
        (first) => far.write(Buffer.concat([HANDSHAKE, suspend, first.subarray(HANDSHAKE.length)])) && near.pipe(far),
      );
      far.pipe(near);
    });
    const session = await attach(jdk, 'app.Server', { port: proxy.port });
    await session.untilOutput(/Resumed the thread "main"/, 'console');
    jvm.type('hello');
    await jvm.untilOutput(/HELLO/);
  });

  it('starts a new thread for calls whenever a broken link has left one in a call', async () => {
    const jvm = await listeningFixture(jdk, 'app.Server', { outlastsKills: true });
    await jvm.untilOutput(/ready/);
    const pausedInRead = async () => {
      const session = await attach(jdk, 'app.Server', { port: jvm.port });
      const { id: threadId } = await session.threadNamed('main');
      do {
        if (session.frame) await session.continue();
        await session.request('pause', { threadId });
        await session.nextStop();
      } while (!session.frame.name.includes('[native]'));
      return session;
    };
    for (let at = 0; at < 3; at++) {
      const session = await pausedInRead();
      assert.equal(await session.valueOf('Math.abs(-7)', 'repl'), '7');
      session.send('evaluate', { expression: 'app.Server.spin()', frameId: session.frame.id, context: 'repl' });
      await jvm.untilOutput(new RegExp(`(spinning[^]*){${at + 1}}`));
      session.adapter.kill('SIGKILL');
      await jvm.untilOutput(new RegExp(`(Listening[^]*){${at + 2}}`));
    }
    const session = await pausedInRead();
    assert.equal(await session.valueOf('Math.abs(-1)', 'repl'), '1');
    await session.continue();
    jvm.type('hello');
    await jvm.untilOutput(/HELLO/);
  });
});
