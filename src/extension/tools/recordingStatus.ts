// Each running recording has an item in the status bar, which stops it.
import * as vscode from 'vscode';
import type { BodyOf } from '../../dap/protocol/customRequests';
import { inspectJvm, type LocalJvm } from '../../target/local/localJvms';
import { unexpected } from '../../util/failures';
import { withoutIcons } from '../../util/inertText';
import { labelOf } from '../launch/jvmLabels';
import { onEvent, request } from '../sessions';
import { showError } from '../showError';

const STOP = 'jvmDebug.stopFromStatusBar';
/** A recording outlives the window. */
const MEMORY_KEY = 'recordings';
const LOOK_MS = 3000;

type Recorded = Pick<LocalJvm, 'pid' | 'startedAt'> & { readonly label: string };

const stoppers = new Map<number, () => unknown>();
const recordings = new Map<number, { readonly recorded: Recorded; readonly item: vscode.Disposable }>();
let memory: vscode.Memento | undefined;
let lastItem = 0;

function showItem(text: string, tooltip: string, stop: () => unknown): vscode.Disposable {
  const number = ++lastItem;
  const item = vscode.window.createStatusBarItem(`jvmDebug.recording.${number}`, vscode.StatusBarAlignment.Left);
  const backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
  const command = { command: STOP, title: 'Stop', arguments: [number] };
  Object.assign(item, {
    name: 'Flight Recording',
    text: `$(debug-stop) ${withoutIcons(text)}`,
    tooltip,
    backgroundColor,
    command,
  });
  item.show();
  stoppers.set(number, stop);
  return new vscode.Disposable(() => (item.dispose(), stoppers.delete(number)));
}

export function showProfiling(name: string, finish: () => unknown): vscode.Disposable {
  return showItem(`Profiling ${name}`, 'Stop now, and open the profile', finish);
}

function remember(): void {
  void memory?.update(
    MEMORY_KEY,
    [...recordings.values()].map(({ recorded }) => recorded),
  );
}

function track(recorded: Recorded): void {
  const { pid, startedAt, label } = recorded;
  const stop = (): unknown => vscode.commands.executeCommand('jvmDebug.stopRecording', { pid });
  const look = async (): Promise<void> => {
    const jvm = await inspectJvm(pid);
    if (!jvm || jvm.startedAt !== startedAt) forgetRecording(pid);
  };
  const timer = setInterval(() => void look().catch(unexpected), LOOK_MS);
  const shown = showItem(`Recording ${label}`, 'Stop and save the flight recording', stop);
  recordings.get(pid)?.item.dispose();
  recordings.set(pid, { recorded, item: vscode.Disposable.from(shown, { dispose: () => clearInterval(timer) }) });
}

export function noteRecording(jvm: LocalJvm): void {
  track({ pid: jvm.pid, startedAt: jvm.startedAt, label: labelOf(jvm) });
  remember();
}

export function forgetRecording(pid: number): void {
  recordings.get(pid)?.item.dispose();
  if (recordings.delete(pid)) remember();
}

export function registerRecordingStatus({ workspaceState }: vscode.ExtensionContext): vscode.Disposable[] {
  const profiles = new Map<vscode.DebugSession, vscode.Disposable>();
  const hide = (session: vscode.DebugSession): void =>
    void (profiles.get(session)?.dispose(), profiles.delete(session));
  memory = workspaceState;
  for (const recorded of workspaceState.get<Recorded[]>(MEMORY_KEY) ?? []) track(recorded);
  return [
    new vscode.Disposable(() => recordings.forEach(({ item }) => void item.dispose())),
    vscode.commands.registerCommand(STOP, (number: number) => stoppers.get(number)?.()),
    vscode.debug.onDidTerminateDebugSession(hide),
    onEvent((event, body, session) => {
      if (event !== 'profile') return;
      const { isRunning, file, classPath = [] } = body as BodyOf<'profile'>;
      hide(session);
      if (isRunning)
        profiles.set(
          session,
          showProfiling(session.name, () => request(session, 'finishProfile').catch(showError)),
        );
      if (file) import('./frameSource').then(({ openProfile }) => openProfile(file, classPath)).catch(showError);
    }),
  ];
}
