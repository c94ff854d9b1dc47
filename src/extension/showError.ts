import { inspect } from 'node:util';
import * as vscode from 'vscode';
import { Cancelled, messageOf, UserError } from '../util/errors';
import { observeFailures, unexpected } from '../util/failures';
import { withoutLinks } from '../util/inertText';

export function showError(error: unknown): void {
  if (error instanceof Cancelled || (error instanceof UserError && error.code === 'cancelled')) return;
  if (error instanceof Error && !(error instanceof UserError)) unexpected(error);
  void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
}

/** What each button does, by its label. */
export type Buttons = Readonly<Record<string, () => Thenable<unknown>>>;

/** Shows a message with buttons. It does not wait, since a notification may stay for ever. */
export function offer(kind: 'Information' | 'Warning' | 'Error', message: string, buttons: Buttons = {}): void {
  vscode.window[`show${kind}Message`](withoutLinks(message), ...Object.keys(buttons))
    .then((choice) => choice && buttons[choice]?.())
    .then(undefined, showError);
}

/** For the failures of the adapter too, which runs in this process. The channel appears with the first of them. */
export function registerFailureLog(): vscode.Disposable {
  let log: vscode.LogOutputChannel | undefined;
  const stop = observeFailures((error) =>
    (log ??= vscode.window.createOutputChannel('JVM Debug', { log: true })).error(inspect(error)),
  );
  return new vscode.Disposable(() => (stop(), log?.dispose()));
}
