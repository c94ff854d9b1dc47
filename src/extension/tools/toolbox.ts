import * as vscode from 'vscode';
import { showError } from '../showError';
import { registerFrameLinks } from './frameLinks';
import { registerJvmsView } from './jvmsView';
import { registerReportDocuments } from './reportDocuments';
import { registerSessionProcesses } from './sessionProcesses';

const TOOLS = [
  'threadDump',
  'heapFigures',
  'vmFlags',
  'systemProperties',
  'heapDump',
  'startRecording',
  'stopRecording',
] as const;

export function registerToolbox(): vscode.Disposable[] {
  return [
    ...TOOLS.map((name) =>
      vscode.commands.registerCommand(`jvmDebug.${name}`, async (...args: unknown[]) => {
        const { tools } = await import('./tools');
        await tools[name](args).catch(showError);
      }),
    ),
    ...registerJvmsView(),
    ...registerReportDocuments(),
    ...registerFrameLinks(),
    ...registerSessionProcesses(),
  ];
}
