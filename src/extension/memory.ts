import type * as vscode from 'vscode';

export function registerMemory(): vscode.Disposable[] {
  return [];
}
