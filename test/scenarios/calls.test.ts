// What becomes of the program when a call of the debugger's blocks, is given up, or is ended.
import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { ObjectReference } from '../../src/jdwp/commands/objects';
import { ThreadReference } from '../../src/jdwp/commands/threads';
import { HANDSHAKE, PacketSplitter } from '../../src/jdwp/framing';
import { onEachJdk } from '../support/jdks';
import { attach, listeningFixture, serve } from '../support/jvm';
import { launch } from '../support/session';
import { slowLink } from '../support/slowLink';

const ENDLESS = [
  ...['spin', 'recurse', 'churn', 'sleep', 'polite', 'stubborn', 'drowsy'],
  ...['notified', 'gate', 'take', 'join', 'acquire', 'park'],
];
const HASTY = { evaluationTimeout: 300 };
const PATIENT = { evaluationTimeout: 50_000 };

/** app.Calls under a debugger. `through` puts a link between them. */
async function attached(jdk, { args, through, ...options } = {}) {
  const jvm = await listeningFixture(jdk, 'app.Calls', { args, outlastsKills: true });
  await jvm.untilOutput(/ready/);
  const { port } = through ? await through(jvm.port) : jvm;
  const session = await attach(jdk, 'app.Calls', { port, breakAt: 'order', ...options });
  let [round, begun] = [0, 0];
  const order = (text = 'plain') => (round++, jvm.type(text));
  return {
    jvm,
    session,
    order,
    stop: (text) => (order(text), session.expectStop('order')),
    tell: (text) => (jvm.type(text), jvm.untilOutput(new RegExp(`^did ${text}$`, 'm'))),
    wentOn: () => jvm.untilOutput(new RegExp(`^went on ${round}$`, 'm')),
    result: async () => (await jvm.untilOutput(new RegExp(`^round (?:${round} |failed: )(.*)\n`, 'm')))[1],
    /** Resolves once the call runs. */
    async begin(name, context = 'repl') {
      const answer = session.send('evaluate', { expression: `${name}()`, frameId: session.frame.id, context });
      await jvm.untilOutput(new RegExp(`^begun ${++begun}$`, 'm'));
      return { answer };
    },
  };
}

async function cancelsEach(scene, order, names = ENDLESS) {
  for (const name of names) {
    await scene.stop(order === 'marked' ? order : 'plain');
    const { answer } = await scene.begin(name);
    if (order === 'meanwhile') await scene.tell(`interrupt ${answer.seq}`);
    await scene.session.request('cancel', { requestId: answer.seq });
    await scene.session.continue();
    assert.equal(await scene.result(), `interrupted ${order !== 'plain'} halves 0`, name);
  }
}

onEachJdk('a cancelled call', (jdk) => {
  it('leaves no interrupt and no lock behind, whatever it was doing', async () => {
    await cancelsEach(await attached(jdk), 'plain');
  });

  it('keeps an interrupt that the thread had when it stopped', async () => {
    await cancelsEach(await attached(jdk), 'marked');
  });

  it('keeps an interrupt that the program sent while it ran', async () => {
    await cancelsEach(await attached(jdk), 'meanwhile');
  });

  it("keeps the program's interrupt though it runs into a breakpoint all the time", async () => {
    const scene = await attached(jdk, { breakAt: ['order', 'fold'] });
    for (const order of ['plain', 'marked', 'meanwhile']) await cancelsEach(scene, order, ['recurse', 'churn']);
  });

  it('is ended before Disconnect answers, also over a slow link', async () => {
    const scene = await attached(jdk, { through: (port) => slowLink(port, 150) });
    await scene.stop();
    await scene.begin('acquire');
    await scene.session.request('disconnect');
    assert.equal(await scene.result(), 'interrupted false halves 0');
  });
});

onEachJdk(
  'a cancelled call on a virtual thread',
  (jdk) => {
    for (const order of ['plain', 'marked'])
      it(`leaves a ${order} thread as it was`, async () => {
        await cancelsEach(await attached(jdk, { args: ['virtual'] }), order);
      });
  },
  21,
);

