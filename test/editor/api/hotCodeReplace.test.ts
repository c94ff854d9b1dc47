import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { answer, breakAt, command, configure, openFiles, type, until } from './editor';
import { pressF5, start } from './watchedSession';

const PRICES = `public class Prices {
  public static void main(String[] args) {
    int before = price();
    System.exit(price()); // @exit
  }

  static int price() {
    int base = 10;
    return base; // @price
  }
}`;

async function stopAt(marker) {
  const document = await openFiles({ 'Prices.java': PRICES });
  breakAt(document, marker);
  const session = await pressF5();
  await session.expectStop(marker);
  return { document, session };
}

describe('hot code replace', () => {
  it('happens on save', async () => {
    const { document, session } = await stopAt('exit');
    await type(document, '10', '20');
    await document.save();
    assert.deepEqual((await session.response('redefineClasses')).body.changedClasses, ['Prices']);
    await session.continue();
    assert.equal(await session.expectExit(), 20);
  });

  it('waits for the return to the present', async () => {
    const document = await openFiles({ 'Prices.java': PRICES });
    breakAt(document, 'exit');
    const session = await start({ mainClass: 'Prices', record: true });
    const { threadId } = await session.expectStop('exit');
    await session.session.customRequest('stepBack', { threadId });
    await session.event('stopped');
    await type(document, '10', '20');
    const offers = answer('showInformationMessage', (_, choice) => choice);
    await document.save();
    assert.deepEqual((await session.response('redefineClasses')).body.changedClasses, ['Prices']);
    assert.equal(session.sent('redefineClasses').length, 1);
    assert.deepEqual(offers, [['The code will be replaced when you return to the present.', 'Return to the Present']]);
  });

  it('leaves sessions that are set to manual or never alone on save', async () => {
    const document = await openFiles({ 'Prices.java': PRICES });
    breakAt(document, 'exit');
    const sessions = [];
    for (const hotCodeReplace of ['manual', 'never', 'auto']) {
      sessions.push(await start({ name: hotCodeReplace, mainClass: 'Prices', settings: { hotCodeReplace } }));
      await sessions.at(-1).event('stopped');
    }
    await type(document, '10', '20');
    await document.save();
    await sessions.at(-1).response('redefineClasses');
    assert.deepEqual(
      sessions.map((session) => session.sent('redefineClasses').length),
      [0, 0, 1],
    );
  });

  it('saves and replaces on the command, when set to manual', async () => {
    await configure('jvmDebug.hotCodeReplace', 'manual');
    const { document, session } = await stopAt('exit');
    await type(document, '10', '30');
    await command('jvmDebug.hotCodeReplace');
    await session.continue();
    assert.equal(await session.expectExit(), 30);
  });

  it('names the setting on the command, when set to never', async () => {
    await configure('jvmDebug.hotCodeReplace', 'never');
    const { document, session } = await stopAt('exit');
    const errors = answer('showErrorMessage');
    await type(document, '10', '30');
    await command('jvmDebug.hotCodeReplace');
    assert.match((await until(() => errors[0]))[0], /jvmDebug\.hotCodeReplace/);
    await session.continue();
    assert.equal(await session.expectExit(), 10);
  });

  it('offers to re-enter a stopped method', async () => {
    const { document, session } = await stopAt('price');
    const offers = answer('showInformationMessage', (_, choice) => choice);
    await type(document, 'int base = 10;', 'int base = 20; // @first');
    await document.save();
    await session.expectStop('first');
    assert.match(offers[0][0], /Replaced Prices/);
    await session.continue();
    await session.expectStop('price', { base: '20' });
  });

  it('offers only a restart after an edit to main', async () => {
    const { document, session } = await stopAt('exit');
    const offers = answer('showInformationMessage', (_, choice) => choice);
    await type(document, 'before = price()', 'before = price() + 1');
    await document.save();
    await session.expectStop('exit', { before: '11' });
    assert.deepEqual(offers[0].slice(1), ['Restart']);
  });

  it('re-enters the method that it can after an edit to that and to main', async () => {
    const { document, session } = await stopAt('price');
    const offers = answer('showInformationMessage', (_, choice) => choice);
    await type(document, 'before = price()', 'before = price() + 1');
    await type(document, 'int base = 10;', 'int base = 20; // @first');
    await document.save();
    await session.expectStop('first');
    assert.deepEqual(offers[0].slice(1), ['Re-enter Method', 'Restart']);
    const { stackFrames } = await session.session.customRequest('stackTrace', {
      threadId: vscode.debug.activeStackItem.threadId,
    });
    assert.deepEqual(
      stackFrames.map(({ canRestart }) => canRestart),
      [undefined, false],
    );
  });

  it('names the member that the JVM refuses, and restarts on request', async () => {
    const { document, session } = await stopAt('exit');
    const warnings = answer('showWarningMessage', (_, choice) => choice);
    await type(
      document,
      'static int price() {',
      'native void duty(); static int tax() { return 5; } static int price() {',
    );
    await type(document, '10', '10 + tax()');
    await document.save();
    await session.expectStop('exit', { before: '15' });
    assert.match(warnings[0][0], /duty/);
  });

  it('puts the errors of a half-written file in Problems, and goes on after the next save', async () => {
    const { document, session } = await stopAt('exit');
    const errors = answer('showErrorMessage');
    await type(document, '10', 'unfinished');
    await document.save();
    assert.equal((await session.response('redefineClasses')).success, false);
    assert.match(vscode.languages.getDiagnostics(document.uri)[0].message, /cannot find symbol/);
    await type(document, 'unfinished', '40');
    await document.save();
    await session.response('redefineClasses');
    await session.continue();
    assert.equal(await session.expectExit(), 40);
    assert.deepEqual(errors, []);
  });
});
