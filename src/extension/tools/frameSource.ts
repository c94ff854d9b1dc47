import path from 'node:path';
import * as vscode from 'vscode';
import { sourceOfFrame, type PrintedFrame } from '../../diagnostics/frameText';
import { withoutPackage } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { codeOnly } from '../../java/sourceHeader';
import { SourceFinder } from '../../sources/sourceFinder';
import { UserError } from '../../util/errors';
import { liveSessions } from '../settings';

/** The workspace's folders, and those that the sessions look in. */
function sourceFolders(): string[] {
  const ofSessions = liveSessions().flatMap(({ configuration }) => {
    const { cwd, sourcePaths = [] } = configuration as { cwd?: string; sourcePaths?: string[] };
    return cwd ? [cwd, ...sourcePaths.map((folder) => path.resolve(cwd, folder))] : [];
  });
  return [...new Set([...ofSessions, ...(vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath)])];
}

/** A crash log gives no lines, so the first declaration of the method's name stands in. */
function declarationOf({ className, method }: PrintedFrame, document: vscode.TextDocument): number {
  const own =
    method === '<init>' ? withoutPackage(className).split('$').at(-1) : /^(?:lambda\$)?(\w+)/.exec(method)?.[1];
  const name = own?.replace(/\W/g, '') ?? '';
  const declaration = new RegExp(`(?<=[\\w>\\]] +)(?<!\\b(?:return|new|else|throw|yield|assert) +|-> +)${name} *\\(`);
  return document.positionAt(Math.max(0, codeOnly(document.getText()).search(declaration))).line;
}

export async function showFrameSource(frame: PrintedFrame): Promise<void> {
  const sources = new SourceFinder(sourceFolders());
  const found = await sourceOfFrame(sources, frame).finally(() => sources.close());
  if (!found)
    throw new UserError(
      `No source was found for ${escapeUnprintable(frame.className)}. Add its folder to the workspace, or to "sourcePaths".`,
    );
  const document = await vscode.workspace.openTextDocument(vscode.Uri.file(found));
  const line = Math.min(frame.line ? frame.line - 1 : declarationOf(frame, document), document.lineCount - 1);
  const start = new vscode.Position(line, document.lineAt(line).firstNonWhitespaceCharacterIndex);
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(start, start) });
}
