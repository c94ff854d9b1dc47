import * as vscode from 'vscode';
import { messageOf } from '../util/errors';
import { withoutLinks } from '../util/inertText';

export function showError(error: unknown): void {
  void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
}
