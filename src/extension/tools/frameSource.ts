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

/** The jars that the profiles of this window have named. */
const profiledJars = new Set<string>();

/** Its frames lead into `classPath` from then on. */
export async function openProfile(file: string, classPath: readonly string[]): Promise<void> {
  for (const entry of classPath) profiledJars.add(entry);
  await vscode.commands.executeCommand('vscode.open', vscode.Uri.file(file), { preview: false });
}

/** The workspace's folders, and those that the sessions look in. */
export function sourceFolders(): string[] {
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

/** A session can show any class that its JVM has. Without one, there are an installed JDK and the jars of profiles. */
async function findLibraryText(frame: PrintedFrame): Promise<string | undefined> {
  const address = libraryAddressOf(frame);
  const [uri, session] = [uriOf(address), activeSession()];
  if (!uri) return undefined;
  const answer =
    session &&
    (await request<{ content: string }>(session, 'source', { source: { path: uri } }).catch(expecting(UserError)));
  if (answer) return answer.content;
  const { javaHome } = settingsFor(undefined, ['javaHome']) as { javaHome?: string };
  const ofJdk = await installedJdkSource(address, frame.release, { javaHome, cwd: '.' });
  if (ofJdk !== undefined || profiledJars.size === 0) return ofJdk;
  const { LocalLibraries } = await import('../../sources/library/localLibraries');
  const libraries = new LocalLibraries({
    // A recording may be anyone's.
    isOwn: false,
    folders: sourceFolders(),
    jdkHome: () => Promise.resolve(undefined),
    classPath: () => Promise.resolve([...profiledJars]),
  });
  const options = { location: vscode.ProgressLocation.Window, title: 'Looking for the source' };
  return vscode.window.withProgress(options, () =>
    libraries.textOf(address, new AbortController().signal).catch(expecting(UserError)),
  );
}

function noSource({ className }: PrintedFrame): UserError {
  const advice = isJdkClass(className) ? 'Install the src.zip of its JDK' : 'Add its folder to the workspace';
  return new UserError(
    `No source was found for ${escapeUnprintable(className)}. ${advice}, or follow the link while you debug its JVM.`,
  );
}

/** Where there is none, a comment says so. */
export async function libraryTextOf(frame: PrintedFrame): Promise<string> {
  return (await findLibraryText(frame)) ?? `// ${noSource(frame).message}\n`;
}

async function librarySourceOf(frame: PrintedFrame): Promise<vscode.Uri> {
  const [uri, text] = [uriOf(libraryAddressOf(frame)), await findLibraryText(frame)];
  if (!uri || text === undefined) throw noSource(frame);
  await keepText(uri, text);
  return vscode.Uri.parse(uri);
}

export async function showFrameSource(frame: PrintedFrame): Promise<void> {
  const uri = (await workspaceSourceOf(frame)) ?? (await librarySourceOf(frame));
  const document = await vscode.workspace.openTextDocument(uri);
  const line = Math.min(frame.line || declarationOf(frame, document), document.lineCount) - 1;
  const start = new vscode.Position(line, document.lineAt(line).firstNonWhitespaceCharacterIndex);
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(start, start) });
}
