import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { lineOf } from '../../support/files';
import { fixtureSource, JDKS, NEWEST } from '../../support/jdks';
import { fixtureConfig } from '../../support/session';
import { answer, breakAt, command, openFiles, pathOf, until } from './editor';
import { pressF5, start } from './watchedSession';

const [jdk] = JDKS;
const COUNT = `public class Count {
  public static void main(String[] args) {
    int zero = args.length;
    System.exit(7); // @exit
  }
}`;

function breakIf(document, marker, condition) {
  const place = new vscode.Location(document.uri, new vscode.Position(lineOf(document.fileName, marker) - 1, 0));
  vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(place, true, condition)]);
}

async function startFixture(on, name, markers, more) {
  breakAt(await openFiles({ [`app/${name}.java`]: readFileSync(fixtureSource(on, `app.${name}`)) }), ...markers);
  return start({
    ...fixtureConfig(on, `app.${name}`),
    cwd: pathOf(''),
    sourcePaths: [],
    console: 'internalConsole',
    ...more,
  });
}

describe('the editor says', () => {
  it('why a condition has failed, and what the exit code was', async () => {
    breakIf(await openFiles({ 'Count.java': COUNT }), 'exit', '1 / zero > 0');
    const warnings = answer('showWarningMessage');
    const session = await pressF5();
    await session.expectStop('exit');
    assert.match(warnings[0][0], /^The condition "1 \/ zero > 0" failed: .*by zero/);
    await session.continue();
    await session.event('output', ({ output }) => output === 'The program exited with code 7.\n');
  });

  it('that a breakpoint with a syntax error is not set, though the program ends at once', async () => {
    breakIf(await openFiles({ 'Count.java': COUNT }), 'exit', 'zero ==');
    const warnings = answer('showWarningMessage');
    assert.equal(await (await pressF5()).expectExit(), 7);
    assert.match(
      warnings[0][0],
      /^The breakpoint at Count\.java:4 is not set\. The condition "zero ==" is not valid Java/,
    );
  });

  it('that another thread has stopped while a step waits, and goes there only when asked', async () => {
    const session = await startFixture(jdk, 'Relay', ['hand', 'taken']);
    const { threadId } = await session.expectStop('hand');
    let focused;
    const offers = answer('showInformationMessage', (_, button) => {
      focused = [vscode.debug.activeStackItem.threadId, vscode.window.activeTextEditor.selection.active.line + 1];
      return button;
    });
    await command('workbench.action.debug.stepOver');
    const other = await session.event('stopped');
    await until(() => vscode.debug.activeStackItem?.threadId === other.threadId);
    assert.match(offers[0][0], /the step may be waiting for it/);
    assert.deepEqual(focused, [threadId, lineOf(pathOf('app/Relay.java'), 'hand')]);
  });

  it('that stopped virtual threads hold all the carriers, and continues them', async () => {
    const warnings = answer('showWarningMessage', (_, button) => {
      vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
      return watched
        .then((session) => session.response('setBreakpoints', ({ body }) => body.breakpoints.length === 0))
        .then(() => button);
    });
    const watched = startFixture(NEWEST, 'Carried', ['serve'], {
      vmArgs: ['-Djdk.virtualThreadScheduler.parallelism=2'],
    });
    assert.equal(await (await watched).expectExit(), 0);
    assert.match(warnings[0][0], /^2 stopped virtual threads hold all the carrier threads/);
    assert.deepEqual(warnings[0].slice(1), ['Continue Them', 'Continue the Others']);
  });
});
