import path from 'node:path';
import * as vscode from 'vscode';
import { kotlinHeadsIn } from '../../java/source/kotlin/kotlinHeads';
import { kotlinMainsIn } from '../../java/source/kotlin/kotlinMains';
import { declaresMain } from '../../java/source/sourceHeader';
import { testsAmong, testsIn } from '../../java/source/testMethods';
import { projectOf } from '../../project/build/buildFiles';
import { sourceOfClass, sourcesIn } from '../../project/launch/plainFolder';
import type { Outline } from '../../sources/outline';
import { SourceFile } from '../../sources/sourceFile';
import { selecting } from './applications';
import { chooseLaunch, launchOf, rememberProgram } from './programs';
import { launchOfTests } from './testLaunches';

type Main = Pick<Outline['mains'][number], 'line' | 'className'>;

/** Where the name alone would lead to another file, or to none, the project is narrowed to this file's source root. */
async function launchOfClass(
  className: string,
  file: string,
  folder: vscode.WorkspaceFolder | undefined,
): Promise<vscode.DebugConfiguration> {
  const { root, isKotlin } = await SourceFile.read(file);
  const project = isKotlin ? await projectOf(file) : undefined;
  if (project)
    return { ...launchOf(className), ...(folder ? selecting(project, folder.uri.fsPath) : { cwd: project.module }) };
  if (!folder) return { ...launchOf(className), cwd: root };
  const isFound = sourceOfClass(await sourcesIn([folder.uri.fsPath]), className)?.path === file;
  return { ...launchOf(className), ...(isFound ? {} : { projectName: path.relative(folder.uri.fsPath, root) }) };
}

/** `className` picks one of several classes in a file that have a main method. */
async function start(
  { noDebug = false, ...more }: { noDebug?: boolean; record?: true },
  uri = vscode.window.activeTextEditor?.document.uri,
  className?: unknown,
): Promise<boolean> {
  const folder = uri && vscode.workspace.getWorkspaceFolder(uri);
  if (uri?.scheme !== 'file') {
    const around = folder ?? vscode.workspace.workspaceFolders?.[0];
    const other = await chooseLaunch(around);
    return other !== undefined && vscode.debug.startDebugging(around, { ...other, ...more }, { noDebug });
  }
  const launch =
    typeof className === 'string' ? await launchOfClass(className, uri.fsPath, folder) : launchOf(uri.fsPath);
  rememberProgram(folder, uri.fsPath, launch);
  return vscode.debug.startDebugging(folder, { ...launch, ...more }, { noDebug });
}

async function startTest(noDebug: boolean, uri: vscode.Uri, test: string): Promise<boolean> {
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  const module = (await projectOf(uri.fsPath))?.module ?? path.dirname(uri.fsPath);
  return vscode.debug.startDebugging(folder, launchOfTests([test], module, folder), { noDebug });
}

function lensesAt(line: number, kind: 'File' | 'Test', args: unknown[]): vscode.CodeLens[] {
  const range = new vscode.Range(line, 0, line, 0);
  return [
    new vscode.CodeLens(range, { title: 'Run', command: `jvmDebug.run${kind}`, arguments: args }),
    new vscode.CodeLens(range, { title: 'Debug', command: `jvmDebug.debug${kind}`, arguments: args }),
  ];
}

async function mainsIn(file: SourceFile, document: vscode.TextDocument): Promise<readonly Main[]> {
  if (!file.isKotlin) return declaresMain(file.code) ? (await file.outline()).mains : [];
  const mains = kotlinMainsIn(file).map(({ className, offset }) => ({
    className,
    line: document.positionAt(offset).line + 1,
  }));
  // Only a build can compile Kotlin.
  return mains.length > 0 && (await projectOf(file.path)) ? mains : [];
}

async function provideCodeLenses(document: vscode.TextDocument): Promise<vscode.CodeLens[]> {
  if (document.uri.scheme !== 'file' || !vscode.workspace.getConfiguration('jvmDebug', document).get('codeLens'))
    return [];
  const file = SourceFile.ofText(document.fileName, document.getText());
  const qualify = (className: string): string => file.qualify(className);
  const mains = await mainsIn(file, document);
  const found = file.isKotlin ? testsAmong(kotlinHeadsIn(file.code).nested) : testsIn(file.code);
  // Only a build knows how to run a test.
  const tests = found.length > 0 && (await projectOf(document.fileName)) ? found : [];
  return [
    ...mains.flatMap(({ line, className }) =>
      lensesAt(line - 1, 'File', [document.uri, ...(mains.length > 1 && className ? [qualify(className)] : [])]),
    ),
    ...tests.flatMap(({ offset, className, method }) =>
      lensesAt(document.positionAt(offset).line, 'Test', [
        document.uri,
        qualify(className) + (method ? `#${method}` : ''),
      ]),
    ),
  ];
}

export function registerRunLenses(): vscode.Disposable[] {
  const changed = new vscode.EventEmitter<void>();
  return [
    changed,
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('jvmDebug.codeLens') && changed.fire(),
    ),
    vscode.languages.registerCodeLensProvider([{ language: 'java' }, { pattern: '**/*.kt' }], {
      provideCodeLenses,
      onDidChangeCodeLenses: changed.event,
    }),
    vscode.commands.registerCommand('jvmDebug.recordFile', start.bind(undefined, { record: true })),
    ...Object.entries({ run: true, debug: false }).flatMap(([verb, noDebug]) => [
      vscode.commands.registerCommand(`jvmDebug.${verb}File`, start.bind(undefined, { noDebug })),
      vscode.commands.registerCommand(`jvmDebug.${verb}KotlinFile`, start.bind(undefined, { noDebug })),
      vscode.commands.registerCommand(`jvmDebug.${verb}Test`, startTest.bind(undefined, noDebug)),
    ]),
  ];
}
