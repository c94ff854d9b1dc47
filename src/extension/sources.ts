import type * as vscode from 'vscode';

export function registerSources(): vscode.Disposable[] {
  return [];
}
