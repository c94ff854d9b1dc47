import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';

let hasOpened = false;

/**
 * Variables and Call Stack unfold when a frame gets the focus, and miss that if they are first drawn afterwards. So where
 * the editor is about to open them for a stop, they are opened before it hears of the stop. Once is enough for a window.
 */
export function openDebugViewFor({ body }: Dap.StoppedEvent): Thenable<unknown> | undefined {
  // A recorded test's failure is what its session was started for, though the editor opens the view for no exception.
  const isFailure = body.reason === 'exception' && /^(In the past|A test has failed)/.test(body.description ?? '');
  if (!isFailure && (hasOpened || body.reason !== 'breakpoint')) return undefined;
  if (vscode.workspace.getConfiguration('debug').get('openDebug') !== 'openOnDebugBreak') return undefined;
  hasOpened = true;
  return vscode.commands.executeCommand('workbench.debug.action.focusCallStackView', { preserveFocus: true });
}
