import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { lineOf } from '../../support/files';
import { NEWEST } from '../../support/jdks';
import { breakAt, command, configure, openFiles, pathOf } from './editor';
import { refuseLaunches } from './launches';
import { sessionOf } from './watchedSession';

const SEVERAL = `package tools;

public class Several {
  public static void main(String[] args) { // @outer
    System.exit(1); // @exit
  }

  static class Nested {
    public static void main(String... args) { System.exit(2); } // @nested
  }

  // public static void main(String[] args) {}
  void main(int notOne) {}
}

class Second {
  public static void main(String[] args) { System.exit(3); } // @second
}`;

async function lensesOf(document) {
  const lenses = await command('vscode.executeCodeLensProvider', document.uri);
  return lenses.map(({ range, command }) => ({ line: range.start.line + 1, ...command }));
}

async function click(document, marker, title) {
  const line = lineOf(document.fileName, marker);
  const lens = (await lensesOf(document)).find((each) => each.line === line && each.title === title);
  assert.ok(lens, `no ${title} above @${marker}`);
  return sessionOf(command(lens.command, ...lens.arguments));
}

describe('Run | Debug', () => {
  it('stands above each main method, unless the setting hides it', async () => {
    const document = await openFiles({ 'src/tools/Several.java': SEVERAL });
    assert.deepEqual(
      (await lensesOf(document)).map(({ line, title }) => [line, title]),
      ['outer', 'nested', 'second'].flatMap((marker) =>
        ['Run', 'Debug'].map((title) => [lineOf(document.fileName, marker), title]),
      ),
    );
    await configure('jvmDebug.codeLens', false);
    assert.deepEqual(await lensesOf(document), []);
  });

  it('stops at breakpoints only for Debug', async () => {
    const document = await openFiles({ 'src/tools/Several.java': SEVERAL });
    breakAt(document, 'exit');
    assert.equal(await (await click(document, 'outer', 'Run')).expectExit(), 1);
    await (await click(document, 'outer', 'Debug')).expectStop('exit');
  });

  it('runs the class that it stands in, nested or second in its file', async () => {
    const document = await openFiles({ 'src/tools/Several.java': SEVERAL });
    assert.equal(await (await click(document, 'nested', 'Debug')).expectExit(), 2);
    assert.equal(await (await click(document, 'second', 'Run')).expectExit(), 3);
  });

  it('runs the file that it stands in when another folder has a class of the same name', async () => {
    const document = await openFiles({
      'week2/tools/Several.java': SEVERAL.replace('exit(3)', 'exit(4)'),
      'week1/tools/Several.java': SEVERAL,
    });
    assert.equal(await (await click(document, 'second', 'Run')).expectExit(), 4);
  });

  it('stands above the tests of a build, and launches them in their module', async () => {
    const test = 'package shop;\nclass CartTest { // @class\n  @Test\n  void adds() {} // @method\n}';
    const document = await openFiles({
      'cart/src/test/java/shop/CartTest.java': test,
      'cart/pom.xml': '',
      'loose/CartTest.java': test,
    });
    const lenses = await lensesOf(document);
    assert.deepEqual(
      lenses.map(({ line, title }) => `${line} ${title}`),
      ['2 Run', '2 Debug', '4 Run', '4 Debug'],
    );
    assert.deepEqual(await lensesOf(await vscode.workspace.openTextDocument(pathOf('loose/CartTest.java'))), []);

    const launches = refuseLaunches();
    for (const lens of [lenses[0], lenses[3]]) await command(lens.command, ...lens.arguments);
    assert.deepEqual(
      launches.map(({ test, projectName, noDebug }) => [test, projectName, Boolean(noDebug)]),
      [
        ['shop.CartTest', 'cart', true],
        ['shop.CartTest#adds', 'cart', false],
      ],
    );
  });

  if (NEWEST.version >= 25) {
    it('debugs a compact source file, on the JDK that the setting names', async () => {
      await configure('jvmDebug.javaHome', NEWEST.home);
      const document = await openFiles({
        'Compact.java': `void main() { // @main
          var greeting = "hello";
          IO.println(greeting); // @print
        }`,
      });
      breakAt(document, 'print');
      await (await click(document, 'main', 'Debug')).expectStop('print', { greeting: '"hello"' });
    });
  }
});
