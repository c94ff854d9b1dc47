// Which local process each debugging session holds, and what happens when one crashes.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { BodyOf } from '../../dap/protocol/customRequests';
import type { LocalJvm } from '../../target/local/localJvms';
import { withoutLinks } from '../../util/inertText';
import { LANGUAGES } from '../contributions/toolbox';
import { onEvent } from '../sessions';
import { showError } from '../showError';

const OWN_HOST = /^(localhost|127\.0\.0\.1|\[?::1\]?)$/;
/** By session id. */
const launched = new Map<string, number | undefined>();

export function isSessionOf({ id, configuration }: vscode.DebugSession, jvm: LocalJvm): boolean {
  const { processId, port, hostName = 'localhost', listen } = configuration as Partial<Record<string, string>>;
  const pid = launched.get(id) ?? processId;
  return pid ? Number(pid) === jvm.pid : !listen && OWN_HOST.test(hostName) && Number(port) === jvm.port;
}

async function offerLog({ summary, logFile }: BodyOf<'crashed'>): Promise<void> {
  if (!(await vscode.window.showErrorMessage(withoutLinks(summary), 'Open Crash Log'))) return;
  const { document } = await vscode.window.showTextDocument(vscode.Uri.file(logFile));
  // -XX:ErrorFile may have given it any name.
  await vscode.languages.setTextDocumentLanguage(document, LANGUAGES.crashLog);
}

export function registerSessionProcesses(): vscode.Disposable[] {
  return [
    onEvent((event, body, { id }) => {
      if (event === 'process') launched.set(id, (body as Dap.ProcessEvent['body']).systemProcessId);
      else if (event === 'crashed') offerLog(body as BodyOf<'crashed'>).catch(showError);
    }),
    vscode.debug.onDidTerminateDebugSession(({ id }) => launched.delete(id)),
  ];
}
