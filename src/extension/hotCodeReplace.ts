import * as vscode from 'vscode';
import type { BodyOf } from '../dap/protocol/customRequests';
import { messageOf, UserError } from '../util/errors';
import { onDidChangeTime, timeOf } from './history/times';
import { hasAgent, liveSessions, request } from './sessions';
import { settingOf } from './settings';
import { offer, showError, type Buttons } from './showError';

/** Save All, and a build, write several files in a burst. */
const SETTLE_MS = 50;
const RESOURCE = /\/src\/[^/]+\/resources\//;
const STATUS_MS = 5000;

let status: vscode.Disposable | undefined;
/** The sessions whose code is replaced when they return to the present. */
const postponed = new WeakSet<vscode.DebugSession>();

/** Takes the place of the last outcome, which would contradict it. */
function showStatus(text: string): void {
  status?.dispose();
  status = vscode.window.setStatusBarMessage(text, STATUS_MS);
}

/** A restart would only attach again to a program that was not launched. */
function restartButton({ id, configuration }: vscode.DebugSession): Buttons {
  const restart = (): Thenable<unknown> =>
    vscode.commands.executeCommand('workbench.action.debug.restart', undefined, { sessionId: id });
  return configuration.request === 'launch' ? { Restart: restart } : {};
}

/** The frames are asked for again, since the threads may have moved on since the offer. */
async function reenter(session: vscode.DebugSession): Promise<void> {
  const { obsoleteFrames } = await request(session, 'obsoleteFrames');
  const frameIds = obsoleteFrames.flatMap(({ restartableFrameId }) => restartableFrameId ?? []);
  if (frameIds.length === 0) showStatus('No stopped method is left to re-enter');
  await Promise.all(frameIds.map((frameId) => request(session, 'restartFrame', { frameId })));
}

function offerNewCode(
  session: vscode.DebugSession,
  names: string,
  frames: BodyOf<'obsoleteFrames'>['obsoleteFrames'],
): void {
  const isAnyOpen = frames.some(({ restartableFrameId }) => restartableFrameId !== undefined);
  const isAnyStuck = frames.some(({ frameId, restartableFrameId }) => restartableFrameId !== frameId);
  const state = !isAnyStuck
    ? 'A stopped method still runs its old code.'
    : isAnyOpen
      ? 'Stopped methods still run their old code. One that the JVM itself called, such as main, cannot be re-entered, and keeps it until a restart.'
      : 'A stopped method that the JVM itself called, such as main, keeps its old code until a restart. A step would run it to its end.';
  offer('Information', `Replaced ${names}. ${state}`, {
    ...(isAnyOpen && { 'Re-enter Method': () => reenter(session) }),
    ...(isAnyStuck && restartButton(session)),
  });
}

function postpone(session: vscode.DebugSession, isAsked: boolean): void {
  if (isAsked || !postponed.has(session))
    offer('Information', 'The code will be replaced when you return to the present.', {
      'Return to the Present': () => request(session, 'returnToPresent'),
    });
  postponed.add(session);
}

async function replace(session: vscode.DebugSession, isAsked: boolean): Promise<void> {
  if (timeOf(session)?.isPast) return postpone(session, isAsked);
  status?.dispose();
  try {
    const { changedClasses, obsoleteFrames } = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: 'Replacing code' },
      () => request(session, 'redefineClasses'),
    );
    // Kotlin makes many classes for one function, and names them after it.
    const names = [...new Set(changedClasses.map((name) => name.replace(/^.*\.|\$[a-z$].*/g, '')))].join(', ');
    if (names || isAsked) showStatus(`$(zap) ${names ? `Replaced ${names}` : 'No loaded class has changed'}`);
    if (obsoleteFrames.length > 0) offerNewCode(session, names, obsoleteFrames);
  } catch (error) {
    if (liveSessions().includes(session)) explain(session, error, isAsked);
  }
}

function explain(session: vscode.DebugSession, error: unknown, isAsked: boolean): void {
  const message = messageOf(error);
  if (!(error instanceof UserError && error.code === 'restartNeeded')) {
    // Saving half-written code is normal, and Problems shows what is wrong with it.
    return isAsked ? showError(message) : showStatus(`$(warning) Code not replaced: ${message.split('. ')[0]}`);
  }
  offer('Warning', message, restartButton(session));
}

export function registerHotCodeReplace(): vscode.Disposable[] {
  let timer: NodeJS.Timeout | undefined;
  const replaceSoon = (): void => {
    clearTimeout(timer);
    // Only the sessions that were running at the save: F5 saves too, and its session is about to compile.
    const sessions = liveSessions().filter(
      (session) => hasAgent(session) && settingOf(session, 'hotCodeReplace') === 'auto',
    );
    timer = setTimeout(() => sessions.forEach((session) => void replace(session, false)), SETTLE_MS);
  };
  return [
    onDidChangeTime((session) => {
      const time = timeOf(session);
      if (!time?.isPast && postponed.delete(session) && time?.records) void replace(session, false);
    }),
    vscode.workspace.onDidSaveTextDocument(
      ({ languageId, uri }) =>
        (languageId === 'java' || uri.path.endsWith('.kt') || RESOURCE.test(uri.path)) && replaceSoon(),
    ),
    vscode.commands.registerCommand('jvmDebug.hotCodeReplace', async () => {
      await vscode.workspace.saveAll();
      clearTimeout(timer);
      if (vscode.debug.activeDebugSession) await replace(vscode.debug.activeDebugSession, true);
    }),
  ];
}
