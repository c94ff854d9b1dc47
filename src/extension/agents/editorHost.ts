// Where the tools' sessions come from in the editor.
import { randomUUID } from 'node:crypto';
import { homedir } from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { oneLine } from '../../mcp/answers/room';
import { sessionNameOf, type Host, type Opening } from '../../mcp/host';
import { awaitedLater, Deferred } from '../../util/async';
import { UserError } from '../../util/errors';
import { withoutLinks } from '../../util/inertText';
import { DEBUG_TYPE } from '../contributions/contribution';
import { sessionReaching } from '../launch/attaching';
import { verbatim } from '../launch/verbatim';
import { bringToFront } from '../sessions';
import { awaitedSessions, editorSessions, TOOL_MARK, type EditorSession } from './editorSession';

type Config = Record<string, unknown>;

const LONGEST_NAME = 60;

function folderFor({ projectRoot, mainClass, cwd }: Config): vscode.WorkspaceFolder | undefined {
  const places = [projectRoot, path.isAbsolute(String(mainClass)) && mainClass, cwd];
  return places
    .filter((place) => typeof place === 'string')
    .map((place) => vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path.resolve(cwd as string, place))))
    .find(Boolean);
}

/** A file that has no name yet is left alone, since saving it would open a dialog. */
async function saveEdits(): Promise<void> {
  if (vscode.workspace.getConfiguration('debug').get('saveBeforeStart') !== 'none') await vscode.workspace.saveAll();
}

async function whyNoSession(configuration: vscode.DebugConfiguration): Promise<UserError> {
  const holder = configuration.request === 'attach' && (await sessionReaching(configuration));
  return new UserError(
    holder
      ? `The editor debugs that JVM already, in "${holder.name}". The other tools now work on that session.`
      : 'The editor has not started a session. The user may have cancelled it.',
  );
}

async function open(request: 'launch' | 'attach', config: Config): Promise<Opening> {
  const mark = randomUUID();
  const name = `Agent: ${withoutLinks(oneLine(sessionNameOf(config), LONGEST_NAME))}`;
  const configuration = { ...config, type: DEBUG_TYPE, request, name, [TOOL_MARK]: mark };
  const suppressSaveBeforeStart = vscode.window.activeTextEditor?.document.isUntitled;
  if (suppressSaveBeforeStart) await saveEdits();
  const announced = new Deferred<EditorSession>();
  awaitedSessions.set(mark, announced.resolve);
  const options = { suppressSaveBeforeStart } as vscode.DebugSessionOptions;
  const starting = Promise.resolve(vscode.debug.startDebugging(folderFor(config), verbatim(configuration), options));
  const watched = await Promise.race([announced.promise, starting.then(() => undefined)]).finally(() =>
    awaitedSessions.delete(mark),
  );
  if (!watched) throw await whyNoSession(configuration);
  const begun = Promise.all([watched.configured.promise, starting]).then(async () => {
    // The editor stays with a session that it already has.
    if (editorSessions.has(watched) && vscode.debug.activeDebugSession !== watched.shown)
      await bringToFront(watched.shown);
  });
  return { watched, begun: awaitedLater(begun), proceed: () => watched.proceed() };
}

export const editorHost: Host = {
  isReadOnly: false,
  get folder() {
    const file = vscode.window.activeTextEditor?.document.uri;
    const [first] = vscode.workspace.workspaceFolders ?? [];
    return first?.uri.fsPath ?? (file?.scheme === 'file' ? path.dirname(file.fsPath) : homedir());
  },
  open,
  saveEdits,
  others() {
    const rank = ({ shown }: EditorSession): number => Number(shown === vscode.debug.activeDebugSession);
    return [...editorSessions].sort((a, b) => rank(a) - rank(b));
  },
};
