import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../contributions/contribution';
import { showConsole } from '../sessions';

/** Marks a configuration whose Debug Console is kept shut only so that it does not cover the program's terminal. */
export const SHOWS_BUILD = '__showsBuild';

/** A build's output is shown while the build runs. The program's terminal then takes its place. */
function createDebugAdapterTracker({ configuration }: vscode.DebugSession): vscode.DebugAdapterTracker | undefined {
  if (!configuration[SHOWS_BUILD]) return undefined;
  let state: 'starting' | 'building' | undefined;
  return {
    onWillReceiveMessage({ type, command }: Dap.Request) {
      if (type === 'request' && (command === 'launch' || command === 'restart')) state = 'starting';
    },
    onDidSendMessage({ event, command }: Partial<Dap.Event & Dap.Response>) {
      if (command === 'launch' || command === 'restart' || command === 'runInTerminal') state = undefined;
      if (event === 'progressStart' && state) state = 'building';
      if (event !== 'output' || state !== 'building') return;
      state = undefined;
      void showConsole({ preserveFocus: true });
    },
  };
}

export function registerBuildOutput(): vscode.Disposable[] {
  return [vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, { createDebugAdapterTracker })];
}
