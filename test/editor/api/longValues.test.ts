import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { answer, breakAt, command, openFiles } from './editor';
import { pressF5 } from './watchedSession';

const QUERY = `public class Query {
  public static void main(String[] args) {
    String text = "select name\\nfrom customer";
    int[] many = new int[30_000];
    System.out.println(text); // @ready
  }
}`;

describe('a long value', () => {
  it('opens in its language from the palette, and says when a limit has cut it', async () => {
    breakAt(await openFiles({ 'Query.java': QUERY }), 'ready');
    await (await pressF5()).expectStop('ready');
    const expressions = ['text', 'many'];
    answer('showInputBox', () => expressions.shift());
    const warnings = answer('showWarningMessage');

    await command('jvmDebug.viewValue');
    const { document } = vscode.window.activeTextEditor;
    assert.deepEqual([document.languageId, document.getText(), warnings], ['sql', 'select name\nfrom customer', []]);

    await command('jvmDebug.viewValue');
    assert.equal(vscode.window.activeTextEditor.document.languageId, 'json');
    assert.match(warnings[0][0], /cut at its limit of 20,000 values/);
  });
});
