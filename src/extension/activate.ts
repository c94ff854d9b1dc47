import * as vscode from 'vscode';
import { registerAttaching } from './attaching';
import { registerConfigurations } from './configurations';
import { registerHotCodeReplace } from './hotCodeReplace';
import { registerInlineValues } from './inlineValues';
import { DEBUG_TYPE } from './contributions/contribution';
import { registerMemory } from './memory';
import { registerProblems } from './problems';
import { registerRunLenses } from './runLenses';
import { registerSessions } from './sessions';
import { registerSettings } from './settings';
import { registerSources } from './sources';
import { registerThreadCommands } from './threadCommands';
import { registerToolbox } from './toolbox';
import { registerWalkthrough } from './walkthrough';

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      // In the extension host, so that F5 does not pay for starting Node.
      createDebugAdapterDescriptor: async () =>
        new vscode.DebugAdapterInlineImplementation(new (await import('./inlineAdapter')).InlineAdapter()),
    }),
    ...registerConfigurations(),
    ...registerAttaching(),
    ...registerSessions(),
    ...registerSettings(),
    ...registerRunLenses(),
    ...registerProblems(),
    ...registerThreadCommands(),
    ...registerHotCodeReplace(),
    ...registerInlineValues(),
    ...registerSources(),
    ...registerMemory(),
    ...registerToolbox(),
    ...registerWalkthrough(context),
  );
}
