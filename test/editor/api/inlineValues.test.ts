import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { breakAt, command, openFiles } from './editor';
import { pressF5 } from './watchedSession';

const SUMS = `public class Sums {
  static void other(int elsewhere) {}

  public static void main(String[] args) throws Exception { // @main
    int far = 1;
    ${'\n'.repeat(20)}
    int total = 0;
    int[] items = {1, 2}; // @items
    total += items.length; // @added
    System.out.println(total == far ? "quoted" : items); // @print
    int later = total;
  }
}`;

describe('inline values', () => {
  it('stand where each variable last got its value, or nearer if that is far above the stop', async () => {
    const document = await openFiles({ 'Sums.java': SUMS });
    breakAt(document, 'print');
    const { frame } = await (await pressF5()).expectStop('print');
    const values = await command(
      'vscode.executeInlineValueProvider',
      document.uri,
      new vscode.Range(0, 0, document.lineCount, 0),
      { frameId: frame.id, stoppedLocation: new vscode.Range(frame.line - 1, 0, frame.line - 1, 0) },
    );
    const markers = Object.fromEntries(
      values.map(({ variableName, range }) => [variableName, document.lineAt(range.start).text.split('@')[1]]),
    );
    assert.deepEqual([markers.args, markers.items, markers.total, markers.far], ['main', 'items', 'added', 'print']);
    for (const name of ['elsewhere', 'Exception', 'length', 'quoted', 'later']) assert.ok(!(name in markers), name);
  });
});
