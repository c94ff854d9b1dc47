import assert from 'node:assert/strict';
import { once } from 'node:events';
import { consoleAfterLeaving, hasSite, hotProgram, MANY } from '../support/hot';
import { onEachJdk } from '../support/jdks';
import { launch } from '../support/session';

/** Java 8's debug agent may print this for any thread that ends as the JVM exits. */
const AGENT_AT_EXIT = /ERROR: JDWP Unable to get JNI 1.2 environment.*\n.*AGENT_ERROR_NO_JNI_ENV.*\n/;
const namesOf = (frames) => frames.map(({ name }) => name.replace(/\(.*/, ''));

onEachJdk('probes', (jdk) => {
  it('a loop in main runs past false conditions, stops in its own frame at a true one, and steps on', async () => {
    const session = await launch(jdk, 'app.Hot', {
      args: `${MANY}`,
      breakAt: { marker: 'main', condition: `turn == ${MANY - 4} || turn == ${MANY - 2}` },
    });
    await session.expectStop('main', { turn: `${MANY - 4}` });
    assert.deepEqual(namesOf(await session.stack()), ['Hot.main']);
    assert.deepEqual((await session.request('stepInTargets', { frameId: session.frame.id })).targets, []);
    const reasons = [];
    for (const command of ['next', 'stepIn'])
      for (const marker of ['mainNext', undefined, 'main']) reasons.push((await session.step(command, marker)).reason);
    assert.deepEqual(reasons, ['step', 'step', 'step', 'step', 'step', 'breakpoint']);
    assert.equal(await session.valueOf('turn'), `${MANY - 2}`);
    await session.continue();
    assert.equal(await session.expectExit(), 0);
    assert.match(session.output(), /^total \d+\n$/);
    const stderr = session.output('stderr').replace(jdk.version === 8 ? AGENT_AT_EXIT : '', '');
    assert.equal(stderr + session.output('console'), '');
  });

  it('a method that proves hot after an attach gets one, and no hit is lost or judged twice on the way', async () => {
    const jvm = await hotProgram(jdk);
    const plain = await jvm.run('calls 20000');
    const session = await jvm.attach({
      breakAt: { marker: 'handle', condition: 'tally() && order.id == i && sum == before', hitCondition: '19990' },
    });
    const running = jvm.run('calls 20000');
    await session.expectStop('handle', { i: '19989', half: '9994.5' });
    assert.deepEqual(namesOf(await session.stack()), ['Hot.handle', 'Hot$Driver.calls', 'Hot$Driver.run', 'Hot.main']);
    await session.step('stepIn', 'total');
    await session.continue();
    const { sum, tallied, probed } = await running;
    assert.deepEqual([sum, tallied], [plain.sum, 20000]);
    assert.ok(probed > 10000, `${probed} hits were judged in the target`);
    assert.doesNotMatch(jvm.output, /warning/i);
  });

  it('threads that contend for a synchronized method are all counted', async () => {
    const jvm = await hotProgram(jdk);
    const session = await jvm.attach({ breakAt: { marker: 'exclusive', hitCondition: `${MANY / 5}` } });
    const running = jvm.run(`crowd ${MANY / 30} 6`);
    await session.expectStop('exclusive', { i: `${MANY / 30 - 1}` });
    await session.continue();
    await running;
  });

  it('logs the same lines as the debugger does, failures included', async () => {
    const values = [
      'order.id} {order.name} {order} {half} {(float) half / 3} {(char) (97 + i % 26)} {sum > 5',
      'order.name.length()} {order.boxed + 1} {order.risky()} {order.total()',
      'order.sizes[i % 5 - 1]} {((String) order.tag).length()} {100 / (i % 3)} {100L % (i % 2)',
      'order.weight += i} {order.sizes[i % 4] = 7} {(i % 2 == 0 ? null : order).weight = 1',
      'order.tag instanceof List<?> list && list.stream().anyMatch(each -> each.equals(i + 1))',
      'switch (i % 3) { case 0 -> "zero"; default -> { yield "other " + Order.class.getSimpleName(); } }',
      'tally()',
    ];
    const rules = [
      { logMessage: values.map((each) => `{${each}}`).join(' | ') },
      { condition: 'order.name.endsWith("5") || order.sizes[1] == i', hitCondition: '%3', logMessage: 'also {i}' },
    ];
    const logged = async (instrument, isEnough) => {
      const jvm = await hotProgram(jdk);
      const breakAt = ['weigh', 'weighed'].map((marker, at) => ({ marker, ...rules[at] }));
      const session = await jvm.attach({ breakAt, settings: { instrument } });
      const running = jvm.run('orders 100');
      assert.match((await session.expectStop('weighed', { i: '3' })).text, /Cannot call endsWith\(\), because/);
      await session.continue();
      let [rounds, { probed }] = [1, await running];
      for (; !isEnough(rounds, probed); rounds++) ({ probed } = await jvm.run('orders 100'));
      return { rounds, probed, lines: await consoleAfterLeaving(session) };
    };
    // On a busy machine, the first round can be over before the probe has its code.
    const auto = await logged('auto', (_, probed) => probed > 0);
    const never = await logged('never', (rounds) => rounds === auto.rounds);
    assert.deepEqual(auto.lines, never.lines);
    assert.doesNotMatch(never.lines.join(), /Cannot find|Syntax/);
    assert.deepEqual([never.probed, auto.probed > 0], [0, true]);
  });

  it('a condition that first fails in the target stops once, in the words of the debugger', async () => {
    const condition = '100 / (i - 5000) == 1000 || i > 6000 && Arrays.asList().get(0) == null';
    const jvm = await hotProgram(jdk);
    const session = await jvm.attach({ breakAt: { marker: 'loop', condition }, filters: { uncaught: '' } });
    const running = jvm.run('loop 6100');
    assert.match(
      (await session.expectStop('loop', { i: '5000' })).text,
      /failed: Exception thrown: .*Arithmetic.*: \/ by zero$/,
    );
    await session.continue();
    await running;
    assert.equal(session.bodiesOf('stopped').length, 1);
  });

  it('a flood of messages stays in order, and each gap says how many it stands for', async () => {
    const turns = 1_000_000;
    const session = await launch(jdk, 'app.Hot', {
      args: `${turns}`,
      breakAt: [
        { marker: 'main', logMessage: '{turn}' },
        { marker: 'afterMain', logMessage: 'end' },
      ],
    });
    await session.expectExit();
    const lines = session.output('console').trimEnd().split('\n');
    assert.equal(lines.pop(), 'end');
    let next = 0;
    for (const line of lines) {
      const dropped = /^\[(\d+) log messages? w/.exec(line);
      if (!dropped && line !== `${next}`) assert.fail(`${line} in place of ${next}`);
      next += Number(dropped?.[1] ?? 1);
    }
    assert.equal(next, turns);
  });

  it('the last messages of a program that exits are shown', async () => {
    const session = await launch(jdk, 'app.Hot', { args: '5000', breakAt: { marker: 'main', logMessage: '{turn}' } });
    await session.expectExit();
    assert.equal(session.output('console'), Array.from({ length: 5000 }, (_, turn) => `${turn}\n`).join(''));
  });

  it("breakpoints mean nothing in a probe, and probes mean nothing in the debugger's calls", async () => {
    const jvm = await hotProgram(jdk);
    const session = await jvm.attach({
      breakAt: [
        { marker: 'loop', condition: 'new Order((int) i).total() < 0' },
        { marker: 'total' },
        { marker: 'head', hitCondition: '4001' },
        { marker: 'done' },
      ],
    });
    let running = jvm.run('loop 3000');
    await session.expectStop('done');
    await session.evaluate('new Hot().loop(5000)', 'repl');
    await session.continue();
    await running;
    running = jvm.run('loop 3000');
    await session.expectStop('head', { i: '1000' });
    await session.breakAt();
    await session.continue();
    await running;
  });

  it('a thread that is paused in a probe shows only its own frames', async () => {
    const jvm = await hotProgram(jdk);
    const breakAt = { marker: 'loop', condition: 'i == 5000 && stall()' };
    const session = await jvm.attach({ breakAt, settings: { evaluationTimeout: 600_000 } });
    const running = jvm.run('loop 6000');
    await jvm.untilOutput(/stalled/);
    await session.request('pause', { threadId: (await session.threadNamed('main')).id });
    await session.expectStop('loop', { i: '5000' });
    assert.deepEqual(namesOf(await session.stack()), ['Hot.loop', 'Hot$Driver.run', 'Hot.main']);
    const dump = await session.valueOf(':threaddump', 'repl');
    assert.match(dump, /"main".*\n.*\n\s+at app\.Hot\.loop/);
    assert.doesNotMatch(dump, /jvm-?debug/i);
    assert.doesNotMatch(JSON.stringify(await session.request('threads')), /jvm-debug/);
    assert.match(await session.refusal('restartFrame', { frameId: session.frame.id }), /code of a breakpoint/);
    await session.evaluate('gate.countDown()', 'repl');
    await session.step('next', 'tail', { i: '5000' });
    await session.continue();
    await running;
  });

  it('a condition that blocks in the target stops its thread and says so', async () => {
    const jvm = await hotProgram(jdk);
    const breakAt = { marker: 'loop', condition: 'i == 5000 && stall()' };
    const session = await jvm.attach({ breakAt, settings: { evaluationTimeout: 1000 } });
    const running = jvm.run('loop 5010');
    assert.match((await session.expectStop('loop', { i: '5000' })).text, /failed: Timed out after 1 s/);
    await session.evaluate('gate.countDown()', 'repl');
    await session.continue();
    await running;
  });

  it("a pause never ends in a probe's frames, nor in those that an earlier debugger has left", async () => {
    const jvm = await hotProgram(jdk);
    const pauses = async (session) => {
      const { id: threadId } = await session.threadNamed('main');
      for (let pause = 0; pause < 8; pause++) {
        await session.request('pause', { threadId });
        await session.nextStop();
        assert.match(session.frame.name, /^Hot\.loop/);
        await session.continue();
      }
    };
    const first = await jvm.attach({ breakAt: { marker: 'loop', hitCondition: '%25', logMessage: 'turn {i}' } });
    jvm.type(`loop ${2 ** 31 - 1}`);
    await first.untilOutput(/turn 49\n/, 'console');
    await pauses(first);
    await first.request('disconnect');
    await jvm.untilOutput(/Listening[^]*Listening/);
    await pauses(await jvm.attach());
  });

  it('a thread whose hit is being judged stops with all others', async () => {
    const jvm = await hotProgram(jdk);
    const session = await jvm.attach({ breakAt: { marker: 'head', logMessage: '{i}' } });
    jvm.type(`loop ${2 ** 31 - 1}`);
    await session.untilOutput(/^30$/m, 'console');
    const [main, other] = await Promise.all(['main', 'Finalizer'].map((name) => session.threadNamed(name)));
    for (let pause = 0; pause < 8; pause++) {
      await session.request('pauseAll', { threadId: other.id });
      await session.nextStop();
      assert.match((await session.stack({ threadId: main.id }))[0].name, /^Hot\.loop/);
      await session.request('continueAll');
    }
  });

  // On Java 8, only one method of a class gets probes.
  if (jdk.version > 8)
    it('serves a line that starts with a new object, and one with a lambda', async () => {
      const jvm = await hotProgram(jdk);
      const session = await jvm.attach({
        breakAt: [
          { marker: 'branches', condition: `i == ${MANY / 10 - 1}` },
          { marker: 'lambda', condition: `inner == 0 && sum == ${MANY / 10 - 1}` },
        ],
      });
      for (const [command, marker, frame] of [
        ['branches', 'branches', /^Hot.branches/],
        ['each', 'lambda', /^Hot.lambda/],
      ]) {
        const running = jvm.run(`${command} ${MANY / 10}`);
        await session.expectStop(marker);
        assert.match(session.frame.name, frame);
        await session.continue();
        await running;
      }
    });

  it('what only the debugger can evaluate still works on a hot line', async () => {
    const jvm = await hotProgram(jdk);
    const session = await jvm.attach({
      breakAt: { marker: 'loop', condition: 'tally() && (letter = 0) == 0 && i == 299' },
    });
    const running = jvm.run('loop 300');
    await session.expectStop('loop', { i: '299' });
    await session.continue();
    assert.deepEqual(await running, { sum: `${(299 * 300) / 2 + 300}`, tallied: 300, probed: 0 });
  });

  it('a loop that was running before the breakpoint is left as it is', async () => {
    const jvm = await hotProgram(jdk);
    const session = await jvm.attach({ breakAt: 'head' });
    const running = jvm.run('loop 600');
    await session.expectStop('head');
    await session.breakAt({ marker: 'loop', condition: 'tally() && i == 599' });
    await session.continue();
    await session.expectStop('loop', { i: '599' });
    assert.equal(await hasSite(session), false);
    await session.continue();
    assert.equal((await running).tallied, 600);
  });

  const probed = { marker: 'handle', condition: '!tally()' };
  const untilProbed = async (jvm) => {
    while ((await jvm.run('calls 1000')).probed < 1000);
  };
  const look = async (jvm, session, ...others) => {
    await session.breakAt('first', ...others);
    const running = jvm.run('calls 1');
    await session.expectStop('first');
    const isRewritten = await hasSite(session);
    await session.breakAt(...others);
    await session.continue();
    await running;
    return isRewritten;
  };

  it('removing the breakpoint turns the probe off and restores the class', async () => {
    const jvm = await hotProgram(jdk);
    const session = await jvm.attach({ breakAt: probed });
    await untilProbed(jvm);
    assert.equal(await look(jvm, session, probed), true);
    await session.request('pause', { threadId: (await session.threadNamed('Finalizer')).id });
    await session.nextStop();
    const redefinitions = () => session.valueOf('app.Hot.class.classRedefinedCount');
    const before = await redefinitions();
    await session.breakAt();
    while ((await redefinitions()) === before);
    await session.continue();
    assert.equal(await look(jvm, session), false);
    assert.equal((await jvm.run('calls 10')).tallied, 0);
    await session.breakAt(probed);
    await untilProbed(jvm);
  });

  const leavings = {
    disconnecting: (session) => session.request('disconnect'),
    'killing the adapter': ({ adapter }) => (adapter.kill('SIGKILL'), once(adapter, 'close')),
  };
  for (const [how, leave] of Object.entries(leavings))
    it(`${how} turns the probe off and restores the class`, async () => {
      const jvm = await hotProgram(jdk, { outlastsKills: true });
      const first = await jvm.attach({ breakAt: probed });
      await untilProbed(jvm);
      await leave(first);
      await jvm.untilOutput(/Listening[^]*Listening/);
      // The agent's thread ends when its work is done.
      await jvm.run('join 0');
      assert.equal((await jvm.run('calls 10')).tallied, 0);
      const second = await jvm.attach();
      assert.equal(await look(jvm, second), false);
      await second.breakAt(probed);
      await untilProbed(jvm);
      assert.deepEqual(
        jvm.output.split('\n').filter((line) => !/^(Listening|done|total|$)/.test(line)),
        [],
      );
    });
});
