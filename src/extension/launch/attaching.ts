import * as vscode from 'vscode';
import { ATTACH } from '../../config/attributes';
import type { BodyOf } from '../../dap/protocol/customRequests';
import { listeningFlag } from '../../target/local/agentOptions';
import { describeState, inspectJvm, listJvms, type LocalJvm } from '../../target/local/localJvms';
import { quickHash } from '../../util/hashes';
import { withoutIcons } from '../../util/inertText';
import { DEBUG_TYPE } from '../contributions/contribution';
import { bringToFront, onEvent } from '../sessions';
import { offer } from '../showError';
import { debuggingSessions, pidOf, sessionHolding } from '../tools/sessionProcesses';
import { ageOf, argumentsOf, folderOf, labelOf, nameOf, STATE_ICONS } from './jvmLabels';

const LISTENING_LINE = /Listening for transport dt_socket at address: (?:\S*:)?(\d+)/;
const OWN_HOST = /^(localhost|127\.0\.0\.1|\[?::1\]?)$/;
const STATUS_MS = 5000;
const STAMP = '__stamp';

interface PortLink extends vscode.TerminalLink {
  readonly port: number;
}

export async function pickJvm(title = 'Attach to JVM'): Promise<LocalJvm | undefined> {
  const jvms = await listJvms();
  if (jvms.length === 0) return void offerFlag(`No JVM is running on this machine. Start one with: ${listeningFlag()}`);
  const joined = (...parts: (string | undefined)[]): string => withoutIcons(parts.filter(Boolean).join(' · '));
  const items = jvms.map((jvm) => ({
    jvm,
    label: `$(${STATE_ICONS[jvm.state]}) ${withoutIcons(nameOf(jvm))}`,
    description: joined(jvm.kind, argumentsOf(jvm)),
    detail: joined(`pid ${jvm.pid}`, `Java ${jvm.version ?? '?'}`, describeState(jvm), ageOf(jvm), folderOf(jvm)),
  }));
  const placeHolder = 'Type a class, an argument, a folder or a pid';
  const options = { title, placeHolder, matchOnDescription: true, matchOnDetail: true };
  return (await vscode.window.showQuickPick(items, options))?.jvm;
}

/** Without a JVM, the user picks one. */
export async function attachTo(given?: LocalJvm): Promise<boolean> {
  const jvm = given ?? (await pickJvm());
  if (!jvm || !(await attach(labelOf(jvm), { processId: jvm.pid }))) return false;
  // The editor stays with a session that it already has.
  const session = sessionHolding(jvm.pid);
  if (session && debuggingSessions().length > 1) await bringToFront(session);
  return true;
}

/** The same for two configurations that dial the same agent. */
function wayOf({
  request,
  tunnel,
  listen,
  port,
  hostName = 'localhost',
  coreFile,
  cwd,
}: vscode.DebugConfiguration): string | undefined {
  if (request !== 'attach' || listen) return undefined;
  if (tunnel || coreFile) return JSON.stringify([tunnel, coreFile, cwd]);
  return port ? `${OWN_HOST.test(hostName as string) ? '' : hostName}:${port}` : undefined;
}

export async function sessionReaching(
  configuration: vscode.DebugConfiguration,
): Promise<vscode.DebugSession | undefined> {
  if (configuration.processId) return sessionHolding(Number(configuration.processId));
  const way = wayOf(configuration);
  for (const session of way ? debuggingSessions() : []) {
    const pid = pidOf(session);
    const port = pid && (await inspectJvm(pid))?.port;
    if (wayOf(session.configuration) === way || `:${port}` === way) return session;
  }
  return undefined;
}

/** To go into a resolved configuration, whose folder and settings no longer tell what its user wrote. */
export function stampOf(given: vscode.DebugConfiguration): object {
  return { [STAMP]: quickHash(JSON.stringify(Object.keys(ATTACH).map((name): unknown => given[name]))) };
}

/** A restart resolves its configuration again if launch.json has changed, and must get the new one. */
function isEdited({ configuration: old }: vscode.DebugSession, now: vscode.DebugConfiguration): boolean {
  return old.name === now.name && old[STAMP] !== now[STAMP];
}

/** Brings the session to the front that already has the configuration's JVM. False if there is none. */
export async function showIfAttached(configuration: vscode.DebugConfiguration): Promise<boolean> {
  const session = await sessionReaching(configuration);
  if (!session || isEdited(session, configuration)) return false;
  await bringToFront(session);
  vscode.window.setStatusBarMessage(withoutIcons(`Already attached, in the session "${session.name}"`), STATUS_MS);
  return true;
}

function offerFlag(message: string): void {
  offer('Warning', message, { 'Copy Flag': () => vscode.env.clipboard.writeText(listeningFlag()) });
}

function attach(name: string, attributes: object): Thenable<boolean> {
  const uri = vscode.window.activeTextEditor?.document.uri;
  const folder = (uri && vscode.workspace.getWorkspaceFolder(uri)) ?? vscode.workspace.workspaceFolders?.[0];
  return vscode.debug.startDebugging(folder, { type: DEBUG_TYPE, request: 'attach', name, ...attributes });
}

const links: vscode.TerminalLinkProvider<PortLink> = {
  provideTerminalLinks({ line }) {
    const match = LISTENING_LINE.exec(line);
    return match
      ? [{ startIndex: match.index, length: match[0].length, tooltip: 'Attach JVM Debug', port: Number(match[1]) }]
      : [];
  },
  handleTerminalLink: async ({ port }) => void (await attach(`Port ${port}`, { port })),
};

export function registerAttaching(): vscode.Disposable[] {
  const announced = new WeakSet<vscode.DebugSession>();
  return [
    // VS Code takes undefined from a variable's command as a cancel.
    vscode.commands.registerCommand('jvmDebug.pickJvm', async () => (await pickJvm())?.pid.toString()),
    vscode.commands.registerCommand('jvmDebug.attach', () => attachTo()),
    onEvent((event, body, session) => {
      if (event !== 'snapshot' || announced.has(session) || !session.configuration.processId) return;
      announced.add(session);
      offerFlag((body as BodyOf<'snapshot'>).message);
    }),
    vscode.window.registerTerminalLinkProvider(links),
  ];
}
