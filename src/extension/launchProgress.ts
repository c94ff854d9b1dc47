import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { DEBUG_TYPE } from './contributions/contribution';

function createDebugAdapterTracker(): vscode.DebugAdapterTracker {
  let isLaunching = false;
  let status: vscode.Disposable | undefined;
  return {
    onWillReceiveMessage({ command }: Dap.Request) {
      isLaunching ||= command === 'launch';
    },
    onDidSendMessage({ event, command, body }: Partial<Dap.Event & Dap.Response>) {
      if (command === 'launch') isLaunching = false;
      if (command === 'launch' || event === 'progressStart' || event === 'progressEnd') status?.dispose();
      if (isLaunching && event === 'progressStart')
        status = vscode.window.setStatusBarMessage(`$(loading~spin) ${(body as Dap.ProgressStartEvent['body']).title}`);
    },
    onWillStopSession: () => void status?.dispose(),
  };
}

/** VS Code shows no progress for a session that is still launching, so a long build would look like a hang. */
export function registerLaunchProgress(): vscode.Disposable[] {
  return [vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, { createDebugAdapterTracker })];
}
