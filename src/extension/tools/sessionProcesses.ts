// Which local process each debugging session holds, and what happens when one crashes.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { BodyOf } from '../../dap/protocol/customRequests';
import type { LocalJvm } from '../../target/local/localJvms';
import { LANGUAGES } from '../contributions/toolbox';
import { onEvent } from '../sessions';
import { offer } from '../showError';

const OWN_HOST = /^(localhost|127\.0\.0\.1|\[?::1\]?)$/;
/** By session id. */
const launched = new Map<string, number | undefined>();

export function isSessionOf({ id, configuration }: vscode.DebugSession, jvm: LocalJvm): boolean {
  const { processId, port, hostName = 'localhost', listen } = configuration as Partial<Record<string, string>>;
  const pid = launched.get(id) ?? processId;
  return pid ? Number(pid) === jvm.pid : !listen && OWN_HOST.test(hostName) && Number(port) === jvm.port;
}

async function openLog(logFile: string): Promise<void> {
  const { document } = await vscode.window.showTextDocument(vscode.Uri.file(logFile));
  // -XX:ErrorFile may have given it any name.
  await vscode.languages.setTextDocumentLanguage(document, LANGUAGES.crashLog);
}

export function registerSessionProcesses(): vscode.Disposable[] {
  return [
    onEvent((event, body, { id }) => {
      if (event === 'process') launched.set(id, (body as Dap.ProcessEvent['body']).systemProcessId);
      if (event !== 'crashed') return;
      const { summary, logFile } = body as BodyOf<'crashed'>;
      offer('Error', summary, 'Open Crash Log', () => openLog(logFile));
    }),
    vscode.debug.onDidTerminateDebugSession(({ id }) => launched.delete(id)),
  ];
}
