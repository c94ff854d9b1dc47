import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { lineOf, ROOT, folderWith } from '../support/files';
import { JDKS } from '../support/jdks';
import { Session, valuesOf } from '../support/session';
import { kotlinProgram } from './support/languages';

const file = path.join(ROOT, 'test/fixtures/coroutines/Orders.kt');

async function threadName(session) {
  const { threads } = await session.request('threads');
  return threads.find(({ id }) => id === session.threadId).name.replace(/ \[.*/, '');
}

async function steps(session, command, ...markers) {
  for (const marker of markers) await session.step(command, marker);
}

/** The user's frames between the label of the suspended callers and the next one. */
async function suspendedCallers(session) {
  const stack = await session.stack();
  const rest = stack.slice(stack.findIndex(({ name }) => name === 'Suspended callers') + 1 || Infinity);
  const end = rest.findIndex(({ presentationHint }) => presentationHint === 'label');
  return rest.slice(0, end < 0 ? undefined : end).filter(({ source }) => source?.path === file);
}

const linesOf = (...markers) => markers.map((marker) => lineOf(file, marker));

describe('Kotlin coroutines', function () {
  this.timeout(300_000);
  let program;
  before(() => {
    program = { ...kotlinProgram('coroutines'), mainClass: 'orders.OrdersKt' };
  });
  const start = async (part, breakAt, jdk = JDKS[0], env = {}) =>
    (await Session.open()).start('launch', { ...program, args: [part], env, javaExec: jdk.java }, { file, breakAt });
  const at = async (part, marker, jdk?) => {
    const session = await start(part, marker, jdk);
    await session.expectStop(marker.marker ?? marker);
    await session.breakAt();
    return session;
  };

  it('steps into suspend functions and blocks, and off their ends into the suspended callers', async () => {
    const session = await at('checkout', 'main');
    await session.step('stepIn', 'note');
    await steps(session, 'next', 'dropped', 'first');
    await session.step('stepIn', 'base', { id: '1' });
    await steps(session, 'next', 'suspends', 'after', 'priced');
    await session.step('next', 'first', { 'OrdersKt.price() returned': '11' });
    await session.step('next', 'second', { first: '11' });
    const stop = await session.step('stepIn', 'inner');
    assert.deepEqual([stop.reason, stop.preserveFocusHint], ['step', undefined]);
    assert.equal(await threadName(session), 'elsewhere');
    await session.step('next', 'innerEnd', { inner: '22' });
    await session.step('next', 'second');
    assert.equal(await threadName(session), 'main');
    await session.step('next', 'sum', { second: '23' });
    await steps(session, 'stepOut', 'main', 'blocking', 'blocking');
    await session.step('next', 'over');
  });

  it('steps over each kind of suspending call', async () => {
    const session = await at('kinds', 'one');
    await session.step('next', 'two', { one: '22' });
    await steps(session, 'next', 'three', 'four', 'five', 'six');
    await session.step('next', 'seven', { five: '5', six: '9' });
    await steps(session, 'next', 'loop', 'round', 'loop');
    await session.step('next', 'round', { round: '2' });
    await steps(session, 'next', 'loop', 'kinds');
  });

  it('steps through tail calls, default arguments, open functions and scopes', async () => {
    const session = await at('kinds', 'one');
    await steps(session, 'stepIn', 'forwarding', 'tail');
    await steps(session, 'next', 'one', 'two');
    await session.step('stepIn', 'nap');
    await session.step('next', 'three');
    await session.step('stepIn', 'ready');
    await steps(session, 'next', 'readied', 'three', 'four');
    await session.step('stepIn', 'full', { percent: '10' });
    await session.step('stepOut', 'four');
    await session.request('setFunctionBreakpoints', { breakpoints: [{ name: 'Shelf#count' }] });
    await session.continue();
    await session.expectStop('size');
    await steps(session, 'next', 'yield', 'counted', 'six', 'seven');
    await session.step('stepIn', 'async');
    await session.step('next', 'await');
    await session.step('next', 'seven');
  });

  it('follows a resumption by an exception and by a cancellation', async () => {
    const session = await at('failures', 'failing');
    await steps(session, 'next', 'throws', 'caught', 'finally');
    await session.breakAt('forever');
    await session.continue();
    await session.expectStop('forever');
    await steps(session, 'next', 'late', 'failures');
  });

  it('steps from an emission into the operators and the collector, and back', async () => {
    const session = await at('flows', 'pause');
    await session.step('next', 'emit');
    await session.step('stepIn', 'doubled', { it: '1' });
    await session.step('next', 'collected');
    await steps(session, 'next', 'added', 'collectedEnd', 'produce', 'pause', 'emit');
    await session.breakAt('doubled', 'listed');
    await session.continue();
    await session.expectStop('doubled', { it: '2' });
    await session.continue();
    await session.expectStop('listed', { it: '10' });
    await session.breakAt();
    await steps(session, 'next', 'listedToo', 'listedEnd');
    await session.step('next', 'listed', { it: '20' });
    await session.step('stepOut', 'flows');
  });

  it('steps over and out of inline calls and their lambdas, also where those suspend', async () => {
    const session = await at('inlined', 'once');
    await steps(session, 'stepIn', 'logging', 'inBlock', 'base');
    await steps(session, 'stepOut', 'inBlock', 'logging', 'once');
    await session.step('next', 'again', { first: '11' });
    await session.step('stepIn', 'logging');
    await session.step('next', 'logged', { result: '121' });
    await session.breakAt('each');
    await session.continue();
    await session.expectStop('each');
    await session.breakAt();
    await session.step('stepOut', 'inlined');
  });

  it('stops at a breakpoint once for each pass of its line', async () => {
    const session = await start('checkout', ['declared', 'suspends', 'first', 'second', 'sum']);
    for (const marker of ['first', 'base', 'suspends', 'second', 'base', 'suspends', 'sum']) {
      await session.expectStop(marker);
      await session.continue();
    }
    assert.equal(await session.expectExit(), 0);
  });

  for (const jdk of JDKS)
    it(`stays in its coroutine while fifty others run the same functions, on JDK ${jdk.version}`, async () => {
      const session = await at('crowd', 'crowd', jdk);
      await session.step('stepIn', 'note', { id: '1' });
      await steps(session, 'next', 'dropped', 'first');
      await session.step('stepIn', 'base', { id: '1' });
      await session.step('next', 'suspends');
      await session.step('next', 'after', { id: '1', base: '10' });
      await session.step('stepOut', 'first', { id: '1' });
      await session.step('next', 'second');
      await session.step('stepIn', 'inner');
      await session.step('next', 'innerEnd', { inner: '22' });
      await session.step('stepOut', 'second', { first: '11' });
      await session.step('stepOut', 'crowd');
      await session.step('next', 'total', { total: '41' });
      await session.continue();
      assert.equal(await session.expectExit(), 0);
    });

  for (const ending of ['pause', 'breakpoint'])
    it(`says that a step waits, and gives it up at a ${ending} elsewhere`, async () => {
      const signal = path.join(folderWith(), 'signal');
      const session = await start('stuck', ['parked', 'opens'], JDKS[0], { SIGNAL: signal });
      await session.expectStop('parked');
      await session.request('next', { threadId: session.threadId });
      await session.untilOutput(/The coroutine is suspended/, 'console');
      if (ending === 'pause') {
        await session.breakAt();
        await session.request('pause', { threadId: (await session.threadNamed('elsewhere')).id });
      }
      writeFileSync(signal, '');
      const stop = await session.nextStop();
      assert.deepEqual([stop.reason, stop.preserveFocusHint], [ending, undefined]);
      await session.continue();
      assert.equal(await session.expectExit(), 0);
    });

  it('shows the suspended callers with the variables that they saved', async () => {
    const session = await at('checkout', { marker: 'after', condition: 'id == 2' });
    const callers = await suspendedCallers(session);
    assert.deepEqual(
      callers.map(({ line }) => line),
      linesOf('inner', 'second', 'main', 'blocking'),
    );
    // The compiler drops `customer`, which is not used again.
    assert.deepEqual(valuesOf(await session.locals(callers[1])), {
      id: '1',
      note: '"for Ada"',
      dropped: '1000',
      first: '11',
    });
    assert.deepEqual(valuesOf(await session.locals(callers[0])), { id: '1' });
  });

  it('lists the coroutines, and groups those that are alike', async () => {
    const session = await at('2000', 'family');
    const listed = await session.valueOf(':coroutines', 'repl');
    const parked = `orders.OrdersKt.parked(Orders.kt:${lineOf(file, 'parked')})`;
    const [summary, root, ...children] = listed.replace(/@\d+/g, '@').split('\n');
    assert.equal(summary, '2004 coroutines: 1 running, 2001 suspended, 1 new, 1 cancelling');
    assert.equal(root, '@ runBlocking: running on "main" [runBlocking]');
    assert.deepEqual(children.map((line) => line.replace(/ at \S+\$\S+/, ' at a lambda')).sort(), [
      `  2000 × launch (@, @, @, …): suspended at ${parked} [Dispatchers.Default]`,
      '  @ launch "idle": new at a lambda [runBlocking]',
      '  @ launch "leaving": cancelling, suspended at a lambda [runBlocking]',
      `  @ launch "usher": suspended at ${parked} [Dispatchers.Unconfined]`,
    ]);
  });

  it('shows the suspended calls of one coroutine', async () => {
    const session = await at('2', 'family');
    const shown = await session.valueOf(':coroutines usher', 'repl');
    const places = [...shown.matchAll(/^ {2}at .*:(\d+)\)$/gm)].map(([, line]) => Number(line));
    assert.deepEqual(places, linesOf('parked', 'usher', 'usher'));
    assert.match(shown, /parked\(Orders.kt:\d+\)\n +ticket = "T7"\n +seat = 7\n/);
    assert.equal(await session.valueOf(`:coroutines ${/@\d+/.exec(shown)[0]}`, 'repl'), shown);
    assert.match(await session.errorOf(':coroutines nobody', 'repl'), /There is no coroutine nobody/);
  });

  it('follows the block of a launch and a lambda as Step Into Targets', async () => {
    const session = await at('builders', 'default');
    await session.step('stepIn', 'twice');
    await steps(session, 'next', 'default', 'plain');
    await session.step('next', 'launch');
    const follow = async (label, marker) => {
      const { targets } = await session.request('stepInTargets', { frameId: session.frame.id });
      await session.step('stepIn', marker, {}, { targetId: targets.find((each) => label.test(each.label)).id });
      assert.equal(await threadName(session), 'elsewhere');
    };
    await follow(/^lambda for BuildersKt.launch/, 'launched');
    await session.breakAt('execute');
    await session.continue();
    await session.expectStop('execute');
    await follow(/^lambda for Executor.execute/, 'executed');
  });
});
