import * as vscode from 'vscode';
import { escapeLines } from '../../java/literals';

const SCHEME = 'jvm-debug-report';
const texts = new Map<string, string>();
let count = 0;

/** Opens a read-only document, which can be closed with no question and kept with Save As. */
export async function showReadOnly(fileName: string, text: string): Promise<void> {
  const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${fileName.replace(/[\\/]/g, ' ')}`, query: `${++count}` });
  texts.set(uri.query, text);
  await vscode.window.showTextDocument(uri, { preview: false });
}

export function showReport(title: string, extension: string, text: string): Promise<void> {
  const time = new Date().toTimeString().slice(0, 8).replaceAll(':', '.');
  return showReadOnly(`${title} ${time}.${extension}`, escapeLines(text));
}

export function registerReportDocuments(): vscode.Disposable[] {
  return [
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ query }) => texts.get(query) ?? 'This text was not kept. Run its command again.',
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && texts.delete(uri.query)),
  ];
}
