import path from 'node:path';
import * as vscode from 'vscode';
import { codeOnly, declaresMain, headerOf } from '../java/sourceHeader';
import { sourceOfClass, sourcesIn } from '../project/plainFolder';
import { SourceFile } from '../sources/sourceFile';
import { launchOf } from './configurations';

/** Where the name alone would lead to another file, or to none, the project is narrowed to this file's source root. */
async function launchOfClass(
  className: string,
  file: string,
  folder: vscode.WorkspaceFolder | undefined,
): Promise<vscode.DebugConfiguration> {
  const { root } = await SourceFile.read(file);
  if (!folder) return { ...launchOf(className), cwd: root };
  const isFound = sourceOfClass(await sourcesIn([folder.uri.fsPath]), className)?.path === file;
  return { ...launchOf(className), ...(isFound ? {} : { projectName: path.relative(folder.uri.fsPath, root) }) };
}

/** `className` picks one of several classes in a file that have a main method. */
async function start(
  noDebug: boolean,
  uri = vscode.window.activeTextEditor?.document.uri,
  className?: unknown,
): Promise<boolean> {
  if (!uri) return false;
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  const configuration =
    typeof className === 'string' ? await launchOfClass(className, uri.fsPath, folder) : launchOf(uri.fsPath);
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
