import path from 'node:path';
import * as vscode from 'vscode';
import { isObject } from '../../config/option';
import { DEBUG_TYPE } from '../contributions/contribution';
import { settingsFor } from '../settings';
import { applicationLaunches } from './applications';
import { showIfAttached, stampOf } from './attaching';
import { SHOWS_BUILD } from './buildOutput';
import { chooseLaunch, launchOf, mainFilesIn, mayBeProgram, rememberProgram } from './programs';
import { unpacked } from './verbatim';

const NAMING_A_PROGRAM = ['mainClass', 'jar', 'goal', 'test', 'projectName', 'projectRoot', 'cwd'];
const ACTIVE_FILE = /^\$\{(file|relativeFile|fileBasename|fileBasenameNoExtension)\}$/;

/** The Debug Console would cover the terminal in which the program asks for input. */
function consoleOptionsFor(given: vscode.DebugConfiguration, console: unknown): object {
  if (given.internalConsoleOptions) return {};
  const isWanted = vscode.workspace.getConfiguration('debug').get('internalConsoleOptions') !== 'neverOpen';
  if (given.request !== 'launch') return isWanted ? { internalConsoleOptions: 'openOnSessionStart' } : {};
  const internalConsoleOptions = console === 'integratedTerminal' ? 'neverOpen' : 'openOnSessionStart';
  return { internalConsoleOptions, [SHOWS_BUILD]: isWanted };
}

const provider: vscode.DebugConfigurationProvider = {
  async provideDebugConfigurations(folder) {
    const [applications, mains] = await Promise.all([
      folder ? applicationLaunches(folder.uri.fsPath) : [],
      mainFilesIn(folder),
    ]);
    return [
      ...applications,
      launchOf('${file}', 'Current File'),
      ...mains.slice(0, 20).map(({ label }) => launchOf(label)),
    ];
  },

  async resolveDebugConfiguration(folder, given) {
    const isOpen = !given.request || (given.request === 'launch' && !NAMING_A_PROGRAM.some((name) => given[name]));
    const isOfOtherFile =
      typeof given.mainClass === 'string' &&
      ACTIVE_FILE.test(given.mainClass) &&
      !(await mayBeProgram(vscode.window.activeTextEditor?.document, folder));
    if (!isOpen && !isOfOtherFile) return given;
    const launch = await chooseLaunch(folder);
    if (!launch) return undefined;
    const name = isOfOtherFile ? launch.name : (given.name ?? launch.name);
    return { ...launch, ...given, type: DEBUG_TYPE, name, mainClass: launch.mainClass as string | undefined };
  },

  async resolveDebugConfigurationWithSubstitutedVariables(folder, substituted) {
    const given = unpacked(substituted);
    const settings = { ...settingsFor(folder), ...(isObject(given.settings) ? given.settings : {}) };
    const mainFile =
      typeof given.mainClass === 'string' && path.isAbsolute(given.mainClass) ? given.mainClass : undefined;
    const base = (folder ?? vscode.workspace.workspaceFolders?.[0])?.uri.fsPath ?? (mainFile && path.dirname(mainFile));
    const named: unknown = given.cwd ?? given.projectRoot;
    const cwd = base && typeof named === 'string' ? path.resolve(base, named) : (named ?? base);
    const folders = { cwd, editorFolder: base };
    const console: unknown = given.console ?? settings.console;
    const resolved = { ...given, ...consoleOptionsFor(given, console), ...folders, settings };
    if (given.request !== 'launch') {
      const attach = { ...resolved, ...stampOf(given) };
      return (await showIfAttached(attach)) ? undefined : attach;
    }
    if (mainFile) rememberProgram(folder, mainFile, launchOf(mainFile));
    return { ...resolved, console };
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
