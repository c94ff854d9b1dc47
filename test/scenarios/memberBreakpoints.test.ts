import assert from 'node:assert/strict';
import { onEachJdk } from '../support/jdks';
import { launch } from '../support/session';

onEachJdk('function and data breakpoints', (jdk) => {
  const setFunctions = async (session, ...names) =>
    (await session.request('setFunctionBreakpoints', { breakpoints: names.map((name) => ({ name })) })).breakpoints;
  const expectStops = async (session, ...markers) => {
    const stops = [];
    for (const marker of markers) {
      stops.push(await session.expectStop(marker));
      await session.continue();
    }
    await session.expectExit();
    return stops;
  };

  for (const [names, markers] of [
    [['Fields#deposit'], ['deposit', 'deposit', 'overload']],
    [
      ['app.Fields.deposit(String note, java.util.List<Integer> amounts, int... more)', 'Fields.Teller#<init>(int)'],
      ['overload', 'teller'],
    ],
    [
      ['Fields.Fields', 'app.Fields$Teller.new'],
      ['constructor', 'constructor', 'teller'],
    ],
  ]) {
    it(`stop in ${names.join(' and ')}`, async () => {
      const session = await launch(jdk, 'app.Fields', { before: (it) => setFunctions(it, ...names) });
      assert.equal((await expectStops(session, ...markers))[0].reason, 'function breakpoint');
    });
  }

  it('say what is wrong with a name', async () => {
    const session = await launch(jdk, 'app.Fields', { breakAt: 'ready' });
    await session.expectStop('ready');
    const messages = (
      await setFunctions(session, 'Fields#withdraw', 'Fields#deposit(long)', 'Runnable#run', 'Absent#run', 'just words')
    ).map(({ message }) => message);
    [
      /It has: .*deposit/,
      /It has: deposit\(int\), deposit\(/,
      /abstract/,
      /No class Absent/,
      /Write Type#method/,
    ].forEach((pattern, at) => assert.match(messages[at], pattern));
  });

  it("watch one object's field, and show the old and the new value", async () => {
    const session = await launch(jdk, 'app.Fields', { breakAt: 'ready' });
    await session.expectStop('ready');
    const watched = await session.variable('watched');
    await session.children(watched);
    const { dataId, accessTypes } = await session.request('dataBreakpointInfo', {
      variablesReference: watched.variablesReference,
      name: 'balance',
    });
    assert.deepEqual(accessTypes, ['read', 'write', 'readWrite']);
    const local = await session.request('dataBreakpointInfo', { frameId: session.frame.id, name: 'other' });
    assert.deepEqual([local.dataId, /only fields/.test(local.description)], [null, true]);
    await session.request('setDataBreakpoints', { breakpoints: [{ dataId, accessType: 'readWrite' }] });
    await session.continue();
    const stops = await expectStops(session, 'deposit', 'deposit', 'read');
    assert.deepEqual(
      stops.map(({ reason, description }) => `${reason}: ${description}`),
      ['is read: 10', 'changes from 10 to 15', 'is read: 15'].map((text) => `data breakpoint: balance ${text}`),
    );
  });

  it('can be set on a field whose object has not been expanded', async () => {
    const session = await launch(jdk, 'app.Fields', { breakAt: 'ready' });
    await session.expectStop('ready');
    const { variablesReference } = await session.variable('watched');
    const { dataId } = await session.request('dataBreakpointInfo', { variablesReference, name: 'balance' });
    await session.request('setDataBreakpoints', { breakpoints: [{ dataId }] });
    await session.continue();
    assert.equal((await session.expectStop('deposit')).description, 'balance changes from 10 to 15');
  });

  it('watch a static field by its name, with a condition on the new value', async () => {
    const session = await launch(jdk, 'app.Fields', { breakAt: 'ready' });
    await session.expectStop('ready');
    const { dataId } = await session.request('dataBreakpointInfo', { frameId: session.frame.id, name: 'Fields.total' });
    await session.request('setDataBreakpoints', {
      breakpoints: [{ dataId, accessType: 'write', condition: '$new > $old' }],
    });
    await session.continue();
    await session.expectStop('overload', { 'total (old value)': '0', 'total (new value)': '2' });
  });
});
