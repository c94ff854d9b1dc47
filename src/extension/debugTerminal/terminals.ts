import path from 'node:path';
import * as vscode from 'vscode';
import type { TerminalHost } from '../../target/debugTerminal/arrival';
import { DebugTerminal } from '../../target/debugTerminal/debugTerminal';
import { DEBUG_TYPE } from '../contributions/contribution';
import { TERMINAL_NAME } from '../contributions/debugTerminal';
import { offer } from '../showError';
import { ParentSessions } from './parentSessions';
import { usersVariable } from './usersVariables';

function folderFor(cwd: string): vscode.WorkspaceFolder | undefined {
  return vscode.workspace.getWorkspaceFolder(vscode.Uri.file(cwd)) ?? vscode.workspace.workspaceFolders?.[0];
}

/** The listeners of this window's debug terminals, by their address files. */
export class Terminals implements vscode.Disposable {
  private readonly listeners = new Map<string, DebugTerminal | undefined>();
  private readonly parents = new ParentSessions();

  constructor(private readonly storage: string) {}

  async prepare(): Promise<vscode.TerminalOptions> {
    const listener = await this.listen();
    return {
      name: TERMINAL_NAME,
      iconPath: new vscode.ThemeIcon('debug'),
      env: await listener.environment(usersVariable),
      // A restored terminal would not tell its address.
      isTransient: true,
    };
  }

  async revive(address: string): Promise<void> {
    if (this.listeners.has(address)) return;
    this.listeners.set(address, undefined);
    await this.listen(address);
  }

  close(address: string): void {
    this.listeners.get(address)?.close();
    this.listeners.delete(address);
  }

  dispose(): void {
    for (const address of this.listeners.keys()) this.close(address);
    this.parents.dispose();
  }

  private async listen(address?: string): Promise<DebugTerminal> {
    const host: TerminalHost = {
      folderFor: (cwd) => folderFor(cwd)?.uri.fsPath,
      warn: (text) => offer('Warning', text),
      debug: (configuration, cwd) =>
        this.parents.under(listener.address, (parentSession) =>
          vscode.debug.startDebugging(
            folderFor(cwd),
            // The Debug Console would cover the terminal.
            { ...configuration, type: DEBUG_TYPE, internalConsoleOptions: 'neverOpen' },
            { parentSession, compact: true, suppressSaveBeforeStart: true },
          ),
        ),
    };
    const listener: DebugTerminal = await DebugTerminal.open(
      { storage: path.join(this.storage, 'terminal'), address },
      host,
    );
    this.listeners.set(listener.address, listener);
    return listener;
  }
}
