import * as vscode from 'vscode';
import type { BodyOf } from '../../dap/protocol/customRequests';
import { request } from '../sessions';
import { offer, showError } from '../showError';
import { showReadOnly } from '../tools/reportDocuments';
import { subjectOf, type Clicked } from './clickedVariable';

const MAX_TITLE_LENGTH = 40;
const STATUS_MS = 3000;

type Show = (document: BodyOf<'viewValue'>, title: string) => Promise<void>;

async function withDocument(command: 'viewValue' | 'valueAsJson', clicked: Clicked, show: Show): Promise<void> {
  const subject = await subjectOf(clicked, 'The value, as an expression');
  if (!subject) return;
  const { session, ...args } = subject;
  const document = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: 'Reading the value' },
    () => request(session, command, args),
  );
  const title = clicked?.variable?.evaluateName ?? args.variable?.name ?? args.expression ?? '';
  await show(document, title.replace(/\s+/g, ' ').slice(-MAX_TITLE_LENGTH));
  if (document.cut) offer('Warning', document.cut);
}

const open: Show = ({ text, language }, title) =>
  showReadOnly(`${title}.${language === 'plaintext' ? 'txt' : language}`, text);

const copy: Show = async ({ text }) => {
  await vscode.env.clipboard.writeText(text);
  vscode.window.setStatusBarMessage('Copied as JSON', STATUS_MS);
};

export function registerLongValues(): vscode.Disposable[] {
  return [
    vscode.commands.registerCommand('jvmDebug.viewValue', (clicked: Clicked) =>
      withDocument('viewValue', clicked, open).catch(showError),
    ),
    vscode.commands.registerCommand('jvmDebug.copyAsJson', (clicked: Clicked) =>
      withDocument('valueAsJson', clicked, copy).catch(showError),
    ),
  ];
}
