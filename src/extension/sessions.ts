import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { announcesSnapshot } from '../dap/custom/toolbox';
import { messageOf, UserError } from '../util/errors';
import { DEBUG_TYPE, NO_AGENT } from './contributions/contribution';

const sessions = new Set<vscode.DebugSession>();
const snapshots = new WeakSet<vscode.DebugSession>();

function isDebugged({ configuration }: vscode.DebugSession): boolean {
  return !configuration.noDebug;
}

/** Those that run without debugging are left out. */
export function liveSessions(): vscode.DebugSession[] {
  return [...sessions].filter(isDebugged);
}

/** The one that has the focus, if it is a JVM's. */
export function activeSession(): vscode.DebugSession | undefined {
  const session = vscode.debug.activeDebugSession;
  return session?.type === DEBUG_TYPE ? session : undefined;
}

/** Unlike the editor's own events, this has DAP's standard ones too, and those of a session that fails to start. */
export function onEvent(
  listen: (event: string, body: unknown, session: vscode.DebugSession) => unknown,
): vscode.Disposable {
  return vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
    createDebugAdapterTracker: (session) => ({
      onDidSendMessage: ({ event, body }: Partial<Dap.Event>) => event && listen(event, body, session),
    }),
  });
}

/** False for a snapshot, and for Run Without Debugging. */
export function hasAgent(session: vscode.DebugSession): boolean {
  return isDebugged(session) && !snapshots.has(session);
}

/** The editor rejects with a plain Error when the adapter refuses, which would look like a bug of the extension's. */
export async function request<Body>(session: vscode.DebugSession, command: string, args?: object): Promise<Body> {
  try {
    return (await session.customRequest(command, args)) as Body;
  } catch (error) {
    throw new UserError(messageOf(error));
  }
}

function updateControls(): void {
  const session = vscode.debug.activeDebugSession;
  void vscode.commands.executeCommand('setContext', NO_AGENT, session !== undefined && !hasAgent(session));
}

export function registerSessions(): vscode.Disposable[] {
  return [
    vscode.debug.onDidStartDebugSession((session) => session.type === DEBUG_TYPE && sessions.add(session)),
    vscode.debug.onDidTerminateDebugSession((session) => sessions.delete(session)),
    vscode.debug.onDidChangeActiveDebugSession(updateControls),
    onEvent((event, body, session) => {
      if (event !== 'capabilities' || !announcesSnapshot(body as Dap.CapabilitiesEvent['body'])) return;
      snapshots.add(session);
      updateControls();
    }),
  ];
}