onEachJdk(
  'an adapter that is killed while it ends a call',
  (jdk) => {
    const ACTS = [ThreadReference.Interrupt, ThreadReference.Stop, ObjectReference.InvokeMethod].map(
      ({ code }) => code,
    );

    /** Once armed, it lets `acts` writes through that act on a thread, and the last of them is the adapter's last. */
    const fatalLink = (link) => (port) =>
      serve((near) => {
        const far = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => {});
        const splitter = new PacketSplitter();
        let handshakeLeft = HANDSHAKE.length;
        far.pipe(near);
        near.on('close', () => far.resume().end());
        near.on('data', (chunk) => {
          if (link.acts === 0) return;
          const rest = chunk.subarray(handshakeLeft);
          handshakeLeft -= chunk.length - rest.length;
          far.write(chunk);
          if (splitter.push(rest).some(({ code }) => ACTS.includes(code)) && --link.acts === 0) link.kill();
        });
      });

    for (const name of ['spin', 'gate', 'notified', 'drowsy'])
      it(`leaves no interrupt of its own in ${name}()`, async () => {
        for (let acts = 1, wasKilled = true; wasKilled; acts++) {
          const link = { acts: Infinity };
          const scene = await attached(jdk, { through: fatalLink(link) });
          link.kill = () => scene.session.adapter.kill('SIGKILL');
          await scene.stop();
          await scene.begin(name);
          link.acts = acts;
          void scene.session.send('continue', { threadId: scene.session.threadId });
          await Promise.race([scene.session.ended, scene.result()]);
          wasKilled = link.acts === 0;
          assert.ok(wasKilled || acts > 1, 'nothing was done to the call');
          // This frees a thread that the agent has left suspended.
          if (wasKilled) await attach(jdk, 'app.Calls', { port: scene.jvm.port });
          await scene.tell('open');
          assert.equal(await scene.result(), 'interrupted false halves 0', `after ${acts} commands`);
        }
      });
  },
  14,
);

onEachJdk('a call that the user did not type', (jdk) => {
  it('runs to its end after a logpoint has given it up, and the thread then goes on', async () => {
    const scene = await attached(jdk, { settings: HASTY, breakAt: { marker: 'order', logMessage: '{transfer()}' } });
    scene.order();
    await scene.session.untilOutput(/<Timed out after 0.3 s[^]*"worker" goes on when.*pause the thread/, 'console');
    await scene.tell('open');
    assert.equal(await scene.result(), 'interrupted false halves 2');
  });

  it('runs to its end after a watch has given it up, while other watches still work', async () => {
    const scene = await attached(jdk, { settings: HASTY });
    const { session } = scene;
    await scene.stop();
    assert.match(await session.errorOf('transfer()'), /Timed out/);
    await session.request('updateSettings', { settings: PATIENT });
    assert.equal(await session.valueOf('Thread.currentThread().getName()'), '"jvm-debug calls"');
    assert.match(session.output('console'), /still in a call that was given up, so calls run on another thread/);
    await session.continue();
    await session.untilOutput(/ended by force if that takes more than 10 s/, 'console');
    await scene.tell('open');
    assert.equal(await scene.result(), 'interrupted false halves 2');
  });

  it('is ended by force some time after its thread was paused and continued', async () => {
    const scene = await attached(jdk, { settings: HASTY, breakAt: { marker: 'order', logMessage: '{spin()}' } });
    const { session } = scene;
    scene.order();
    await session.untilOutput(/pause the thread and continue it/, 'console');
    await session.request('pause', { threadId: (await session.threadNamed('worker')).id });
    await session.expectStop('order');
    await session.continue();
    assert.equal(await scene.result(), 'interrupted false halves 0');
  });

  it('is ended by Disconnect', async () => {
    const scene = await attached(jdk, { settings: PATIENT, breakAt: { marker: 'order', condition: 'spin() > 0' } });
    scene.order('marked');
    await scene.jvm.untilOutput(/begun/);
    await scene.session.request('disconnect');
    assert.equal(await scene.result(), 'interrupted true halves 0');
  });

  const besideHolder = async (logMessage) => {
    const scene = await attached(jdk, { settings: PATIENT, breakAt: ['holding', { marker: 'order', logMessage }] });
    scene.jvm.type('hold');
    await scene.session.expectStop('holding');
    scene.order();
    return scene;
  };

  for (const [code, says] of [
    ['NAMES.size()', /<size\(\) was not called, since it needs a lock that the stopped thread "holder" holds/],
    ['guarded()', /<Timed out waiting for a lock that the stopped thread "holder" holds/],
  ])
    it(`lets its thread go on if ${code} needs the lock of a stopped thread`, async () => {
      const scene = await besideHolder(`{${code}}`);
      await Promise.all([scene.session.untilOutput(says, 'console'), scene.wentOn()]);
      await scene.session.continue();
      assert.equal(await scene.result(), 'interrupted false halves 0');
    });

  for (const code of ['JOBS', 'monitored()'])
    it(`waits for the stopped thread where {${code}} cannot turn back, and keeps the program's interrupt`, async () => {
      const scene = await besideHolder(`{${code}}`);
      await scene.session.untilOutput(/stopped thread "holder"[^]*It waits for a lock that "holder" holds/, 'console');
      await scene.tell('interrupt');
      await scene.session.request(code === 'JOBS' ? 'continue' : 'disconnect', { threadId: scene.session.threadId });
      assert.equal(await scene.result(), 'interrupted true halves 0');
    });

  for (const [code, settings, says] of [
    ['upgrade()', PATIENT, /<It needs a lock that this thread itself holds/],
    ['stamped()', HASTY, /<Timed out/],
    ['permitted()', HASTY, /<Timed out/],
  ])
    it(`does not keep its thread in ${code}, which waits for the thread's own lock`, async () => {
      const scene = await attached(jdk, { settings, breakAt: { marker: 'own', logMessage: `{${code}}` } });
      scene.order('own');
      assert.equal(await scene.result(), 'interrupted false halves 0');
      assert.match(scene.session.output('console'), says);
    });
});

