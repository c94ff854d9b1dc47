import * as vscode from 'vscode';
import { framesIn, type PrintedFrame } from '../../diagnostics/frameText';
import { LANGUAGES } from '../contributions/toolbox';
import { showError } from '../showError';

const OPEN_FRAME = 'jvmDebug.openFrame';
const TOOLTIP = 'Open source';
/** `Log` is the language of the Output view. */
const LINKED_LANGUAGES = [LANGUAGES.stacks, LANGUAGES.crashLog, 'plaintext', 'log', 'Log'];
const MAX_LINKS = 50_000;

interface FrameLink extends vscode.TerminalLink {
  readonly frame: PrintedFrame;
}

/** Sources are looked for only when a link is followed, since most never are. */
async function openFrame(frame: PrintedFrame): Promise<void> {
  await (await import('./frameSource')).showFrameSource(frame).catch(showError);
}

function provideDocumentLinks(document: vscode.TextDocument): vscode.DocumentLink[] {
  const links: vscode.DocumentLink[] = [];
  for (let row = 0; row < document.lineCount && links.length < MAX_LINKS; row++) {
    for (const { start, end, ...frame } of framesIn(document.lineAt(row).text)) {
      // The editor decodes the query once more.
      const query = encodeURIComponent(JSON.stringify([frame]));
      const target = vscode.Uri.from({ scheme: 'command', path: OPEN_FRAME, query });
      links.push({ range: new vscode.Range(row, start, row, end), target, tooltip: TOOLTIP });
    }
  }
  return links;
}

export function registerFrameLinks(): vscode.Disposable[] {
  return [
    vscode.commands.registerCommand(OPEN_FRAME, openFrame),
    vscode.languages.registerDocumentLinkProvider(LINKED_LANGUAGES, { provideDocumentLinks }),
    vscode.window.registerTerminalLinkProvider({
      provideTerminalLinks: ({ line }): FrameLink[] =>
        framesIn(line).map((frame) => ({
          frame,
          startIndex: frame.start,
          length: frame.end - frame.start,
          tooltip: TOOLTIP,
        })),
      handleTerminalLink: ({ frame }: FrameLink) => openFrame(frame),
    }),
  ];
}
