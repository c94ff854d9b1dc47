// The ways through a recording for which the editor has no button of its own.
import * as vscode from 'vscode';
import { expressionAt } from '../../java/source/expressionAt';
import { UserError } from '../../util/errors';
import { activeSession, request } from '../sessions';
import { showError } from '../showError';
import { subjectOf, type Clicked } from '../views/clickedVariable';
import { registerPastMarks } from './pastMarks';
import { trackTimes } from './times';

function expressionAtCursor(): string {
  const { document, selection } = vscode.window.activeTextEditor ?? {};
  if (!document || !selection) return '';
  const { line, character } = selection.active;
  return document.getText(selection).trim() || expressionAt(document.lineAt(line).text, character);
}

/** The editor's menu passes its file. */
async function goToLastWrite(clicked: Clicked | vscode.Uri): Promise<void> {
  const atCursor = expressionAtCursor();
  if (clicked instanceof vscode.Uri && !atCursor)
    throw new UserError('There is no variable at the cursor. Point at one, or select an expression.');
  const subject = await (clicked instanceof vscode.Uri
    ? subjectOf({ variable: { evaluateName: atCursor } }, '')
    : subjectOf(clicked, 'The variable, field or element', atCursor));
  if (!subject) return;
  const { session, ...args } = subject;
  await request(session, 'lastWrite', args);
}

async function returnToPresent(): Promise<void> {
  const session = activeSession();
  if (session) await request(session, 'returnToPresent');
}

export function registerHistory(): vscode.Disposable[] {
  return [
    trackTimes(),
    ...registerPastMarks(),
    vscode.commands.registerCommand('jvmDebug.goToLastWrite', (clicked: Clicked | vscode.Uri) =>
      goToLastWrite(clicked).catch(showError),
    ),
    vscode.commands.registerCommand('jvmDebug.returnToPresent', () => returnToPresent().catch(showError)),
  ];
}