onEachJdk("the debugger's own thread", (jdk) => {
  it("stands in for a thread that stopped in a lock's queue, except for questions about that thread", async () => {
    const { session, order } = await attached(jdk, { breakAt: [] });
    const condition = 'Thread.currentThread().getName().equals("worker")';
    const breakpoints = [{ name: 'java.util.concurrent.locks.LockSupport.park', condition }];
    await session.request('setFunctionBreakpoints', { breakpoints });
    order();
    await session.nextStop();
    assert.equal(await session.valueOf('app.Calls.runner()'), '"jvm-debug calls"');
  });

  for (const name of ['spin', 'sleep'])
    it(`does not keep a program from ending while it is left in ${name}()`, async () => {
      const { jvm, session, begin, order } = await attached(jdk, { settings: PATIENT });
      await session.request('pause', { threadId: (await session.threadNamed('worker')).id });
      await session.nextStop();
      await begin(`app.Calls.${name}`, 'watch');
      await session.continue();
      order('last');
      jvm.child.stdin.end();
      assert.equal(await jvm.exited, 0);
    });

  for (const [suspend, leave] of [
    ['thread', (session) => session.request('disconnect')],
    ['all', (session) => session.adapter.kill('SIGKILL')],
  ])
    it(`runs the calls of a paused thread beside a finalizer, unseen, and ends with the session (suspend: ${suspend})`, async () => {
      const { jvm, session, tell } = await attached(jdk, { settings: { suspend } });
      await tell('finalize');
      await jvm.untilOutput(/finalizing/);
      await session.request('pause', { threadId: (await session.threadNamed('worker')).id });
      await session.nextStop();
      const threads = session.bodiesOf('thread').length;
      const described = 'Thread.currentThread().getName() + " " + Thread.currentThread().isDaemon()';
      assert.equal(await session.valueOf(described, 'repl'), '"jvm-debug calls true"');
      assert.equal(await session.threadNamed('jvm-debug calls'), undefined);
      assert.equal(session.bodiesOf('thread').length, threads);
      await leave(session);
      await tell('alone');
      await tell('open');
      assert.equal((await jvm.untilOutput(/finalize[dr].*\n/))[0], 'finalized\n');
    });
});

onEachJdk('a JVM that is short of room', (jdk) => {
  for (const [what, vmArgs] of [
    ['heap', ['-Xmx12m', '-XX:+UseSerialGC']],
    ['stack', ['-Xss512k', '-Xint']],
  ])
    it(`keeps its lambdas, and the debugger's, after logpoints near the end of its ${what}`, async () => {
      const logMessage = '{room}: {name().get()} {name().map(each -> each + room).get()}';
      const breakAt = { marker: 'visit', condition: 'room >= 0', logMessage };
      const session = await launch(jdk, 'app.Cramped', { args: what, vmArgs, breakAt, settings: PATIENT });
      assert.equal(await session.expectExit(), 0);
      assert.match(session.output(), /lambdas work/);
      assert.match(session.output('console'), new RegExp(`^\\d+: x <The \\w+'s ${what} is nearly full`, 'm'));
      assert.match(session.output('console'), /^0: x x0$/m);
    });
});
