import * as vscode from 'vscode';
import { escapeUnprintable } from '../../java/literals';

const SCHEME = 'jvm-debug-report';
const texts = new Map<string, string>();
let count = 0;

/** Opens a read-only document, which can be closed with no question and kept with Save As. */
export async function showReport(title: string, extension: string, text: string): Promise<void> {
  const time = new Date().toTimeString().slice(0, 8).replaceAll(':', '.');
  const name = `${title.replace(/[\\/]/g, ' ')} ${time}.${extension}`;
  const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${name}`, query: `${++count}` });
  texts.set(uri.query, text.replaceAll('\r\n', '\n').replace(/[^\t\n]+/g, escapeUnprintable));
  await vscode.window.showTextDocument(uri, { preview: false });
}

export function registerReportDocuments(): vscode.Disposable[] {
  return [
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ query }) => texts.get(query) ?? 'This report was not kept. Run its command again.',
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && texts.delete(uri.query)),
  ];
}
