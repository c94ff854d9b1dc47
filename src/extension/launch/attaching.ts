import path from 'node:path';
import * as vscode from 'vscode';
import { adviceWithoutAgent, listeningFlag } from '../../target/local/agentOptions';
import { describeState, listJvms, type DebugState, type LocalJvm } from '../../target/local/localJvms';
import { withoutIcons } from '../../util/inertText';
import { DEBUG_TYPE } from '../contributions/contribution';
import { offer } from '../showError';

export const STATE_ICONS: Record<DebugState, string> = {
  listening: 'plug',
  dormant: 'plug',
  waiting: 'watch',
  busy: 'debug',
  'no agent': 'eye',
  foreign: 'lock',
};
const LISTENING_LINE = /Listening for transport dt_socket at address: (?:\S*:)?(\d+)/;

interface PortLink extends vscode.TerminalLink {
  readonly port: number;
}

/** A jar by its file name. */
export function nameOf({ main, pid }: LocalJvm): string {
  return /\.[jw]ar$/.test(main) ? path.basename(main) : main || `JVM ${pid}`;
}

export function labelOf(jvm: LocalJvm): string {
  return `${nameOf(jvm)} (${jvm.pid})`;
}

export async function pickJvm(title = 'Attach to JVM'): Promise<LocalJvm | undefined> {
  const jvms = await listJvms();
  if (jvms.length === 0) return void offerFlag(`No JVM is running on this machine. Start one with: ${listeningFlag()}`);
  const items = jvms.map((jvm) => ({
    jvm,
    label: `$(${STATE_ICONS[jvm.state]}) ${withoutIcons(nameOf(jvm))}`,
    description: jvm.kind,
    detail: withoutIcons(`pid ${jvm.pid} · Java ${jvm.version ?? '?'} · ${describeState(jvm)}`),
  }));
  return (await vscode.window.showQuickPick(items, { title, matchOnDescription: true, matchOnDetail: true }))?.jvm;
}

export function attachTo(jvm: LocalJvm): Thenable<boolean> {
  if (jvm.state === 'no agent') offerFlag(`This is a read-only snapshot. ${adviceWithoutAgent(jvm)}`);
  return attach(labelOf(jvm), { processId: jvm.pid });
}

function offerFlag(message: string): void {
  offer('Warning', message, 'Copy Flag', () => vscode.env.clipboard.writeText(listeningFlag()));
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
  return [
    // VS Code takes undefined from a variable's command as a cancel.
    vscode.commands.registerCommand('jvmDebug.pickJvm', async () => (await pickJvm())?.pid.toString()),
    vscode.commands.registerCommand('jvmDebug.attach', async () => {
      const jvm = await pickJvm();
      return jvm && attachTo(jvm);
    }),
    vscode.window.registerTerminalLinkProvider(links),
  ];
}
