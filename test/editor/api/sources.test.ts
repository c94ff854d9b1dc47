import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { zipSync } from 'fflate';
import * as vscode from 'vscode';
import { folderWith } from '../../support/files';
import { javac, JDKS } from '../../support/jdks';
import { breakAt, command, openFiles, pathOf, until } from './editor';
import { pressF5 } from './watchedSession';

const BITS = `public class Bits {
  public static void main(String[] args) {
    java.util.OptionalLong.of(42).ifPresent(value -> {
      System.out.println(value); // @inside
    });
  }
}`;

describe("a library's class with no source", () => {
  it('is decompiled under a notice that can be cancelled', async () => {
    const own = await openFiles({
      'Use.java': 'class Use { public static void main(String[] args) {\n org.lib.Tool.run(); // @call\n } }',
    });
    const folder = folderWith({ 'Tool.java': 'package org.lib; public class Tool { public static void run() {} }' });
    const classes = javac(JDKS[0], path.join(folder, 'out'), '-g', path.join(folder, 'Tool.java'));
    mkdirSync(pathOf('lib'));
    writeFileSync(
      pathOf('lib/tool.jar'),
      zipSync({ 'org/lib/Tool.class': readFileSync(path.join(classes, 'org/lib/Tool.class')) }),
    );
    breakAt(own, 'call');
    const session = await pressF5();
    await session.expectStop('call');
    const { document } = await vscode.window.showTextDocument(vscode.Uri.parse('jvm-source:/org/lib/Tool.java'));
    assert.match(document.getText(), /Decompiled from tool\.jar/);
    assert.ok((await session.event('progressStart', ({ title }) => title === 'Decompiling org.lib.Tool')).cancellable);
  });
});

describe("a frame of the JDK's", () => {
  it('opens read-only, and takes a breakpoint that stops the next session', async () => {
    const own = await openFiles({ 'Bits.java': BITS });
    breakAt(own, 'inside');
    const first = await pressF5();
    const { threadId } = await first.expectStop('inside');
    const { stackFrames } = await first.session.customRequest('stackTrace', { threadId });
    const caller = stackFrames.find(({ name }) => name.startsWith('OptionalLong.ifPresent'));
    const { document } = await vscode.window.showTextDocument(vscode.Uri.parse(caller.source.path));
    assert.deepEqual([document.uri.path, document.languageId], ['/java/util/OptionalLong.java', 'java']);
    const { text, range } = document.lineAt(caller.line - 1);
    assert.match(text, /\.accept\(/);
    await command('type', { text: 'typed' });
    assert.doesNotMatch(document.getText(), /typed/);

    vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
    vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(new vscode.Location(document.uri, range.start))]);
    await first.response('setBreakpoints', ({ body }) => body.breakpoints.some(({ line }) => line === caller.line));
    await command('workbench.action.debug.stop');
    await first.ended();
    await command('workbench.action.closeAllEditors');

    await vscode.window.showTextDocument(own.uri);
    const second = await pressF5();
    assert.equal((await second.event('stopped')).reason, 'breakpoint');
    await until(() => vscode.window.activeTextEditor?.document.uri.scheme === 'jvm-source');
    const editor = vscode.window.activeTextEditor;
    assert.equal(editor.document.uri.toString(), document.uri.toString());
    await until(() => editor.selection.active.line === range.start.line);
    assert.equal(editor.document.lineAt(range.start).text, text);
  });
});
