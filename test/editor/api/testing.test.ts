import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { dependency, pom, rootPom } from '../../frameworks/support/builds';
import { afterTest } from '../../support/cleanUp';
import { lineOf } from '../../support/files';
import { breakAt, command, configure, openFiles, pathOf, type, until } from './editor';
import { refuseLaunches } from './launches';
import { sessionOf } from './watchedSession';
import { openTesting } from './watchedTesting';

const MODULES = {
  'cart/src/test/java/shop/CartTest.java': `package shop;
    class CartTest extends Base {
      @Test void adds() {}
      @Nested class Empty { @Test void isFree() {} }
      static class Alone { @Test void stands() {} }
    }`,
  'cart/src/test/java/shop/Base.java': 'package shop; abstract class Base { @Test void opens() {} }',
  'cart/src/main/java/shop/Cart.java': 'package shop; class Cart { @Test void no() {} }',
  'cart/target/copy/src/test/java/CopyTest.java': 'class CopyTest { @Test void no() {} }',
  'cart/target/copy/pom.xml': pom('copy'),
  'cart/pom.xml': pom('shop-cart'),
  'pay/src/integrationTest/java/build/PayIT.java': 'package build; class PayIT { @Test void pays() {} }',
  'pay/build.gradle': '',
  'loose/LooseTest.java': 'class LooseTest { @Test void no() {} }',
};
const CART = ['adds', 'opens', 'Empty > isFree', 'Alone > stands'].map(
  (test) => `shop-cart > shop > CartTest > ${test}`,
);
const PAY = 'pay > build > PayIT > pays';

const KOTLIN = {
  'src/test/kotlin/Checks.kt': `package shop
    class CartTest : Base() {
      @Test fun \`adds tea, then milk\`() {} // @adds
      @Nested inner class Empty { @Test fun \`is free\`() = check(true) }
    }
    class PayTest { @Test fun pays() {} }
    fun main() {} // @main`,
  'src/test/kotlin/Support.kt': 'package shop\nabstract class Base { @Test fun opens() {} }',
  'pom.xml': pom('shop'),
};

const SHOP = {
  'src/test/java/shop/CartTest.java': `package shop;
    import static org.junit.jupiter.api.Assertions.assertEquals;
    import org.junit.jupiter.api.*;
    import org.junit.jupiter.params.ParameterizedTest;
    import org.junit.jupiter.params.provider.ValueSource;

    class CartTest {
      @Test void adds() {
        System.out.println("adding"); // @adding
      }
      @Test void names() {
        check("tea"); // @names
      }
      @Test @Disabled void later() {}
      @ParameterizedTest(name = "size {0}") @ValueSource(ints = { 1, 2 })
      void odd(int size) { assertEquals(1, size % 2); }

      void check(String name) { assertEquals("milk", name); }
    }`,
  'pom.xml': rootPom(
    'shop',
    `<dependencies>${dependency('org.junit.jupiter:junit-jupiter:5.14.4', 'test')}</dependencies>`,
  ),
};

async function openUnfolded(files) {
  const document = await openFiles(files);
  const view = await openTesting();
  await view.unfold();
  return { document, view };
}

