import * as vscode from 'vscode';
import { registerAgents, watcherFor } from './agents/agents';
import { registerAttaching } from './launch/attaching';
import { registerConfigurations } from './launch/configurations';
import { registerDebugTerminal } from './debugTerminal/debugTerminal';
import { registerHistory } from './history/history';
import { registerHotCodeReplace } from './hotCodeReplace';
import { registerFailureLog } from './showError';
import { registerInlineValues } from './views/inlineValues';
import { DEBUG_TYPE } from './contributions/contribution';
import { registerLongValues } from './views/longValues';
import { registerMemory } from './views/memory';
import { registerBuildOutput } from './launch/buildOutput';
import { registerPrograms } from './launch/programs';
import { registerStopNotices } from './stopNotices';
import { registerProblems } from './launch/problems';
import { registerRunLenses } from './launch/runLenses';
import { registerSessions } from './sessions';
import { registerSettings } from './settings';
import { registerSources } from './sources';
import { registerTesting } from './testing/testing';
import { registerThreadCommands } from './threadCommands';
import { registerToolbox } from './tools/toolbox';
import { registerWalkthrough } from './walkthrough';

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    registerFailureLog(),
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      // In the extension host, so that F5 does not pay for starting Node.
      createDebugAdapterDescriptor: async (session) => {
        const { InlineAdapter } = await import('./adapter/inlineAdapter');
        return new vscode.DebugAdapterInlineImplementation(new InlineAdapter(await watcherFor(session)));
      },
    }),
    ...registerConfigurations(),
    ...registerPrograms(context),
    ...registerBuildOutput(),
    ...registerAttaching(),
    ...registerDebugTerminal(context),
    ...registerSessions(),
    ...registerStopNotices(),
    ...registerSettings(),
    ...registerRunLenses(),
    ...registerProblems(),
    ...registerTesting(),
    ...registerThreadCommands(),
    ...registerHistory(),
    ...registerHotCodeReplace(),
    ...registerInlineValues(),
    ...registerLongValues(),
    ...registerSources(),
    ...registerMemory(),
    ...registerToolbox(context),
    ...registerWalkthrough(context),
    ...registerAgents(context),
  );
}
