import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { SETTINGS } from '../config/settings';
import { DEBUG_TYPE } from './contributions/contribution';
import { TOGGLES } from './contributions/toggles';
import { liveSessions, request } from './sessions';
import { showError } from './showError';

/** For each session, the settings that have changed since its configuration was resolved. */
const changes = new WeakMap<vscode.DebugSession, Record<string, unknown>>();

/** The `jvmDebug.*` settings as the adapter takes them. */
export function settingsFor(
  scope: vscode.ConfigurationScope | undefined,
  names = Object.keys(SETTINGS),
): Record<string, unknown> {
  const configuration = vscode.workspace.getConfiguration('jvmDebug', scope);
  return Object.fromEntries(names.map((name) => [name, configuration.get(name)]));
}

export function settingOf(session: vscode.DebugSession, name: keyof typeof SETTINGS): unknown {
  return { ...(session.configuration.settings as object), ...changes.get(session) }[name];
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
      if (configuration) configuration.settings = { ...configuration.settings, ...changes.get(session) };
    },
  };
}

export function registerSettings(): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, { createDebugAdapterTracker }),
    vscode.workspace.onDidChangeConfiguration((event) => {
      const changed = Object.keys(SETTINGS).filter((name) => event.affectsConfiguration(`jvmDebug.${name}`));
      if (changed.length === 0) return;
      for (const session of liveSessions()) {
        const settings = settingsFor(session.workspaceFolder, changed);
        changes.set(session, { ...changes.get(session), ...settings });
        request(session, 'updateSettings', { settings }).catch(showError);
      }
    }),
    ...TOGGLES.map(({ name, setting, value }) =>
      vscode.commands.registerCommand(`jvmDebug.${name}`, () => change(setting, value)),
    ),
  ];
}
