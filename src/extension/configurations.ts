import path from 'node:path';
import * as vscode from 'vscode';
import { isObject } from '../config/option';
import { codeOnly, declaresMain } from '../java/sourceHeader';
import { runnable, sourcesIn } from '../project/plainFolder';
import { DEBUG_TYPE } from './contributions/contribution';
import { settingsFor } from './settings';

export function launchOf(mainClass: string, name = path.basename(mainClass)): vscode.DebugConfiguration {
  return { type: DEBUG_TYPE, request: 'launch', name, mainClass };
}

async function mainFilesIn(folder: vscode.WorkspaceFolder | undefined): Promise<{ label: string; file: string }[]> {
  return runnable(await sourcesIn(folder ? [folder.uri.fsPath] : [])).map((source) => ({
    label: source.qualify(source.stem),
    file: source.path,
  }));
}

/** The file in the editor if it has a main method, else the folder's only one, else the user's pick. */
async function chooseMainFile(folder: vscode.WorkspaceFolder | undefined): Promise<string | undefined> {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.languageId === 'java' && !document.isUntitled && declaresMain(codeOnly(document.getText())))
    return document.fileName;
  const mains = await mainFilesIn(folder);
  if (mains.length === 0)
    void vscode.window.showErrorMessage(
      'No Java file here has a main method. Open and save one that has, or set "mainClass" or "jar" in launch.json.',
    );
  if (mains.length <= 1) return mains[0]?.file;
  const items = mains.map((main) => ({ ...main, description: vscode.workspace.asRelativePath(main.file) }));
  return (await vscode.window.showQuickPick(items, { title: 'Choose the class to run', matchOnDescription: true }))
    ?.file;
}

const provider: vscode.DebugConfigurationProvider = {
  async provideDebugConfigurations(folder) {
    return [
      launchOf('${file}', 'Current File'),
      ...(await mainFilesIn(folder)).slice(0, 20).map(({ label }) => launchOf(label)),
    ];
  },

  async resolveDebugConfiguration(folder, given) {
    const isOpen =
      !given.request ||
      (given.request === 'launch' && !given.mainClass && !given.jar && !given.projectName && !given.cwd);
    if (!isOpen) return given;
    const file = await chooseMainFile(folder);
    return file === undefined ? undefined : { ...launchOf(file), ...given, type: DEBUG_TYPE, mainClass: file };
  },

  resolveDebugConfigurationWithSubstitutedVariables(folder, given) {
    const settings = { ...settingsFor(folder), ...(isObject(given.settings) ? given.settings : {}) };
    const mainFile =
      typeof given.mainClass === 'string' && path.isAbsolute(given.mainClass) ? given.mainClass : undefined;
    const base = (folder ?? vscode.workspace.workspaceFolders?.[0])?.uri.fsPath ?? (mainFile && path.dirname(mainFile));
    const cwd: unknown = base && typeof given.cwd === 'string' ? path.resolve(base, given.cwd) : (given.cwd ?? base);
    if (given.request !== 'launch') return { ...given, cwd, settings };
    const console: unknown = given.console ?? settings.console;
    // The Debug Console would cover the terminal in which the program asks for input.
    return {
      internalConsoleOptions: console === 'integratedTerminal' ? 'neverOpen' : 'openOnSessionStart',
      ...given,
      cwd,
      console,
      settings,
    };
  },
};

export function registerConfigurations(): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, provider),
    vscode.debug.registerDebugConfigurationProvider(
      DEBUG_TYPE,
      { provideDebugConfigurations: (folder) => provider.provideDebugConfigurations?.(folder) },
      vscode.DebugConfigurationProviderTriggerKind.Dynamic,
    ),
  ];
}
