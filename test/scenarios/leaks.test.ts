import assert from 'node:assert/strict';
import { onEachJdk } from '../support/jdks';
import { attach, forwarded, listeningFixture } from '../support/jvm';
import { launch } from '../support/session';

const withoutIds = (text) => text.replace(/@\d+/g, '');

onEachJdk('the path to a root', (jdk) => {
  it('ends at the field that holds an object, with the insides of each collection as one step', async () => {
    const session = await launch(jdk, 'app.Leaks', { breakAt: 'ready' });
    await session.expectStop('ready');
    const pathOf = async (name) =>
      withoutIds(await session.valueOf(`:roots held("${name}")`, 'repl')).replace(/ holds [^,]+/, '');
    const paths = {
      open: 'Leaks$Registry.OPEN["k77"][0]',
      sorted: 'Leaks.SORTED[499]',
      concurrent: 'Leaks.CONCURRENT[300]',
      skipping: 'Leaks.SKIPPING[250]',
      key: 'Leaks.KEYED[key]',
      weak: 'Leaks.WEAK["lasting"]',
      seen: 'Leaks.SEEN[element]',
      linked: 'Leaks.LINKED[320]',
      long: 'Leaks.LONG[8999]',
      queued: 'Leaks.QUEUED[100]',
      ring: 'Leaks.RING[2]',
      single: 'Leaks.single["only"]',
      grid: 'Leaks.GRID[1][2]',
      current: 'thread "main".threadLocals[ThreadLocal]',
      note: 'Leaks.near.note',
      entry: 'Leaks.entry.value',
      batch: 'batch[1], from the variable batch in Leaks.main. No static field leads to it.',
    };
    for (const [name, path] of Object.entries(paths)) assert.equal(await pathOf(name), path);
    assert.match(
      await session.valueOf(':roots held("bean")', 'repl'),
      /^Leaks\.service\.note\.note\.note\.beans\["b5"\] holds .*Too many objects hold these to rule out a shorter chain/,
    );
    assert.equal(await pathOf('loader'), 'Leaks.fromPlugin.getClass().getClassLoader()');

    const rows = await session.children(await session.evaluate(':roots first', 'repl'));
    assert.deepEqual(
      rows.map(({ name, type }) => [name, type.replace(/.*\./, '')]),
      [
        ['Leaks$Registry.OPEN', 'LinkedHashMap'],
        ['Leaks$Registry.OPEN["k77"]', 'ArrayList'],
        ['Leaks$Registry.OPEN["k77"][0]', 'Leaks$Order'],
      ],
    );
    assert.match(
      await session.valueOf(':roots new Object()', 'repl'),
      /^No object holds Object@\d+, so .* the debugger does/,
    );
    assert.match(await session.errorOf(':roots 1', 'repl'), /needs an object/);
  });

  it('shows its progress and can be cancelled, and referrers mark what was visited', async () => {
    const session = await launch(jdk, 'app.Leaks', { breakAt: 'ready' });
    await session.expectStop('ready');
    const chain =
      'Order top = near; for (int i = 0; i < 400; i++) { Order next = new Order(); next.note = top; top = next; }';
    await session.evaluate(`${chain} Order deep = near; near = far = null;`, 'repl');
    const asking = session.send('evaluate', { expression: ':roots deep', context: 'repl', frameId: session.frame.id });
    const { progressId, cancellable } = await session.event('progressStart');
    assert.ok(cancellable);
    assert.match((await session.event('progressUpdate')).message, /^heap walk 1, at step 1$/);
    await session.request('cancel', { progressId });
    assert.equal((await asking).message, 'cancelled');
    await session.event('progressEnd', (body) => body.progressId === progressId);

    const referrers = async (row) => session.children((await session.children(row, { filter: 'named' }))[0]);
    const entries = await session.children(await session.evaluate(':referrers Registry.OPEN.get("k77")', 'repl'));
    const [before] = (await referrers(entries[0])).filter(({ name }) => name.includes('Entry.after'));
    const names = (await referrers(before)).map(({ name }) => name);
    assert.ok(names.includes('LinkedHashMap$Entry.before [visited]'), `${names}`);
    assert.ok(names.includes('LinkedHashMap$Entry.after'), `${names}`);
  });

  it("gives the histogram's bytes, also with all threads suspended and for a JVM that jcmd cannot reach", async () => {
    const expectBytes = async (session) => {
      const { result } = await session.request('evaluate', { expression: ':histogram', context: 'repl' });
      const [heading, first] = result.split('\n').map((line) => line.trim().split(/ +/));
      assert.deepEqual([heading, first[2]], [['Bytes', 'Count', 'Class'], 'byte[]']);
      assert.ok(Number(first[0]) > 5_000_000);
      const { classes } = await session.request('classHistogram');
      const { count, bytes } = classes.find(({ name }) => name === 'app.Leaks$Order');
      assert.equal(bytes, 16 * count);
      assert.equal(classes.find(({ name }) => name === 'app.Leaks$Order[][]').count, 1);
    };
    const frozen = await launch(jdk, 'app.Leaks', { breakAt: 'ready', settings: { suspend: 'all' } });
    await frozen.expectStop('ready');
    await expectBytes(frozen);

    const jvm = await listeningFixture(jdk, 'app.Leaks');
    await jvm.untilOutput(/ready/);
    const { port } = await forwarded(jvm.port);
    await expectBytes(await attach(jdk, 'app.Leaks', { port }));
  });
});
