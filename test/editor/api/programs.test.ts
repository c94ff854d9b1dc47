import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { keepText } from '../../../src/sources/library/keptTexts';
import { answer, command, configure, openFiles, pathOf } from './editor';
import { pressF5, sessionOf } from './watchedSession';

const program = (name) =>
  `public class ${name} { public static void main(String[] args) { System.exit(args.length); } }`;
const CURRENT_FILE = { type: 'jvm', request: 'launch', name: 'Current File', mainClass: '${file}', args: ['a', 'b'] };
const show = (name) => vscode.window.showTextDocument(vscode.Uri.file(pathOf(name)));

async function classOf(starting) {
  const session = await starting;
  const { name } = await session.event('process');
  return [name, await session.expectExit()];
}

describe('F5 on an editor that is not a program', () => {
  it('runs the only one from launch.json, with the arguments of its configuration', async () => {
    await configure('launch', { configurations: [CURRENT_FILE] }, vscode.ConfigurationTarget.Workspace);
    await openFiles({ 'Plain.java': 'class Plain {}', 'Only.java': program('Only') });
    await show('.vscode/launch.json');
    assert.deepEqual(await classOf(pressF5()), ['Only', 2]);
    await command('workbench.action.closeAllEditors');
    assert.deepEqual(await classOf(pressF5()), ['Only', 2]);
  });

  it('runs a class that inherits its main method, but not any class that extends another', async () => {
    await configure('launch', { configurations: [CURRENT_FILE] }, vscode.ConfigurationTarget.Workspace);
    await openFiles({
      'Fault.java': 'class Fault extends Exception {}',
      'Base.java': program('Base'),
      'Middle.java': 'public class Middle extends Base {}',
      'Heir.java': 'public class Heir extends Middle {}',
    });
    assert.deepEqual(await classOf(pressF5()), ['Base', 2]);
    await show('Heir.java');
    assert.deepEqual(await classOf(pressF5()), ['Heir', 2]);
  });

  it("asks once, and then runs the last one, also from a library's source that has a main method", async () => {
    await configure('launch', { configurations: [CURRENT_FILE] }, vscode.ConfigurationTarget.Workspace);
    await openFiles({ 'notes.txt': '', 'East.java': program('East'), 'West.java': program('West') });
    const prompts = answer('showQuickPick', (items) => items.find(({ label }) => label === 'West'));
    assert.deepEqual(await classOf(pressF5()), ['West', 2]);
    assert.deepEqual(await classOf(pressF5()), ['West', 2]);
    await show('East.java');
    assert.deepEqual(await classOf(pressF5()), ['East', 2]);

    const library = 'jvm-source:/org/lib/Starter.java';
    await keepText(library, program('Starter'));
    const { document } = await vscode.window.showTextDocument(vscode.Uri.parse(library));
    assert.match(document.getText(), /void main/);
    assert.deepEqual(await command('vscode.executeCodeLensProvider', document.uri), []);
    assert.deepEqual(await classOf(pressF5()), ['East', 2]);
    assert.deepEqual(await classOf(sessionOf(command('jvmDebug.debugFile', document.uri))), ['East', 0]);
    assert.equal(prompts.length, 1);
  });
});
