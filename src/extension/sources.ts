// Library sources as documents of a scheme of their own. VS Code's `debug:` documents end with their session, and
// take the dots of their breakpoints with them.
import * as vscode from 'vscode';
import { LIBRARY_SCHEME } from '../sources/library/address';
import { keptText } from '../sources/library/keptTexts';
import { messageOf } from '../util/errors';
import { activeSession, onEvent, request } from './sessions';

async function provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
  const path = uri.toString(true);
  let why = 'Start debugging to see this source.';
  try {
    const answer = (await activeSession()?.customRequest('source', { source: { path } })) as
      { content: string } | undefined;
    if (answer) return answer.content;
  } catch (error) {
    why = messageOf(error).replace(/^cancelled$/, 'This was cancelled. Close it, and open it again to see the source.');
  }
  return (await keptText(path)) ?? `// ${why}\n`;
}

async function download(uri = vscode.window.activeTextEditor?.document.uri): Promise<void> {
  const source = uri?.scheme === LIBRARY_SCHEME ? { path: uri.toString(true) } : undefined;
  const session = activeSession();
  if (!session) return;
  const { downloaded, unavailable } = await request(session, 'downloadSources', { source });
  if (unavailable.length > 0)
    void vscode.window.showWarningMessage(`No sources are published for ${unavailable.join(', ')}.`);
  else if (downloaded.length === 0) void vscode.window.showInformationMessage('No sources are missing.');
  else
    vscode.window.setStatusBarMessage(
      `Downloaded the sources of ${downloaded.length > 1 ? `${downloaded.length} libraries` : downloaded[0]}`,
      5000,
    );
}

export function registerSources(): vscode.Disposable[] {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  const stopped = new WeakSet<vscode.DebugSession>();
  const reload = (): void => {
    for (const { uri } of vscode.workspace.textDocuments) if (uri.scheme === LIBRARY_SCHEME) changed.fire(uri);
  };
  return [
    changed,
    vscode.workspace.registerTextDocumentContentProvider(LIBRARY_SCHEME, {
      provideTextDocumentContent,
      onDidChange: changed.event,
    }),
    vscode.commands.registerCommand('jvmDebug.downloadSources', (uri?: vscode.Uri) => download(uri).finally(reload)),
    // An open document may be from another version of its library. The first stop is when the JVM can say.
    onEvent((event, _, session) => event === 'stopped' && !stopped.has(session) && (stopped.add(session), reload())),
  ];
}
