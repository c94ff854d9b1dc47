import * as vscode from 'vscode';
import { TOOL_COMMANDS } from '../contributions/toolbox';
import { showError } from '../showError';
import { registerFrameLinks } from './frameLinks';
import { registerJvmsView } from './jvmsView';
import { registerProfileFiles } from './profileFiles';
import { registerRecordingStatus } from './recordingStatus';
import { registerReportDocuments } from './reportDocuments';
import { registerSessionProcesses } from './sessionProcesses';

export function registerToolbox(context: vscode.ExtensionContext): vscode.Disposable[] {
  return [
    ...(Object.keys(TOOL_COMMANDS) as (keyof typeof TOOL_COMMANDS)[]).map((name) =>
      vscode.commands.registerCommand(`jvmDebug.${name}`, async (...args: unknown[]) => {
        const { tools } = await import('./tools');
        await tools[name](args).catch(showError);
      }),
    ),
    ...registerJvmsView(),
    ...registerReportDocuments(),
    ...registerFrameLinks(),
    ...registerSessionProcesses(),
    ...registerRecordingStatus(context),
    ...registerProfileFiles(),
  ];
}
