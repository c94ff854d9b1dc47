import { cp } from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { WALKTHROUGH } from './contributions/walkthrough';

/** A copy, because the user is invited to edit it. Edits from an earlier visit are kept. */
async function openSample({ extensionPath, globalStorageUri }: vscode.ExtensionContext): Promise<void> {
  const folder = path.join(globalStorageUri.fsPath, 'shop');
  await cp(path.join(extensionPath, 'examples', 'shop'), folder, { recursive: true, force: false });
  const document = await vscode.workspace.openTextDocument(path.join(folder, 'src', 'shop', 'Main.java'));
  const place = document.positionAt(document.getText().indexOf('totals.merge'));
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(place, place), preview: false });
}

export function registerWalkthrough(context: vscode.ExtensionContext): vscode.Disposable[] {
  return [
    vscode.commands.registerCommand('jvmDebug.getStarted', () =>
      vscode.commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#${WALKTHROUGH}`),
    ),
    vscode.commands.registerCommand('jvmDebug.openSample', () => openSample(context)),
  ];
}
