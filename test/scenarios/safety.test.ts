import assert from 'node:assert/strict';
import { onEachJdk } from '../support/jdks';
import { attach, listeningFixture } from '../support/jvm';
import { launch, valuesOf } from '../support/session';
import { slowLink } from '../support/slowLink';

onEachJdk('evaluation does no harm', (jdk) => {
  const atHazards = async (options) => {
    const session = await launch(jdk, 'app.Hazards', { breakAt: 'hazards', ...options });
    await session.expectStop('hazards');
    return session;
  };
  const expectUnharmed = async (session) => {
    await session.continue();
    assert.equal(await session.expectExit(), 0);
    assert.match(session.output(), /unharmed 3 false/);
    assert.equal(session.output('stderr'), '');
  };

  it('a hover reads names, fields and indexes, and never assigns or calls', async () => {
    const session = await atHazards();
    assert.equal(await session.valueOf('words[count - 3]', 'hover'), '"a"');
    assert.equal(await session.valueOf('Hazards.calls + words.length', 'hover'), '1');
    for (const text of [
      'count = 4',
      'count++',
      'calls += 1',
      'words[0] = null',
      'fresh("x")',
      'new Object()',
      '"" + lock',
    ])
      assert.match(await session.errorOf(text, 'hover'), /A hover does not/, text);
    assert.equal(await session.valueOf('calls'), '0');
    await expectUnharmed(session);
  });

  it('wrong types never reach the JVM', async () => {
    const session = await atHazards();
    for (const text of [
      'length(lock)',
      'length(count)',
      'length()',
      'nothing = lock',
      'count = "x"',
      'words = lock',
      '((java.util.List<String>) (Object) java.util.Arrays.asList(1)).get(0).length()',
    ]) {
      const { body, message } = await session.send('evaluate', {
        expression: text,
        frameId: session.frame.id,
        context: 'watch',
      });
      assert.match(message ?? body.result, /cannot be c|No length takes|Expected java/, text);
    }
    for (const [text, thrown] of [
      ['length((String) lock)', 'ClassCast'],
      ['words[0] = lock', 'ArrayStore'],
      ['words[1]', 'ArrayIndexOutOfBounds'],
      ['nothing.length()', 'NullPointer'],
      ['new int[-1]', 'NegativeArraySize'],
    ]) {
      const { body, message } = await session.send('evaluate', {
        expression: text,
        frameId: session.frame.id,
        context: 'watch',
      });
      assert.match(message ?? body.result, new RegExp(`${thrown}Exception`), text);
    }
    await expectUnharmed(session);
  });

  it('an exception is shown as such and can be expanded, and no breakpoint fires inside a call', async () => {
    const session = await atHazards({ breakAt: ['hazards', 'fresh'], filters: { caught: '', uncaught: '' } });
    assert.equal(await session.valueOf('fresh("a")'), 'ArrayList size=1 ["a!"]');
    const thrown = await session.evaluate('Integer.parseInt("x")', 'repl');
    assert.equal(thrown.result, 'Exception thrown: java.lang.NumberFormatException: For input string: "x"');
    assert.ok('detailMessage' in valuesOf(await session.children(thrown)));
    await expectUnharmed(session);
  });

  it('temporaries survive heavy allocation, each call runs once, and results are released on resume', async () => {
    const session = await atHazards({
      args: 'churn',
      vmArgs: ['-Xmx32m', '-XX:+UseSerialGC'],
      breakAt: ['hazards', 'after'],
      settings: { evaluationTimeout: 50_000 },
    });
    for (let round = 0; round < 40; round++) {
      assert.equal(
        await session.valueOf(
          `fresh(new StringBuilder("r").append(new int[] {${round}}[0]).toString()).stream().map(s -> s + count).collect(Collectors.toList())`,
        ),
        `ArrayList size=1 ["r${round}!3"]`,
      );
    }
    assert.equal(await session.valueOf('calls'), '40');
    await session.evaluate('fresh("kept")');
    assert.equal(await session.valueOf('System.gc(); last.get() != null'), 'true');
    await session.continue();
    await session.expectStop('after');
    assert.equal(await session.valueOf('System.gc(); last.get()'), 'null');
  });

  it('a result survives where collections come more often than round trips', async () => {
    const jvm = await listeningFixture(jdk, 'app.Hazards', { suspend: 'y', vmArgs: ['-Xmx32m', '-XX:+UseSerialGC'] });
    const { port } = await slowLink(jvm.port);
    const session = await attach(jdk, 'app.Hazards', { port, breakAt: 'hazards' });
    await session.expectStop('hazards');
    await session.evaluate('new Thread(() -> { while (true) garbage = new byte[500_000]; }).start()', 'repl');
    assert.equal(await session.valueOf('java.util.Arrays.toString(words)', 'repl'), '"[a]"');
  });

  it('a call that spins or blocks can be cancelled, while variables stay readable', async () => {
    const session = await atHazards();
    for (const [expression, started] of [
      ['spin()', /spinning\n$/],
      ['sleep()', /sleeping\n$/],
      ['java.util.stream.IntStream.range(0, 1).map(i -> spin()).sum()', /sleeping\nspinning\n$/],
      ['System.out.println("looping"); while (true) {}', /looping\n$/],
    ]) {
      const pending = session.send('evaluate', { expression, frameId: session.frame.id, context: 'repl' });
      await session.untilOutput(started);
      assert.equal(valuesOf(await session.locals()).count, '3');
      assert.equal((await session.stack()).length, 1);
      await session.request('cancel', { requestId: pending.seq });
      assert.equal((await pending).message, 'cancelled');
      assert.equal(await session.valueOf('length("abc")', 'repl'), '3');
    }
    await expectUnharmed(session);
  });

  it('a watch is given up after the time limit, even if it swallows interrupts', async () => {
    const session = await atHazards({ settings: { evaluationTimeout: 400 } });
    assert.match(await session.errorOf('stubborn()'), /Timed out after 0.4 s/);
    await expectUnharmed(session);
  });

  it('a loop of one instruction is ended too', async () => {
    const session = await atHazards({ settings: { evaluationTimeout: 400 } });
    assert.match(await session.errorOf('emptyLoop()'), /Timed out/);
    await expectUnharmed(session);
  });

  it('a static initializer is left to finish, so that the program can still use its class', async () => {
    const session = await atHazards({ breakAt: ['hazards', 'after'] });
    const pending = session.send('evaluate', { expression: 'Slow.answer', frameId: session.frame.id, context: 'repl' });
    await session.untilOutput(/initializing/);
    await session.request('cancel', { requestId: pending.seq });
    await session.continue();
    await session.expectStop('after');
    assert.equal(await session.valueOf('Slow.answer'), '42');
    await expectUnharmed(session);
  });

  it('Continue ends a call that is still running', async () => {
    const session = await atHazards();
    const pending = session.send('evaluate', { expression: 'sleep()', frameId: session.frame.id, context: 'repl' });
    await session.untilOutput(/sleeping/);
    await expectUnharmed(session);
    assert.equal((await pending).success, false);
  });

  it("a call that needs a stopped thread's lock is given up, and the program ends well", async () => {
    const session = await launch(jdk, 'app.Hazards', {
      args: 'lock',
      breakAt: ['hazards', 'holding'],
      settings: { evaluationTimeout: 400 },
    });
    const holder = await session.event(
      'stopped',
      ({ hitBreakpointIds }) => hitBreakpointIds[0] === session.breakpoints[1].id,
    );
    await session.expectStop('hazards');
    assert.match(await session.errorOf('locked()'), /Timed out/);
    assert.equal(await session.valueOf('count'), '3');
    await session.continue({ threadId: holder.threadId });
    await expectUnharmed(session);
  });
});
