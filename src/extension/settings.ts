import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { SETTINGS } from '../config/settings';
import { messageOf } from '../util/errors';
import { withoutLinks } from '../util/inertText';
import { DEBUG_TYPE } from './contributions/contribution';
import { TOGGLES } from './contributions/toggles';

/** Each session, with the settings that have changed since its configuration was resolved. */
const sessions = new Map<vscode.DebugSession, Record<string, unknown>>();

export function liveSessions(): vscode.DebugSession[] {
  return [...sessions.keys()].filter(({ configuration }) => !configuration.noDebug);
}

/** The `jvmDebug.*` settings as the adapter takes them. */
export function settingsFor(
  scope: vscode.ConfigurationScope | undefined,
  names = Object.keys(SETTINGS),
): Record<string, unknown> {
  const configuration = vscode.workspace.getConfiguration('jvmDebug', scope);
  return Object.fromEntries(names.map((name) => [name, configuration.get(name)]));
}

export function settingOf(session: vscode.DebugSession, name: keyof typeof SETTINGS): unknown {
  return { ...(session.configuration.settings as object), ...sessions.get(session) }[name];
}

export function showError(error: unknown): void {
  void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
}

/** Writes where the setting is defined, since a value for the workspace would hide one for the user. */
function change(name: string, value: boolean): Thenable<void> {
  const configuration = vscode.workspace.getConfiguration('jvmDebug');
  return configuration.update(name, value, configuration.inspect(name)?.workspaceValue === undefined);
}

/** A restart sends the configuration as it was first resolved, which would undo the changes since. */
function createDebugAdapterTracker(session: vscode.DebugSession): vscode.DebugAdapterTracker {
  return {
    onWillReceiveMessage({ command, arguments: args }: Dap.RestartRequest) {
      const configuration = command === 'restart' && (args?.arguments as { settings?: object } | undefined);
      if (configuration) configuration.settings = { ...configuration.settings, ...sessions.get(session) };
    },
  };
}

export function registerSettings(): vscode.Disposable[] {
  return [
    vscode.debug.onDidStartDebugSession((session) => session.type === DEBUG_TYPE && sessions.set(session, {})),
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, { createDebugAdapterTracker }),
    vscode.debug.onDidTerminateDebugSession((session) => sessions.delete(session)),
    vscode.workspace.onDidChangeConfiguration((event) => {
      const changed = Object.keys(SETTINGS).filter((name) => event.affectsConfiguration(`jvmDebug.${name}`));
      if (changed.length === 0) return;
      for (const session of liveSessions()) {
        const settings = settingsFor(session.workspaceFolder, changed);
        sessions.set(session, { ...sessions.get(session), ...settings });
        session.customRequest('updateSettings', { settings }).then(undefined, showError);
      }
    }),
    ...Object.keys(TOGGLES).flatMap((name) =>
      [true, false].map((value) =>
        vscode.commands.registerCommand(`jvmDebug.${name}.${value ? 'on' : 'off'}`, () => change(name, value)),
      ),
    ),
  ];
}
