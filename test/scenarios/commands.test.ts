import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith } from '../support/files';
import { fixtureSource, javac, NEWEST, onEachJdk } from '../support/jdks';
import { launch, valuesOf } from '../support/session';

function consoleOf(session) {
  return {
    run: (command) => session.valueOf(command, 'repl'),
    refusal: (command) => session.errorOf(command, 'repl'),
    rows: async (command) => session.children(await session.evaluate(command, 'repl')),
  };
}

onEachJdk('memory commands', (jdk) => {
  it('find objects and their holders, mark them, and count the change between stops', async () => {
    const session = await launch(jdk, 'app.Ledger', { breakAt: 'filled' });
    const { run, refusal, rows } = consoleOf(session);
    const labels = async (command) => (await rows(command)).map(({ value }) => /label="(\w+)"/.exec(value)[1]).sort();
    const entries = async () =>
      (await session.request('classHistogram')).classes.find(({ name }) => name === 'app.Ledger$Entry');
    await session.expectStop('filled');

    for (const name of ['Entry', 'Ledger.Entry', 'app.Ledger$Entry'])
      assert.deepEqual(await labels(`:instances ${name}`), ['cake', 'jam', 'tea']);
    assert.deepEqual(await labels(':instances Entry amount > 5'), ['cake', 'jam']);
    assert.deepEqual(await labels(':instances Entry it.toString().startsWith("t")'), ['tea']);
    assert.equal(await run(':instances Priced'), '4 instances of app.Ledger$Priced');
    assert.match(await run(':instances Entry 1 / (amount - 3) >= 0'), /^2 instances.*failed at 1 other: .*by zero/);
    assert.match(await refusal(':instances Entry nope'), /Cannot find nope/);
    assert.match(await refusal(':instances Entry amount'), /boolean/);
    assert.match(await refusal(':instances Absent'), /No class Absent is loaded/);
    const [cake] = await rows(':instances Entry amount == 40');
    assert.equal(valuesOf(await session.children(cake)).label, '"cake"');

    const holders = await rows(':referrers largest');
    assert.deepEqual(holders.map(({ name }) => name).sort(), ['element [1]', 'static Ledger.largest']);
    const [further] = await session.children(
      holders.find(({ name }) => name === 'element [1]'),
      { filter: 'named' },
    );
    assert.deepEqual(
      (await session.children(further)).map(({ name }) => name),
      ['ArrayList.elementData'],
    );
    assert.match(await refusal(':referrers 1 + 1'), /is 2, and "referrers" needs an object/);
    const [locals] = await session.scopes();
    await session.children(locals);
    const variable = { variablesReference: locals.variablesReference, name: 'last' };
    await session.request('showCommand', { command: ':referrers', variable });
    const [result] = await session.children(await session.event('output', (body) => body.variablesReference));
    assert.match(result.value, /^2 referrers of /);
    const shown = await session.children(result);
    assert.ok(shown.some(({ name }) => name === 'local last in Ledger.main'));

    await run(`:mark big ${/@\d+/.exec(cake.value)}`);
    await run(':mark note new StringBuilder("kept")');
    assert.match(await refusal(':mark last largest'), /already a variable/);
    assert.deepEqual(await labels(':instances Entry this != big'), ['jam', 'tea']);
    assert.deepEqual(await entries(), { name: 'app.Ledger$Entry', count: 3, bytes: 72 });
    await session.breakAt({ marker: 'each', condition: 'entry == big' }, 'grown');
    await session.continue();
    await session.expectStop('each', { sum: '6' });
    await session.continue();
    await session.expectStop('grown');
    await run(':gc');
    assert.equal(await run('note.toString()'), '"kept"');
    assert.deepEqual(await entries(), { name: 'app.Ledger$Entry', count: 4, bytes: 96, change: 1 });
    assert.match(await run(':histogram app.*'), /4 +\+1 {2}app.Ledger\$Entry/);
    await run(':unmark big');
    assert.match(await refusal('big'), /Cannot find big/);
    assert.deepEqual(
      (await rows(':mark')).map(({ name }) => name),
      ['note'],
    );

    const [, id] = /enablegc (@\d+)/.exec(await run(':disablegc new int[7]'));
    await session.step('next');
    await run(':gc');
    assert.match(await run(`:dump ${id}`), /int\[7\]/);
    await run(`:enablegc ${id}`);
    await run(':gc');
    assert.match(await refusal(`:dump ${id}`), /garbage collected/);
  });
});

