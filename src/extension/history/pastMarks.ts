// What tells on the screen that this is the past: an item in the status bar, and the look of the current line.
import * as vscode from 'vscode';
import { isLibraryUri } from '../../sources/library/address';
import { IS_IN_PAST, RECORDS } from '../contributions/history';
import { onDidChangeTime, timeOf } from './times';

const COLOUR = new vscode.ThemeColor('charts.purple');
/** Next to the debugger's own item, where a narrow window does not cut it off. */
const PRIORITY = 31;
const END_OF_LINE = 2 ** 30;

function focusedLine(): (vscode.DecorationOptions & { uri: string }) | undefined {
  const focused = vscode.debug.activeStackItem;
  const place =
    focused instanceof vscode.DebugStackFrame ? timeOf(focused.session)?.places.get(focused.frameId) : undefined;
  if (!place?.source?.path || place.line < 1) return undefined;
  const { path } = place.source;
  return {
    uri: (isLibraryUri(path) ? vscode.Uri.parse(path) : vscode.Uri.file(path)).toString(),
    range: new vscode.Range(place.line - 1, 0, place.line - 1, END_OF_LINE),
    renderOptions: { after: { contentText: `◀ in the past${place.detail ? `: ${place.detail}` : ''}` } },
  };
}

export function registerPastMarks(): vscode.Disposable[] {
  const status = vscode.window.createStatusBarItem('past', vscode.StatusBarAlignment.Left, PRIORITY);
  status.name = 'JVM Debug: In the Past';
  status.text = '$(history) In the past · Return to the Present';
  status.tooltip = 'The stack and the values are those of an earlier moment. Click to return to the present.';
  status.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
  status.command = 'jvmDebug.returnToPresent';
  const decoration = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    // The editor's own yellow lies over these.
    dark: { backgroundColor: '#3000ff88' },
    light: { backgroundColor: '#b000ff55' },
    borderColor: COLOUR,
    borderStyle: 'dashed',
    borderWidth: '1px 0',
    overviewRulerColor: COLOUR,
    after: {
      color: new vscode.ThemeColor('editor.foreground'),
      fontStyle: 'italic',
      fontWeight: 'bold',
      margin: '0 1em 0 2em',
    },
  });
  // Each call is a message to the window, so a session that does not record must cause none.
  let [wasRecording, wasPast] = [false, false];
  const update = (): void => {
    const { records = false, isPast = false } = timeOf(vscode.debug.activeDebugSession) ?? {};
    if (records !== wasRecording) void vscode.commands.executeCommand('setContext', RECORDS, records);
    if (isPast !== wasPast) {
      void vscode.commands.executeCommand('setContext', IS_IN_PAST, isPast);
      status[isPast ? 'show' : 'hide']();
    }
    const line = focusedLine();
    for (const editor of isPast || wasPast ? vscode.window.visibleTextEditors : [])
      editor.setDecorations(decoration, isPast && line?.uri === editor.document.uri.toString() ? [line] : []);
    [wasRecording, wasPast] = [records, isPast];
  };
  return [
    status,
    decoration,
    onDidChangeTime(update),
    vscode.debug.onDidChangeActiveDebugSession(update),
    vscode.debug.onDidChangeActiveStackItem(update),
    vscode.window.onDidChangeVisibleTextEditors(update),
  ];
}
