import * as vscode from 'vscode';
import { ADDRESS_VARIABLE } from '../../target/debugTerminal/variables';
import { lazy } from '../../util/async';
import { TERMINAL_PROFILE } from '../contributions/debugTerminal';
import { showError } from '../showError';

/** Undefined for any other terminal. */
function addressOf({ creationOptions }: vscode.Terminal): string | undefined {
  return (creationOptions as vscode.TerminalOptions).env?.[ADDRESS_VARIABLE] ?? undefined;
}

export function registerDebugTerminal(context: vscode.ExtensionContext): vscode.Disposable[] {
  const terminals = lazy(async () => {
    const loaded = new (await import('./terminals')).Terminals(context.globalStorageUri.fsPath);
    context.subscriptions.push(loaded);
    return loaded;
  });
  const withAddress = (method: 'revive' | 'close') => (terminal: vscode.Terminal) => {
    const address = addressOf(terminal);
    if (address)
      terminals()
        .then((all) => all[method](address))
        .catch(showError);
  };
  // A terminal outlives a restart of the extensions.
  vscode.window.terminals.forEach(withAddress('revive'));
  return [
    vscode.window.registerTerminalProfileProvider(TERMINAL_PROFILE, {
      provideTerminalProfile: async () => new vscode.TerminalProfile(await (await terminals()).prepare()),
    }),
    vscode.commands.registerCommand('jvmDebug.openTerminal', () =>
      terminals()
        .then(async (all) => void vscode.window.createTerminal(await all.prepare()))
        .catch(showError),
    ),
    // VS Code leaves the panel closed for an extension's profile.
    vscode.window.onDidOpenTerminal((terminal) => addressOf(terminal) && terminal.show()),
    vscode.window.onDidOpenTerminal(withAddress('revive')),
    vscode.window.onDidCloseTerminal(withAddress('close')),
  ];
}
