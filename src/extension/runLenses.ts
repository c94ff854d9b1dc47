import * as vscode from 'vscode';
import { codeOnly, declaresMain, headerOf } from '../java/sourceHeader';
import { launchOf } from './configurations';

/** `className` picks one of several classes in a file that have a main method. */
async function start(
  noDebug: boolean,
  uri = vscode.window.activeTextEditor?.document.uri,
  className?: unknown,
): Promise<boolean> {
  if (!uri) return false;
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  const configuration =
    typeof className === 'string'
      ? { ...launchOf(className), sourcePaths: [vscode.Uri.joinPath(uri, '..').fsPath] }
      : launchOf(uri.fsPath);
  return vscode.debug.startDebugging(folder, configuration, { noDebug });
}

async function provideCodeLenses(document: vscode.TextDocument): Promise<vscode.CodeLens[]> {
  const code = codeOnly(document.getText());
  if (
    document.isUntitled ||
    !vscode.workspace.getConfiguration('jvmDebug', document).get('codeLens') ||
    !declaresMain(code)
  )
    return [];
  const { mains } = await (await import('../sources/outline')).outlineOf(document.getText());
  const { packageName } = headerOf(code);
  return mains.flatMap(({ line, className }) => {
    const range = new vscode.Range(line - 1, 0, line - 1, 0);
    const args = [
      document.uri,
      ...(mains.length > 1 && className ? [[packageName, className].filter(Boolean).join('.')] : []),
    ];
    return [
      new vscode.CodeLens(range, { title: 'Run', command: 'jvmDebug.runFile', arguments: args }),
      new vscode.CodeLens(range, { title: 'Debug', command: 'jvmDebug.debugFile', arguments: args }),
    ];
  });
}

export function registerRunLenses(): vscode.Disposable[] {
  const changed = new vscode.EventEmitter<void>();
  return [
    changed,
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('jvmDebug.codeLens') && changed.fire(),
    ),
    vscode.languages.registerCodeLensProvider(
      { language: 'java' },
      { provideCodeLenses, onDidChangeCodeLenses: changed.event },
    ),
    vscode.commands.registerCommand('jvmDebug.runFile', (uri?: vscode.Uri, className?: unknown) =>
      start(true, uri, className),
    ),
    vscode.commands.registerCommand('jvmDebug.debugFile', (uri?: vscode.Uri, className?: unknown) =>
      start(false, uri, className),
    ),
  ];
}
