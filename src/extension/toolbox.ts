import type * as vscode from 'vscode';

export function registerToolbox(): vscode.Disposable[] {
  return [];
}
