import assert from 'node:assert/strict';
import { lineOf } from '../support/files';
import { onEachJdk } from '../support/jdks';
import { launch, valuesOf } from '../support/session';

onEachJdk('threads and stacks', (jdk) => {
  it('several threads stop, step and resume without confusing each other', async () => {
    const session = await launch(jdk, 'app.Workers', { args: '3 1', breakAt: 'work' });
    const stops = [await session.event('stopped'), await session.event('stopped'), await session.event('stopped')];
    const frames = await Promise.all(stops.map(async ({ threadId }) => (await session.stack({ threadId }))[0]));
    const ids = await Promise.all(frames.map(async (frame) => valuesOf(await session.locals(frame)).id));
    assert.deepEqual(ids.toSorted(), ['0', '1', '2']);
    for (const [position, { threadId }] of stops.entries()) {
      assert.equal(valuesOf(await session.locals(frames[position])).id, ids[position]);
      session.threadId = threadId;
      assert.equal((await session.step('next', 'count', { label: `"w${ids[position]}r0"` })).threadId, threadId);
      assert.match(await session.refusal('scopes', { frameId: frames[position].id }), /no longer available/);
      assert.deepEqual(await session.continue(), { allThreadsContinued: false });
    }
    await session.untilOutput(/done 3/);
  });

  it('pages a deep stack', async () => {
    const session = await launch(jdk, 'app.Workers', {
      args: '0 0',
      breakAt: { marker: 'descend', condition: 'depth == 0' },
    });
    await session.expectStop('descend');
    const { stackFrames, totalFrames } = await session.request('stackTrace', {
      threadId: session.threadId,
      startFrame: 290,
      levels: 20,
    });
    assert.deepEqual([totalFrames, stackFrames.length, stackFrames.at(-1).name], [302, 12, 'Workers.main(String[])']);
    assert.equal(valuesOf(await session.locals(stackFrames[0])).depth, '290');
    assert.equal((await session.stack()).length, 302);
  });

  it('shows states and groups, and pauses a thread in native code, where calls still work', async () => {
    const session = await launch(jdk, 'app.Workers', { args: '0 0', breakAt: 'started' });
    await session.expectStop('started');
    const { id: threadId, name } = await session.threadNamed('sleeper');
    assert.equal(name, 'sleeper [sleeping, crew]');
    assert.match(await session.refusal('stackTrace', { threadId }), /is running/);
    await session.request('pause', { threadId });
    assert.equal((await session.nextStop()).reason, 'pause');
    assert.deepEqual([session.frame.source, session.frame.presentationHint], [undefined, 'subtle']);
    assert.match(session.frame.name, /\[native\]/);
    assert.deepEqual(await session.locals(), []);
    const stack = await session.stack();
    for (const frame of stack) await session.locals(frame);
    session.frame = stack.find(({ presentationHint }) => presentationHint !== 'subtle');
    assert.equal(session.frame.line, lineOf(session.file, 'sleep'));
    assert.equal(await session.valueOf('before + 1'), '42');
    assert.equal(session.output('console'), '');
    assert.equal(await session.valueOf('Integer.toHexString(before)'), '"29"');
    assert.equal(
      await session.valueOf('int sum = 0; for (int n = 0; n < 200; n++) sum += Math.abs(n); sum', 'repl'),
      '19900',
    );
    for (let n = 0; n < 100; n++) assert.equal(await session.valueOf(`Math.abs(${n})`), `${n}`);
    assert.match(session.output('console'), /^This thread is paused .* on another thread\..*\n$/);
    await session.continue();
    await session.request('interruptThread', { threadId });
    await session.untilOutput(/sleeper interrupted/);
  });

  it('pauses a busy thread so that it can run calls itself', async () => {
    const session = await launch(jdk, 'app.Workers', { args: '0 0 spin', breakAt: 'spin' });
    await session.expectStop('spin');
    await session.breakAt();
    await session.continue();
    assert.match(await session.refusal('continue', { threadId: 9999 }), /no thread 9999/);
    await Promise.all([
      session.request('pause', { threadId: session.threadId }),
      session.continue(),
      session.event('stopped'),
    ]);
    assert.match(await session.refusal('stackTrace', { threadId: session.threadId }), /is running/);
    await session.request('pause', { threadId: session.threadId });
    await session.expectStop('spin');
    assert.equal(await session.valueOf('Thread.currentThread().getName()'), '"main"');
    await session.evaluate('finished = true');
    await session.continue();
    await session.expectExit();
  });

  it('suspends all threads by the mode of a breakpoint or by the setting, and steps keep it so', async () => {
    for (const options of [
      { breakAt: { marker: 'started', mode: 'all' } },
      { breakAt: 'started', settings: { suspend: 'all' } },
    ]) {
      const session = await launch(jdk, 'app.Workers', { args: '2 2', ...options });
      assert.equal((await session.expectStop('started')).allThreadsStopped, true);
      const sleeper = await session.threadNamed('sleeper');
      assert.match((await session.stack({ threadId: sleeper.id }))[0].name, /sleep/);
      assert.equal(await session.valueOf('descend(3)'), '3');
      assert.equal((await session.step('next')).allThreadsStopped, true);
      assert.match((await session.stack({ threadId: sleeper.id }))[0].name, /sleep/);
      assert.deepEqual(await session.continue(), { allThreadsContinued: true });
      await session.expectExit();
      assert.match(session.output(), /done 4/);
    }
  });

  it('pauses and continues the other threads, or all', async () => {
    const session = await launch(jdk, 'app.Workers', { args: '1 1', breakAt: 'started' });
    await session.expectStop('started');
    const { threadId } = session;
    const sleeper = await session.threadNamed('sleeper');
    await session.request('pauseOthers', { threadId });
    assert.equal((await session.expectStop('started')).allThreadsStopped, true);
    await session.stack({ threadId: sleeper.id });
    await session.request('continueOthers', { threadId });
    await session.event('continued', (body) => body.threadId === sleeper.id);
    assert.match(await session.refusal('stackTrace', { threadId: sleeper.id }), /is running/);
    assert.equal(await session.valueOf('descend(2)'), '2');
    await session.request('pauseAll');
    await session.nextStop();
    await session.request('continueAll');
    await session.expectExit();
  });

  it('kills a thread, whose finally blocks run', async () => {
    const session = await launch(jdk, 'app.Workers', { args: '0 0', breakAt: 'started' });
    await session.expectStop('started');
    const { id } = await session.threadNamed('sleeper');
    await session.request('terminateThreads', { threadIds: [id] });
    await session.event('thread', ({ reason, threadId }) => reason === 'exited' && threadId === id);
    await session.untilOutput(/^sleeper ended/);
    await session.continue();
    assert.equal(await session.expectExit(), 0);
  });

  it('kills a thread that runs into a breakpoint all the time, and the JVM lives', async () => {
    const session = await launch(jdk, 'app.Phoenix', { breakAt: { marker: 'turn', hitCondition: '>= 1000000000' } });
    await session.untilOutput(/life 1\n/);
    const { id } = await session.threadNamed('main');
    for (let life = 2; life < 100; life++) {
      await session.request('terminateThreads', { threadIds: [id] });
      await session.untilOutput(new RegExp(`life ${life}\n`));
    }
  });

  it('refuses to throw in a stopped thread that has yet to throw, and the JVM lives', async () => {
    const session = await launch(jdk, 'app.Phoenix', { breakAt: 'turn' });
    await session.expectStop('turn');
    const kill = { expression: ':kill main new Error()', frameId: session.frame.id, context: 'repl' };
    await session.request('evaluate', kill);
    assert.match(await session.refusal('evaluate', kill), /has yet to throw an earlier exception. Continue it first/);
    await session.continue();
    await session.expectStop('turn');
    assert.equal(await session.valueOf('turns'), '0');
  });
});

onEachJdk(
  'virtual threads',
  (jdk) => {
    it('stop, step, evaluate and throw like any other, and cost no event when they start', async () => {
      const session = await launch(jdk, 'app.Virtual', { breakAt: ['call', 'done'] });
      await session.expectStop('call');
      assert.ok(session.bodiesOf('thread').length < 200);
      assert.deepEqual(await session.threadNamed('light'), { id: session.threadId, name: 'light [virtual]' });
      await session.step('stepIn', 'square');
      assert.equal(await session.valueOf('square(number + 1) + Thread.currentThread().getName()'), '"16light"');
      await session.step('stepOut', 'call', { 'Virtual.square() returned': '9' });
      await session.step('next', 'yield');
      await session.step('next', 'throw');
      await session.continue();
      assert.equal((await session.expectStop('throw')).reason, 'exception');
      await session.continue();
      await session.expectStop('done');
      assert.equal(await session.threadNamed('light'), undefined);
    });
  },
  21,
);
