// Which program F5 means when no configuration names one.
import path from 'node:path';
import * as vscode from 'vscode';
import { codeOnly, declaresMain, superclassIn } from '../../java/source/sourceHeader';
import { projectIn, projectOf } from '../../project/build/buildFiles';
import { applicationsUnder } from '../../project/build/frameworks';
import { kotlinProgramsIn, mainClassesOf } from '../../project/launch/kotlinPrograms';
import { runnable, sourcesIn } from '../../project/launch/plainFolder';
import { SourceFile } from '../../sources/sourceFile';
import { filterAsync } from '../../util/async';
import { withoutIcons } from '../../util/inertText';
import { DEBUG_TYPE } from '../contributions/contribution';
import { launchOfApplication } from './applications';

type Folder = vscode.WorkspaceFolder | undefined;

interface Program extends vscode.QuickPickItem {
  readonly launch: vscode.DebugConfiguration;
  /** Its file, or the name of its launch. */
  readonly key: string;
}

let memory: vscode.Memento | undefined;

export function launchOf(mainClass: string, name = path.basename(mainClass)): vscode.DebugConfiguration {
  return { type: DEBUG_TYPE, request: 'launch', name, mainClass };
}

export async function mainFilesIn(folder: Folder): Promise<{ label: string; file: string }[]> {
  if (!folder) return [];
  const [inJava, inKotlin] = await Promise.all([sourcesIn([folder.uri.fsPath]), kotlinProgramsIn(folder.uri.fsPath)]);
  // Only a build can compile Kotlin.
  const built = await filterAsync(inKotlin, async (source) => (await projectOf(source.path)) !== undefined);
  return [...runnable(inJava), ...built].map((source) => ({
    label: mainClassesOf(source)[0] ?? '',
    file: source.path,
  }));
}

/** A library's source may have a main method too, but it is no file. */
export function isProgram(document: vscode.TextDocument | undefined): document is vscode.TextDocument {
  if (document?.uri.scheme !== 'file') return false;
  return document.fileName.endsWith('.kt')
    ? mainClassesOf(SourceFile.ofText(document.fileName, document.getText())).length > 0
    : document.languageId === 'java' && declaresMain(codeOnly(document.getText()));
}

/** Of a library's class, only the name can hint that it starts programs, as those of JavaFX and Vert.x do. */
async function inheritsMain(code: string, folder: Folder): Promise<boolean> {
  let name = superclassIn(code);
  const left = new Map((await sourcesIn(name && folder ? [folder.uri.fsPath] : [])).map((file) => [file.stem, file]));
  for (let parent; name && (parent = left.get(name)); name = superclassIn(parent.code)) {
    if (declaresMain(parent.code)) return true;
    left.delete(name);
  }
  return /(Application|Launcher)$/.test(name ?? '');
}

/** Also what the adapter may be able to run though no Java main method is in sight. */
export async function mayBeProgram(document: vscode.TextDocument | undefined, folder: Folder): Promise<boolean> {
  if (document?.uri.scheme !== 'file') return false;
  const code = codeOnly(document.getText());
  if (document.fileName.endsWith('.groovy')) return true;
  if (document.fileName.endsWith('.kt')) return isProgram(document);
  return document.languageId === 'java' && (declaresMain(code) || inheritsMain(code, folder));
}

/** `key` is the program's file. */
export function rememberProgram(folder: Folder, key: string, launch: vscode.DebugConfiguration): void {
  void memory?.update(`lastProgram ${folder?.uri.toString()}`, { key, launch });
}

async function programsIn(folder: Folder): Promise<Program[]> {
  const [mains, applications] = await Promise.all([mainFilesIn(folder), folder ? launchesWithoutMain(folder) : []]);
  return [
    ...applications.map((launch) => ({
      label: withoutIcons(launch.name),
      description: launch.goal as string,
      launch,
      key: launch.name,
    })),
    ...mains.map(({ label, file }) => ({
      label,
      description: withoutIcons(vscode.workspace.asRelativePath(file)),
      launch: launchOf(file),
      key: file,
    })),
  ];
}

async function launchesWithoutMain({ uri }: vscode.WorkspaceFolder): Promise<vscode.DebugConfiguration[]> {
  const applications = (await applicationsUnder(uri.fsPath)).filter(({ framework }) => !framework.hasMain);
  return Promise.all(applications.map((application) => launchOfApplication(application, uri.fsPath)));
}

/** The file in the editor if it has a main method, else the program that ran last, the only one, or the user's pick. */
export async function chooseLaunch(folder: Folder): Promise<vscode.DebugConfiguration | undefined> {
  const document = vscode.window.activeTextEditor?.document;
  if (isProgram(document)) return launchOf(document.fileName);
  const programs = await programsIn(folder);
  const last = memory?.get<Pick<Program, 'key' | 'launch'>>(`lastProgram ${folder?.uri.toString()}`);
  if (programs.some(({ key }) => key === last?.key)) return last?.launch;
  if (programs.length > 1) {
    const title = 'Choose the class to run';
    const picked = await vscode.window.showQuickPick(programs, { title, matchOnDescription: true });
    if (picked) rememberProgram(folder, picked.key, picked.launch);
    return picked?.launch;
  }
  if (programs[0]) return programs[0].launch;
  // The adapter finds a main method in another language among the classes that the build makes.
  if (folder && (await projectIn(folder.uri.fsPath))) return { type: DEBUG_TYPE, request: 'launch', name: folder.name };
  void vscode.window.showErrorMessage(
    'No Java file here has a main method. Open and save one that has, or set "mainClass" or "jar" in launch.json.',
  );
  return undefined;
}

export function registerPrograms({ workspaceState }: vscode.ExtensionContext): vscode.Disposable[] {
  memory = workspaceState;
  return [new vscode.Disposable(() => (memory = undefined))];
}
