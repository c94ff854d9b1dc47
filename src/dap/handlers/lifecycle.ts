import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { CAPABILITIES } from '../protocol/capabilities';
import type { Call, Handlers } from './handler';

async function begin(request: 'launch' | 'attach', args: object, call: Call): Promise<void> {
  await call.session.begin(request, args, call);
  call.wire.event('initialized');
}

export const lifecycleHandlers = {
  initialize(args: Dap.InitializeRequestArguments, { dialect }) {
    dialect.traits = args;
    return CAPABILITIES;
  },
  launch: (args: Dap.LaunchRequestArguments, call) => begin('launch', args, call),
  attach: (args: Dap.AttachRequestArguments, call) => begin('attach', args, call),
  configurationDone: (_: object, call) => call.session.configured(call),
  restart: (args: Dap.RestartArguments, call) => call.session.restart(args.arguments, call),
  terminate: (_: Dap.TerminateArguments, { session }) => session.terminate(),
  disconnect: (args: Dap.DisconnectArguments, { session }) => session.disconnect(args.terminateDebuggee),
} satisfies Handlers;
