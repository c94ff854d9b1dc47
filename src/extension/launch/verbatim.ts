// The editor expands `${…}` anywhere in a configuration, which can read the environment and run commands.
import type * as vscode from 'vscode';

const PACKED = '__verbatim';

/** For a configuration that the user has not written. It passes through the editor with no dollar sign in sight. */
export function verbatim(configuration: vscode.DebugConfiguration): vscode.DebugConfiguration {
  const { type, request } = configuration;
  // With a `cwd`, nobody is asked which program to run.
  return { type, request, name: type, cwd: '.', [PACKED]: JSON.stringify(configuration).replaceAll('$', '\\u0024') };
}

/** Once the editor has expanded its variables. */
export function unpacked(configuration: vscode.DebugConfiguration): vscode.DebugConfiguration {
  const packed: unknown = configuration[PACKED];
  return typeof packed === 'string' ? (JSON.parse(packed) as vscode.DebugConfiguration) : configuration;
}