describe('console commands', () => {
  it('explain and complete themselves, describe classes, trace, and replace code', async () => {
    const session = await launch(NEWEST, 'app.Ledger', { breakAt: 'grown' });
    const { run, refusal } = consoleOf(session);
    const completions = async (text) =>
      (await session.request('completions', { text, column: text.length + 1, frameId: session.frame.id })).targets.map(
        ({ label }) => label,
      );
    await session.expectStop('grown');

    assert.match(await run(':help'), /:instances CLASS \[EXPR\]/);
    assert.doesNotMatch(await run(':help'), /:cont/);
    assert.match(await refusal(':cont'), /terminal debugger/);
    assert.match(await refusal(':deadlock'), /Did you mean :deadlocks/);
    assert.match(await refusal(':watch total'), /^Usage: watch/);
    assert.match(await refusal(':watch Ledger.nope'), /no such field/);
    assert.match(await refusal(':where 999'), /no thread 999/);
    assert.match(await refusal(':dump @99999999'), /no object @99999999/);
    assert.deepEqual(await completions(':threadg'), ['threadgroups', 'threadgroup']);
    assert.deepEqual(await completions(':instances app.Ledger$E'), ['app.Ledger$Entry']);
    assert.deepEqual(await completions(':watch all Ledger.to'), ['Ledger.total']);
    assert.deepEqual(await completions(':referrers ledger.ent'), ['entries']);
    assert.deepEqual(await completions(':where ma'), ['main']);
    assert.deepEqual(await completions(':where "Ref'), ['"Reference Handler"']);
    assert.deepEqual(await completions(':threadgroup sy'), ['system']);
    await run(':mark book ledger');
    assert.deepEqual(await completions(':unmark b'), ['book']);

    assert.match(await run(':threads'), /^Group main:\n\* +\d+ +main +running \(at breakpoint\)\n.*Group system:/s);
    await run(':threadgroup main');
    assert.doesNotMatch(await run(':threads'), /system/);
    assert.match(await run(':threadgroups'), /^1\. system\n2\. {3}main/);
    assert.equal(await run(':deadlocks'), 'No deadlocks.');
    assert.equal(
      await run(':class Entry'),
      'Class: app.Ledger$Entry\nextends: java.lang.Object\nimplements: app.Ledger$Priced',
    );
    assert.equal(await run(':fields Entry'), 'java.lang.String label\nint amount');
    assert.match(await run(':methods Ledger'), /^app.Ledger add\(java.lang.String, int\)$/m);
    assert.match(await run(':classes app.Ser*'), /^No loaded class/);
    await run(':load app.Server');
    assert.equal(await run(':classes app.Ser*'), 'app.Server');
    assert.match(await run(':version'), new RegExp(`JVM version ${NEWEST.version}`));
    assert.match(await run(':classpath'), /classpath: \[.*fixtures-/);
    assert.equal(await run(':print "\\033[2J"'), ' "\\033[2J" = "\\u001b[2J"');
    assert.equal(await run(':exclude java.*, jdk.*'), 'Excluded: java.*, jdk.*');
    await run(':exclude $JDK');

    const source = readFileSync(fixtureSource(NEWEST, 'app.Ledger'), 'utf8').replace('"negative"', '"below zero"');
    const folder = folderWith({ 'Ledger.java': source });
    const compiled = path.join(javac(NEWEST, folder, '-g', path.join(folder, 'Ledger.java')), 'app', 'Ledger.class');
    assert.match(await refusal(`:redefine Entry ${compiled}`), /holds app.Ledger, not app.Ledger\$Entry/);
    assert.match(await refusal(`:redefine Ledger ${folder}/Ledger.java`), /cannot be read as a class file/);
    assert.equal(await run(`:redefine Ledger ${compiled}`), 'Replaced the code of app.Ledger.');

    for (const what of ['go methods main', 'classes app.*', 'threads', 'exceptions']) await run(`:trace ${what}`);
    await session.continue();
    assert.equal(await session.expectExit(), 0);
    for (const pattern of [
      /^Method entered: "thread=main", app.Ledger.check\(\)/m,
      /^Exception thrown: java.lang.IllegalArgumentException: below zero, "thread=main", app.Ledger.check/m,
      /^Class loaded: app.Ledger\$\$Lambda/m,
      /^Thread started: "helper"\n(Class.*\n)*Thread ended: "helper"/m,
    ])
      assert.match(session.output('console'), pattern);
  });
});