describe('the Testing view', () => {
  it("lists the tests of each build's module, and goes when the setting says so", async () => {
    const { view } = await openUnfolded(MODULES);
    assert.deepEqual(view.paths(), [...CART, PAY].sort());
    assert.equal(view.item('shop.CartTest#opens').uri.fsPath, pathOf('cart/src/test/java/shop/Base.java'));
    await configure('jvmDebug.testing', 'off');
    await until(() => view.isDisposed);
  });

  it('lists Kotlin tests at their places, and puts links above them and above main', async () => {
    const { document, view } = await openUnfolded(KOTLIN);
    const tests = [
      'CartTest > adds tea, then milk',
      'CartTest > opens',
      'CartTest > Empty > is free',
      'PayTest > pays',
    ];
    assert.deepEqual(view.paths(), tests.map((test) => `shop > shop > ${test}`).sort());
    const { uri, range } = view.item('shop.CartTest#adds tea, then milk');
    assert.deepEqual([uri.fsPath, range.start.line + 1], [document.fileName, lineOf(document.fileName, 'adds')]);

    const lenses = await command('vscode.executeCodeLensProvider', document.uri);
    const debugAt = (marker) =>
      lenses.find(
        (lens) => lens.command.title === 'Debug' && lens.range.start.line + 1 === lineOf(document.fileName, marker),
      ).command;
    const launches = refuseLaunches();
    for (const each of ['adds', 'main'].map(debugAt)) await command(each.command, ...each.arguments);
    assert.deepEqual(
      launches.map(({ test, mainClass }) => test ?? mainClass),
      ['shop.CartTest#`adds tea, then milk`', document.fileName],
    );
    await type(document, 'pays', '`pays cash`');
    await view.shows(...tests.map((test) => `shop > shop > ${test.replace('pays', 'pays cash')}`));
  });

  it('gives way to another Java test extension, unless it is turned on', async () => {
    const { getExtension } = vscode.extensions;
    afterTest(() => void (vscode.extensions.getExtension = getExtension));
    vscode.extensions.getExtension = (id) => (id === 'vscjava.vscode-java-test' ? { id } : getExtension(id));
    const { view } = await openUnfolded(MODULES);
    assert.equal(view.isDisposed, false);
    await configure('jvmDebug.testing', 'auto');
    await until(() => view.isDisposed);
  });

  it('follows what is typed, moved and deleted in the editor', async () => {
    const { document, view } = await openUnfolded(MODULES);
    await type(document, 'adds', 'sums');
    const cart = CART.map((test) => test.replace('adds', 'sums'));
    await view.shows(...cart, PAY);

    const edit = new vscode.WorkspaceEdit();
    const [from, to] = ['pay/src/integrationTest', 'cart/src/it'].map((name) => vscode.Uri.file(pathOf(name)));
    edit.renameFile(from, to);
    edit.deleteFile(view.item('shop.CartTest#opens').uri);
    await vscode.workspace.applyEdit(edit);
    await view.shows(...cart.filter((test) => !test.endsWith('opens')), PAY.replace('pay', 'shop-cart'));
  });

  it('follows what other programs do to the files', async () => {
    const build = '<build><testSourceDirectory>checks</testSourceDirectory></build>';
    const { view } = await openUnfolded({
      'checks/Heir.java': 'class Heir extends Base {}',
      'checks/Base.java': 'abstract class Base { @Test void opens() {} }',
      'pom.xml': pom('shop', build),
    });
    const inShop = (test) => `shop > (default package) > ${test}`;
    writeFileSync(pathOf('checks/Base.java'), 'abstract class Base { @Test void closes() {} }');
    writeFileSync(pathOf('checks/New.java'), 'class New { @Test void is() {} }');
    await view.shows(inShop('Heir > closes'), inShop('New > is'));
    rmSync(pathOf('checks/New.java'));
    writeFileSync(pathOf('pom.xml'), pom('till', build));
    await view.shows('till > (default package) > Heir > closes');
  });

  it('launches each module with what is not excluded', async () => {
    const { view } = await openUnfolded(MODULES);
    const launches = refuseLaunches();
    await view.run('Run', [pathOf('cart')]);
    const { states } = await view.run('Debug', ['shop.CartTest', 'build'], ['shop.CartTest#adds']);
    await view.run('Run', [pathOf('cart'), pathOf('pay')], ['shop']);
    assert.deepEqual(
      launches.map(({ test, projectName, noDebug }) => [test, projectName, Boolean(noDebug)]),
      [
        [['shop.CartTest', 'shop.CartTest$Alone'], 'cart', true],
        // A launch that is called off ends the run.
        [['shop.CartTest#opens', 'shop.CartTest$Empty', 'shop.CartTest$Alone'], 'cart', false],
        ['build.PayIT', 'pay', true],
      ],
    );
    assert.deepEqual(Object.values(states), ['skipped', 'skipped', 'skipped', 'skipped']);
  });

  it('shows results and diffs, runs the failed ones again, and hears of a lens', async () => {
    const { document, view } = await openUnfolded(SHOP);
    const { states, messages, output } = await view.runCommand('testing.runAll');
    assert.deepEqual(states, {
      'shop.CartTest#adds': 'passed',
      'shop.CartTest#names': 'failed',
      'shop.CartTest#later': 'skipped',
      // The editor gives it the state of its children.
      'shop.CartTest#odd': 'enqueued',
      'shop.CartTest#odd[1]': 'passed',
      'shop.CartTest#odd[2]': 'failed',
    });
    assert.equal(output['shop.CartTest#adds'], 'adding\r\n');
    assert.equal(view.item('shop.CartTest#odd[2]').label, 'size 2');
    const { expectedOutput, actualOutput, location } = messages['shop.CartTest#names'];
    assert.deepEqual(
      [expectedOutput, actualOutput, location.range.start.line + 1],
      ['milk', 'tea', lineOf(document.fileName, 'names')],
    );

    await type(document, '"tea"', '"milk"');
    const again = await view.runCommand('testing.reRunFailTests');
    assert.deepEqual(again.states, { 'shop.CartTest#names': 'passed', 'shop.CartTest#odd[2]': 'failed' });

    const ofLens = await view.runOf(() => command('jvmDebug.runTest', document.uri, 'shop.CartTest#odd[1]'));
    assert.deepEqual(ofLens.states, { 'shop.CartTest#odd[1]': 'passed' });
  });

  it('leaves no test running after a cancel, a restart, a failed build or an exit', async () => {
    const { document, view } = await openUnfolded(SHOP);
    breakAt(document, 'adding');
    const building = view.run('Debug', ['shop.CartTest#adds']);
    await (await sessionOf(true)).event('progressStart');
    await command('testing.cancelRun');
    await building;

    const restarted = view.run('Debug', ['shop.CartTest#adds']);
    const session = await sessionOf(true);
    await session.expectStop('adding');
    await command('workbench.action.debug.restart');
    await Promise.all([restarted, session.expectStop('adding')]);
    await command('testing.cancelRun');
    await until(() => session.hasEnded && view.runs.at(-1).hasEnded);
    assert.deepEqual(
      view.runs.map(({ states }) => states['shop.CartTest#adds']),
      ['skipped', 'skipped', 'skipped'],
    );

    await type(document, 'System.out.println("adding")', 'missing()');
    const unbuilt = await view.run('Run', ['shop.CartTest#adds', 'shop.CartTest#names']);
    assert.deepEqual(Object.values(unbuilt.states), ['errored', 'errored']);
    assert.match(unbuilt.messages['shop.CartTest#names'].message, /cannot find symbol/);

    await type(document, 'missing()', 'Runtime.getRuntime().halt(7)');
    const halted = await view.run('Run', ['shop.CartTest#adds']);
    assert.deepEqual(halted.states, { 'shop.CartTest#adds': 'errored' });
    assert.match(halted.messages['shop.CartTest#adds'].message, /exited with code 7/);
  });
});
