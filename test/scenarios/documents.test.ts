import assert from 'node:assert/strict';
import { onEachJdk } from '../support/jdks';
import { launch } from '../support/session';

onEachJdk('long values', (jdk) => {
  const atReady = async () => {
    const session = await launch(jdk, 'app.Documents', { breakAt: 'ready' });
    await session.expectStop('ready');
    const ask = (command, expression) => session.request(command, { expression, frameId: session.frame.id });
    return {
      session,
      view: (expression) => ask('viewValue', expression),
      json: (expression) => ask('valueAsJson', expression),
    };
  };

  it('are viewed as they are, in their language, up to a limit', async () => {
    const { session, view } = await atReady();
    assert.deepEqual(await Promise.all(['json', 'sql', 'xml', 'binary', '1 + 1'].map(view)), [
      { text: '{"name": "Zoë",\n "tags": [1, 2]}', language: 'json' },
      { text: 'SELECT name\nFROM customer', language: 'sql' },
      { text: '<a b="é"/>', language: 'xml' },
      { text: `00000000  ${'00 ff 41'.padEnd(48)} ..A`, language: 'plaintext' },
      { text: '2', language: 'json' },
    ]);
    const { text, cut } = await view('huge');
    assert.ok(text === 'x'.repeat(5_000_000));
    assert.equal((await view('"ë€".toCharArray()')).text, 'ë€');
    assert.match(cut, /first 5,000,000 of 5,000,010 characters/);
    assert.equal(await session.valueOf(':view invoice.note.value', 'repl'), 'a\\u0000b');

    const { variablesReference } = await session.variable('invoice', 'byName');
    const entry = await session.request('viewValue', { variable: { variablesReference, name: '[0]' } });
    assert.deepEqual(JSON.parse(entry.text), { next: null });
    const raw = { variable: { variablesReference, name: '[raw]' } };
    assert.match(await session.refusal('viewValue', raw), /has no value of its own/);
    assert.match(await session.refusal('viewValue', {}), /either "variable" or "expression"/);
  });

  it('become JSON with no code run, through cycles, and say where they are cut', async () => {
    const { session, json } = await atReady();
    const { text, cut } = await json('invoice');
    assert.match(text, /"number": 9223372036854775807,[^]*"total": 12\.50,/);
    assert.deepEqual(
      [{ ...JSON.parse(text), number: 0 }, cut],
      [
        {
          ...{ number: 0, rate: 'NaN', grade: '"', total: 12.5, due: '2024-02-29', unit: 'DAYS' },
          ...{ note: 'a\0b', seal: 'AQID' },
          byName: { 'a/b': { next: null }, none: {} },
          byLink: [{ key: { next: null }, value: 1 }],
          parts: [{ $ref: '#' }, { $ref: '#/byName/a~1b' }, null, {}],
        },
        undefined,
      ],
    );
    assert.ok(JSON.parse((await json('selfish')).text));
    assert.deepEqual(JSON.parse(await session.valueOf(':json invoice.byLink', 'repl')), JSON.parse(text).byLink);

    const [many, chain] = [await json('many'), await json('chain')];
    assert.deepEqual([JSON.parse(many.text).length, JSON.parse(many.text).at(-1)], [20_000, '… 10001 more']);
    assert.match(many.cut, /20,000 values/);
    const sample = JSON.parse((await json('Collections.nCopies(30_000, invoice.byName)')).text);
    assert.deepEqual([sample.length, sample[0].none, sample[1]], [2001, {}, { $ref: '#/0' }]);
    assert.match(chain.cut, /50 levels/);
    assert.match(JSON.stringify(JSON.parse(chain.text)), /^(\{"next":){49}\{"…":"1 more"\}/);
    assert.equal(await session.valueOf('calls'), '0');
  });
});
