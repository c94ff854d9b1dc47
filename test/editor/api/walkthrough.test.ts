import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { contributes } from '../../../package.json';
import { ROOT } from '../../support/files';
import { command, openFiles } from './editor';
import { pressF5 } from './watchedSession';

describe('the walkthrough', () => {
  it('has a page for each step, and a command for each button', async () => {
    const commands = await vscode.commands.getCommands();
    for (const { description, media } of contributes.walkthroughs[0].steps) {
      assert.ok(existsSync(path.join(ROOT, media.markdown)), media.markdown);
      assert.ok(commands.includes(/\(command:(.*)\)/.exec(description)[1]), description);
    }
  });

  it('opens a sample in which F9 and F5 lead to a stop, whatever project is open', async () => {
    await openFiles({ 'pom.xml': '<project/>' });
    await command('jvmDebug.openSample');
    const { document, selection } = vscode.window.activeTextEditor;
    vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(new vscode.Location(document.uri, selection))]);
    await (await pressF5()).shows('cents', /^1350$/);
  });
});
