import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { announcesSnapshot } from '../dap/protocol/capabilities';
import { CUSTOM_REQUESTS, type ArgumentsOf, type BodyOf, type CustomRequest } from '../dap/protocol/customRequests';
import { errorCodeOf } from '../dap/protocol/errorIds';
import { messageOf, UserError, type ErrorCode } from '../util/errors';
import { DEBUG_TYPE, NO_AGENT } from './contributions/contribution';

type Standard = 'threads' | 'evaluate' | 'variables' | 'source' | 'pause' | 'restartFrame';

const sessions = new Set<vscode.DebugSession>();
/** The editor passes on only the words of a failure, so its code is taken from the wire. */
const failureCodes = new Map<string | undefined, ErrorCode | undefined>();
const snapshots = new WeakSet<vscode.DebugSession>();

function isDebugged({ configuration }: vscode.DebugSession): boolean {
  return !configuration.noDebug;
}

/** Those that run without debugging are left out. */
export function liveSessions(): vscode.DebugSession[] {
  return [...sessions].filter(isDebugged);
}

export function sessionWithId(id: unknown): vscode.DebugSession | undefined {
  return [...sessions].find((session) => session.id === id);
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
export function request<Name extends CustomRequest>(
  session: vscode.DebugSession,
  command: Name,
  args?: ArgumentsOf<Name>,
): Promise<BodyOf<Name>>;
export function request<Body>(session: vscode.DebugSession, command: Standard, args?: object): Promise<Body>;
export async function request(session: vscode.DebugSession, command: string, args?: object): Promise<unknown> {
  try {
    return (await session.customRequest(command, args)) as unknown;
  } catch (error) {
    const message = messageOf(error);
    throw new UserError(message, failureCodes.get(message));
  }
}

export function showConsole(options?: { preserveFocus: boolean }): Thenable<unknown> {
  return vscode.commands.executeCommand('workbench.panel.repl.view.focus', options);
}

/** No call of the editor's takes a session, so this goes through their consoles in turn. */
export async function bringToFront(session: vscode.DebugSession): Promise<void> {
  await vscode.commands.executeCommand('workbench.view.debug');
  await showConsole();
  const passed = new Set<vscode.DebugSession | undefined>([session]);
  while (!passed.has(vscode.debug.activeDebugSession)) {
    passed.add(vscode.debug.activeDebugSession);
    await vscode.commands.executeCommand('workbench.action.debug.nextConsole');
  }
}

function noteFailure(response: Dap.ErrorResponse): void {
  if (response.success !== false || !(response.command in CUSTOM_REQUESTS)) return;
  // The protocol fixes the message of a cancelled request, so its words are in the body alone.
  const words = response.message === 'cancelled' ? response.body.error?.format : response.message;
  failureCodes.set(words, errorCodeOf(response));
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
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: () => ({
        onDidSendMessage: noteFailure,
        onWillStopSession: () => failureCodes.clear(),
      }),
    }),
    onEvent((event, body, session) => {
      if (event !== 'capabilities' || !announcesSnapshot(body as Dap.CapabilitiesEvent['body'])) return;
      snapshots.add(session);
      updateControls();
    }),
  ];
}
