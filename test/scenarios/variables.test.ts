import assert from 'node:assert/strict';
import path from 'node:path';
import { asRecords } from '../support/backport';
import { folderWith } from '../support/files';
import { javac, onEachJdk } from '../support/jdks';
import { launch, Session, valuesOf } from '../support/session';

onEachJdk('variables', (jdk) => {
  const atLocals = async (options) => {
    const session = await launch(jdk, 'app.Values', { breakAt: 'locals', ...options });
    await session.expectStop('locals');
    return session;
  };

  if (jdk.version >= 17)
    it('read as Java prints them, and looking runs no code', async () => {
      const session = await atLocals();
      const { account, bag, lengthy, ...locals } = valuesOf(await session.locals());
      assert.deepEqual(locals, {
        args: 'String[0]',
        small: '-1',
        tab: "'\\t'",
        big: '-9223372036854775808',
        tenth: '0.1',
        huge: '1.0E21',
        third: '0.33333334',
        odd: '"a\\u0000\\n\\"😀\\ud83d"',
        nothing: 'null',
        boxed: '1000',
        point: 'Point[x=1, y=2]',
        names: 'ArrayList size=2 ["x", "y"]',
        places: 'TreeMap size=1 {"home"=Point[x=1, y=2]}',
      });
      assert.match(
        account,
        /^Values\$Account@\d+ \{hidden=3, owner="Ada", self=Values\$Account@\d+, history=int\[2\], hidden=1, …\}$/,
      );
      assert.match(lengthy, /^"(ab)+"… \(6000 chars\)$/);
      assert.match(bag, /^Values\$Bag@/);
      const fields = await session.children(await session.variable('account'));
      assert.deepEqual(
        fields.map(({ name }) => name),
        ['hidden', 'owner', 'self', 'history', 'hidden (Values$Base)', 'inherited', 'toString()'],
      );
      assert.deepEqual(valuesOf(await session.children((await session.scopes())[1])), {
        LIMIT: '255',
        title: '"values"',
        toStringCalls: '0',
      });

      assert.equal(fields.at(-1).presentationHint.lazy, true);
      assert.deepEqual(valuesOf(await session.children(fields.at(-1))), { 'toString()': '"account of Ada"' });
      assert.equal((await session.variable('names', '[raw]', 'size')).value, '2');
      assert.equal((await session.variable('bag', '[elements]', '[1]')).value, '"item1"');
    });

  it("list the JDK's collections and values as they list themselves", async () => {
    const session = await launch(jdk, 'app.Values', { breakAt: 'collections' });
    await session.expectStop('collections');
    const all = await session.children(await session.variable('all'));
    const printed = (await session.untilOutput(new RegExp(`(.*\n){${all.length + 1}}`)))[0].split('\n');
    for (const [position, collection] of all.entries()) {
      const rows = (await session.children(collection)).filter(({ name }) => name !== '[raw]');
      const shown = rows.map(({ value }) => value.replaceAll('"', '').replace(' → ', '='));
      const expected = printed[position].slice(1, -1).split(', ').filter(Boolean);
      const inOrder = (items) =>
        collection.type.includes('ImmutableCollections') && !/List/.test(collection.type) ? items.toSorted() : items;
      assert.deepEqual(inOrder(shown), inOrder(expected), collection.type);
      for (const row of rows.slice(-1))
        assert.equal(await session.valueOf(row.evaluateName), row.value.replace(/.* → /, ''), row.evaluateName);
    }
    const simple = await session.children(await session.variable('simple'));
    assert.equal(`[${simple.map(({ value }) => asRecords(jdk, value)).join(', ')}]`, printed[all.length]);
  });

  it('give every row an expression for Add to Watch', async () => {
    const session = await atLocals();
    const check = async (parent, depth) => {
      for (const row of await session.children(parent)) {
        if (row.presentationHint.kind !== 'virtual')
          assert.equal(await session.valueOf(row.evaluateName), row.value, row.evaluateName);
        if (row.variablesReference && depth > 0) await check(row, depth - 1);
      }
    };
    for (const scope of await session.scopes()) await check(scope, 2);
  });

  it('stay bounded for huge values, and give up a toString() that never returns', async () => {
    const session = await launch(jdk, 'app.Values', {
      args: 'large',
      vmArgs: '-Xmx1g',
      breakAt: 'large',
      settings: { evaluationTimeout: 1500 },
    });
    await session.expectStop('large');
    const [numbers, squares, text] = await session.locals();
    assert.deepEqual([numbers.indexedVariables, squares.indexedVariables], [5_000_000, 1_000_000]);
    assert.match(text.value, /^"x{1000}"… \(100000000 chars\)$/);
    assert.deepEqual(valuesOf(await session.children(numbers, { filter: 'indexed', start: 4_999_998, count: 100 })), {
      '[4999998]': '0',
      '[4999999]': '42',
    });
    assert.deepEqual(valuesOf(await session.children(squares, { filter: 'indexed', start: 99, count: 1 })), {
      '[99]': '99 → -99',
    });
    assert.equal((await session.children(numbers)).at(-1).name, '[1000..4999999]');
    assert.match((await session.variable('endless', 'toString()', 'toString()')).value, /Timed out after 1.5 s/);
    await session.request('updateSettings', { settings: { evaluationTimeout: 50_000 } });
    assert.match(await session.valueOf(`"<" + ${text.name} + 1`), /^"<x{999}"… \(100000002 chars\)$/);
    assert.match(await session.errorOf(`${text.name} + 1`, 'hover'), /A hover does not join strings of more than/);
    const last = await session.valueOf('squares.keySet().toArray()[999_999]');
    assert.deepEqual(valuesOf(await session.children(squares, { filter: 'indexed', start: 999_999, count: 5 })), {
      '[999999]': `${last} → -${last}`,
    });
    await session.continue();
    await session.untilOutput(/^false/);
  });

  it('show this and the arguments without -g, and name the flag', async () => {
    const folder = folderWith({
      'Bare.java':
        'class Bare {\n void run(long a, String b) {\n int local = 1; // @run\n }\n public static void main(String[] x) { new Bare().run(5, "b"); }\n}',
    });
    const file = path.join(folder, 'Bare.java');
    const session = await (
      await Session.open()
    ).start(
      'launch',
      { mainClass: 'Bare', classPaths: [javac(jdk, folder, file)], javaExec: jdk.java },
      { file, breakAt: 'run' },
    );
    await session.expectStop('run', { arg0: '5', arg1: '"b"' });
    const rows = await session.locals();
    assert.equal(rows[0].name, 'this');
    assert.match(rows.at(-1).value, /-g/);
  });

  it('take any expression as a new value, and refuse one of the wrong type', async () => {
    const session = await atLocals();
    const set = async (names, value) => {
      const parent = names.length > 1 ? await session.variable(...names.slice(0, -1)) : (await session.scopes())[0];
      return session.send('setVariable', { variablesReference: parent.variablesReference, name: names.at(-1), value });
    };
    assert.equal((await set(['small'], '2 + 3')).body.value, '5');
    assert.equal((await set(['boxed'], 'small * 2')).body.value, '10');
    await set(['account', 'owner'], 'names.get(0).toUpperCase() + small');
    await set(['account', 'history', '[1]'], "'a'");
    await set(['names', '[1]'], '"z"');
    await set(['places', '[0]', 'value'], 'new Point(3, 4)');
    assert.equal(
      (await session.request('setExpression', { expression: 'title', value: 'title + "!"', frameId: session.frame.id }))
        .value,
      '"values!"',
    );
    assert.match((await set(['small'], '300')).message, /int cannot be converted to byte/);
    assert.match((await set(['account', 'owner'], 'point')).message, /Point cannot be converted to String/);
    assert.match((await set(['nothing'], '(Object) point')).message, /Point cannot be converted to String/);
    assert.match(await session.errorOf('LIMIT = 1'), /LIMIT is a constant/);
    await session.continue();
    await session.untilOutput(/^5 X5 97 \[x, z\] 10 values! \{home=Point\[x=3, y=4\]\}$/m);
  });

  it('keep the type argument of a place that the JVM knows only as Object', async () => {
    const session = await atLocals();
    const set = async (expression, name, value) => {
      const { variablesReference } = await session.evaluate(expression);
      return session.send('setVariable', { variablesReference, name, value });
    };
    await session.evaluate(
      'var ids = Arrays.asList(1L); List raw = Arrays.asList(1.5); var any = new ArrayList<Object>(ids)',
      'repl',
    );
    for (const list of ['ids', 'raw', 'any']) assert.ok((await set(list, '[0]', '5')).success);
    assert.equal(
      await session.valueOf(
        'Stream.of(ids, raw, any).map(list -> ((Object) list.get(0)).getClass().getSimpleName()).collect(Collectors.toList()) + ""',
      ),
      '"[Long, Double, Integer]"',
    );
    assert.match((await set('ids', '[0]', '"five"')).message, /String cannot be converted to Long/);
    assert.match((await set('names', '[0]', '5')).message, /int cannot be converted to String/);
  });

  it('ask a collection for its elements if it keeps them elsewhere than its superclass does', async () => {
    const session = await atLocals();
    const rows = await session.children(await session.evaluate('new Elsewhere()'));
    const elements = await session.children(rows.find(({ name }) => name === '[elements]'));
    assert.deepEqual(valuesOf(elements), { '[0]': '"kept"' });
  });

  it('copy whole, and follow the format and the view settings', async () => {
    const session = await atLocals();
    assert.equal(await session.valueOf('lengthy', 'clipboard'), 'ab'.repeat(3000));
    assert.equal(await session.valueOf('account.history', 'clipboard'), '[5, 6]');
    assert.equal(await session.valueOf('account', 'clipboard'), 'account of Ada');
    const hex = valuesOf(await session.children((await session.scopes())[0], { format: { hex: true } }));
    assert.deepEqual([hex.small, hex.boxed, hex.tenth], ['0xff', '0x3e8', '0.1']);
    assert.equal(
      (await session.request('evaluate', { expression: 'LIMIT', frameId: session.frame.id, format: { hex: true } }))
        .result,
      '0xff',
    );

    await session.request('updateSettings', {
      settings: { showHex: true, showQualifiedNames: true, showStatics: true, showLogicalViews: false },
    });
    await session.event('invalidated');
    assert.equal((await session.variable('names', 'size')).value, '0x2');
    assert.match((await session.variable('names')).value, /^java.util.ArrayList@/);
    assert.equal((await session.variable('account', 'opened')).value, '0x7');
  });

  it('follow renderers, and survive one that fails', async () => {
    const renderers = {
      'app.Values.Base': { label: 'owner + "/" + history.length', children: 'history' },
      'app.Values$Point': 'x / 0',
    };
    const session = await atLocals({ settings: { renderers } });
    const account = await session.variable('account');
    assert.equal(account.value, 'Ada/2');
    assert.deepEqual(valuesOf(await session.children(account)), { '[0]': '5', '[1]': '6', '[raw]': '' });
    assert.equal((await session.variable('account', '[1]')).evaluateName, 'account.history[1]');
    assert.match(
      asRecords(jdk, (await session.variable('point')).value),
      /^Point\[x=1, y=2\] <renderer failed: .*by zero>/,
    );
  });
});
