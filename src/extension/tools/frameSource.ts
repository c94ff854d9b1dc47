import path from 'node:path';
import * as vscode from 'vscode';
import { libraryAddressOf, sourceOfFrame, type PrintedFrame } from '../../diagnostics/frameText';
import { installedJdkSource } from '../../diagnostics/installedJdkSource';
import { isJdkClass, withoutPackage } from '../../java/descriptors';
import { escapeUnprintable } from '../../java/literals';
import { declarationLine } from '../../java/source/sourceHeader';
import { uriOf } from '../../sources/library/address';
import { keepText } from '../../sources/library/keptTexts';
import { SourceFinder } from '../../sources/sourceFinder';
import { UserError } from '../../util/errors';
import { expecting } from '../../util/failures';
import { activeSession, liveSessions, request } from '../sessions';
import { settingsFor } from '../settings';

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
  return declarationLine(document.getText(), own ?? '') ?? 1;
}

async function workspaceSourceOf(frame: PrintedFrame): Promise<vscode.Uri | undefined> {
  const file = await sourceOfFrame(new SourceFinder(sourceFolders()), frame);
  return file === undefined ? undefined : vscode.Uri.file(file);
}

/** A session can show any class that its JVM has. Without one, an installed JDK still has the sources of its own. */
async function librarySourceOf(frame: PrintedFrame): Promise<vscode.Uri | undefined> {
  const address = libraryAddressOf(frame);
  const uri = uriOf(address);
  const session = activeSession();
  if (!uri) return undefined;
  if (session && (await request(session, 'source', { source: { path: uri } }).catch(expecting(UserError))))
    return vscode.Uri.parse(uri);
  const { javaHome } = settingsFor(undefined, ['javaHome']) as { javaHome?: string };
  const text = await installedJdkSource(address, frame.release, { javaHome, cwd: '.' });
  return text === undefined ? undefined : keepText(uri, text).then(() => vscode.Uri.parse(uri));
}

export async function showFrameSource(frame: PrintedFrame): Promise<void> {
  const uri = (await workspaceSourceOf(frame)) ?? (await librarySourceOf(frame));
  const advice = isJdkClass(frame.className) ? 'Install the src.zip of its JDK' : 'Add its folder to the workspace';
  if (!uri)
    throw new UserError(
      `No source was found for ${escapeUnprintable(frame.className)}. ${advice}, or follow the link while you debug its JVM.`,
    );
  const document = await vscode.workspace.openTextDocument(uri);
  const line = Math.min(frame.line || declarationOf(frame, document), document.lineCount) - 1;
  const start = new vscode.Position(line, document.lineAt(line).firstNonWhitespaceCharacterIndex);
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(start, start) });
}
