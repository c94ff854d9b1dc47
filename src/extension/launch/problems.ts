import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { BodyOf } from '../../dap/protocol/customRequests';
import { DEBUG_TYPE } from '../contributions/contribution';

const COMPILING_REQUESTS = ['launch', 'restart', 'redefineClasses'];
/** The button for a launch that did not compile. The editor's own would be "Open launch.json", which cannot help. */
const SHOW_PROBLEMS = { url: 'command:workbench.panel.markers.view.focus', urlLabel: 'Show Problems' };

/** Shows compile errors in the Problems view. A tracker sees them even when the session fails to start. */
export function registerProblems(): vscode.Disposable[] {
  const problems = vscode.languages.createDiagnosticCollection('javac');
  const show = ({ errors }: BodyOf<'compileErrors'>): void =>
    problems.set(
      errors.map(({ file, line, column, message }) => {
        const diagnostic = new vscode.Diagnostic(new vscode.Range(line - 1, column - 1, line - 1, column - 1), message);
        diagnostic.source = file.endsWith('.java') ? 'javac' : file.endsWith('.kt') ? 'kotlinc' : 'build';
        return [vscode.Uri.file(file), [diagnostic]] as [vscode.Uri, vscode.Diagnostic[]];
      }),
    );
  const createDebugAdapterTracker = (): vscode.DebugAdapterTracker => {
    let hasErrors = false;
    return {
      onWillReceiveMessage: ({ type, command }: Dap.Request) =>
        type === 'request' && COMPILING_REQUESTS.includes(command) && problems.clear(),
      onDidSendMessage(message: Partial<Dap.Event & Dap.Response>) {
        if (message.event === 'compileErrors') {
          hasErrors = true;
          show(message.body as BodyOf<'compileErrors'>);
        } else if (hasErrors && message.command === 'launch' && !message.success) {
          const { error } = (message as Dap.ErrorResponse).body;
          // A button makes the editor show a dialog, wanted or not.
          if (error?.showUser) Object.assign(error, SHOW_PROBLEMS);
        }
      },
    };
  };
  return [
    problems,
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, { createDebugAdapterTracker }),
    // Nothing checks the file again until the next compilation, so its marks would soon be wrong.
    vscode.workspace.onDidChangeTextDocument(
      ({ document, contentChanges }) => contentChanges.length > 0 && problems.delete(document.uri),
    ),
  ];
}
