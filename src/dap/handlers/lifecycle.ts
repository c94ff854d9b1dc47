import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { isObject } from '../../config/option';
import { NoAgent } from '../../target/dialer';
import { Cancelled, UserError } from '../../util/errors';
import { AttachRun } from '../attachRun';
import { CAPABILITIES, withdrawnBy } from '../capabilities';
import type { CustomRequests } from '../customRequests';
import type { Handlers, RequestContext } from '../handler';
import { LaunchRun } from '../launchRun';
import type { Run } from '../run';

function runFor(request: Run['request'], given: object, { adapter }: RequestContext): Run {
  const run = request === 'launch' ? new LaunchRun(adapter, given) : new AttachRun(adapter, given);
  adapter.updateSettings((given as { settings?: unknown }).settings);
  return run;
}

/** Takes the place of an attach that found no agent to speak to. */
async function startReadOnly(attach: Run, context: RequestContext): Promise<void> {
  const { SnapshotRun } = await import('../snapshot/snapshotRun');
  if (attach.isEnding) throw new Cancelled('Cancelled.');
  attach.sources?.close();
  await start(new SnapshotRun(context.adapter, attach.given), context);
}

async function start(run: Run, context: RequestContext, after?: Promise<unknown>): Promise<void> {
  const { adapter } = context;
  adapter.run = run;
  try {
    await run.start(context, after);
  } catch (error) {
    if (error instanceof NoAgent) return startReadOnly(run, context);
    throw error;
  }
  const withdrawn = run.debuggee && withdrawnBy(run.debuggee.vm);
  if (withdrawn) adapter.client.wire.event('capabilities', { capabilities: withdrawn });
  context.afterResponse(() => void run.proceed());
}

async function begin(request: Run['request'], args: object, context: RequestContext): Promise<void> {
  const { adapter } = context;
  if (adapter.run) throw new UserError('This session already has a program. Start a new session for another.');
  await start(runFor(request, args, context), context).catch(async (error: unknown) => {
    const failed = adapter.run;
    adapter.run = undefined;
    if (failed) failed.isReplaced = true;
    await failed?.end(undefined);
    throw error;
  });
  adapter.client.wire.event('initialized');
}

export const lifecycleHandlers = {
  initialize(args: Dap.InitializeRequestArguments, { adapter }) {
    adapter.client.traits = args;
    return CAPABILITIES;
  },

  launch: (args: Dap.LaunchRequestArguments, context) => begin('launch', args, context),
  attach: (args: Dap.AttachRequestArguments, context) => begin('attach', args, context),

  configurationDone(_: object, context) {
    context.adapter.isConfigured = true;
    context.afterResponse(() => void context.adapter.run?.proceed());
  },

  async restart(args: Dap.RestartArguments, context) {
    const { adapter } = context;
    const previous = adapter.run;
    if (!previous) throw new UserError('There is nothing to restart.');
    const run = runFor(previous.request, isObject(args.arguments) ? args.arguments : previous.given, context);
    previous.isReplaced = true;
    const ended = previous.end(undefined).then(() => adapter.forgetVm());
    await start(run, context, ended).catch((error: unknown) => {
      // After the response, which says why.
      const failed = run.isReplaced || run.isEnding ? run : adapter.run;
      setImmediate(() => void failed?.end(undefined));
      throw error;
    });
  },

  terminate: (_: Dap.TerminateArguments, { adapter }) => adapter.run?.terminate(),
  disconnect: (args: Dap.DisconnectArguments, { adapter }) => adapter.disconnect(args.terminateDebuggee),

  updateSettings({ settings }: CustomRequests['updateSettings']['arguments'], context) {
    context.adapter.updateSettings(settings);
    context.afterResponse(() => context.adapter.client.invalidate(['variables']));
  },

  writeInput({ text }: CustomRequests['writeInput']['arguments'], { adapter }) {
    const write = adapter.run?.program?.writeInput;
    if (!write)
      throw new UserError('Only a program launched in the internalConsole takes its input from the debugger.');
    write(text);
  },
} satisfies Handlers;
