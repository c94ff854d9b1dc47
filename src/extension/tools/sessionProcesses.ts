// Which local process each debugging session holds, and what happens when one crashes.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { BodyOf } from '../../dap/protocol/customRequests';
import { DEBUG_TYPE } from '../contributions/contribution';
import { LANGUAGES } from '../contributions/toolbox';
import { offer } from '../showError';

/** From the moment that its adapter starts, with the process that the adapter has named. */
const processes = new Map<vscode.DebugSession, number | undefined>();

export function pidOf(session: vscode.DebugSession): number | undefined {
  return processes.get(session) ?? (Number(session.configuration.processId) || undefined);
}

/** Those that debug, or are on their way to it. */
export function debuggingSessions(): vscode.DebugSession[] {
  return [...processes.keys()].filter(({ configuration }) => !configuration.noDebug);
}

export function sessionHolding(pid: number): vscode.DebugSession | undefined {
  return debuggingSessions().find((session) => pidOf(session) === pid);
}

async function openLog(logFile: string): Promise<void> {
  const { document } = await vscode.window.showTextDocument(vscode.Uri.file(logFile));
  // -XX:ErrorFile may have given it any name.
  await vscode.languages.setTextDocumentLanguage(document, LANGUAGES.crashLog);
}

function createDebugAdapterTracker(session: vscode.DebugSession): vscode.DebugAdapterTracker {
  const forget = (): void => void processes.delete(session);
  processes.set(session, undefined);
  return {
    onDidSendMessage({ event, body, command, success }: Partial<Dap.Event & Dap.Response>) {
      if (event === 'terminated' || command === 'disconnect' || (command === 'attach' && !success)) forget();
      if (event === 'process') processes.set(session, (body as Dap.ProcessEvent['body']).systemProcessId);
      if (event !== 'crashed') return;
      const { summary, logFile } = body as BodyOf<'crashed'>;
      offer('Error', summary, { 'Open Crash Log': () => openLog(logFile) });
    },
    onWillStopSession: forget,
  };
}

export function registerSessionProcesses(): vscode.Disposable[] {
  return [vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, { createDebugAdapterTracker })];
}
