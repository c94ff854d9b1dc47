import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { forceReturn, killThread, restartFrame, throwException } from '../../debug/threadControl';
import type { StepKind } from '../../debug/stepping/step';
import { stepInTargets } from '../../debug/stepping/stepper';
import { ignore, UserError } from '../../util/errors';
import type { Adapter } from '../adapter';
import type { CustomRequests } from '../customRequests';
import type { Handlers, RequestContext } from '../handler';

type Arguments<Name extends keyof CustomRequests> = CustomRequests[Name]['arguments'];

/** A target's id is its bytecode offset plus one, since clients take 0 for none. */
async function step(kind: StepKind, args: Dap.StepInArguments, context: RequestContext): Promise<void> {
  const { adapter } = context;
  const stop = await adapter.stopOf(args.threadId);
  const target = args.targetId ? args.targetId - 1 : undefined;
  if (
    target !== undefined &&
    !(await stepInTargets(await stop.thread.frame(0))).some(({ index }) => index === target)
  ) {
    throw new UserError('That call is not ahead on the current line. Ask for the targets again.');
  }
  context.afterResponse(
    await adapter.debuggee.stepper.prepare(stop, {
      kind,
      target,
      byInstruction: args.granularity === 'instruction',
      singleThread: args.singleThread,
    }),
  );
}

/** The pop-up names no thread, because an editor makes links of the Markdown in it. */
async function tellOfDeadlocks({ debuggee, client }: Adapter): Promise<void> {
  const { describeDeadlocks, findDeadlocks } = await import('../../diagnostics/locks/deadlocks');
  const deadlocks = await findDeadlocks(debuggee);
  if (deadlocks.length === 0) return;
  client.say(await describeDeadlocks(debuggee.vm, deadlocks));
  client.output('The program is deadlocked. The console names the threads and locks.\n', 'important');
}

async function pause(threadId: number | undefined, suspendAll: boolean, context: RequestContext): Promise<void> {
  const { adapter } = context;
  const { debuggee } = adapter;
  const named = adapter.threads.find(threadId);
  const id = named ?? debuggee.stops.all[0]?.thread.id ?? (await debuggee.threads.list())[0]?.id;
  if (id === undefined) throw new UserError('The JVM has no thread to pause.');
  await debuggee.stops.pause(id, suspendAll || named === undefined);
  context.afterResponse(() => void tellOfDeadlocks(adapter).catch(ignore));
}

export const executionHandlers = {
  async continue({ threadId, singleThread }: Dap.ContinueArguments, context) {
    const { stops } = context.adapter.debuggee;
    const id = threadId ? context.adapter.threads.idOf(threadId) : undefined;
    await stops.pausesDone();
    const allThreadsContinued = id === undefined || (stops.isAllStopped && !singleThread);
    context.afterResponse(() => (allThreadsContinued ? stops.resumeAll() : stops.resume(id)));
    return { allThreadsContinued };
  },

  next: (args: Dap.NextArguments, context) => step('over', args, context),
  stepIn: (args: Dap.StepInArguments, context) => step('into', args, context),
  stepOut: (args: Dap.StepOutArguments, context) => step('out', args, context),

  async stepInTargets({ frameId }: Dap.StepInTargetsArguments, { adapter }) {
    const { item: frame } = adapter.frames.get(frameId);
    return {
      targets:
        frame.depth > 0 ? [] : (await stepInTargets(frame)).map(({ index, label }) => ({ id: index + 1, label })),
    };
  },

  pause: ({ threadId }: Dap.PauseArguments, context) =>
    pause(threadId, context.adapter.settings.suspend === 'all', context),
  pauseAll: ({ threadId }: Arguments<'pauseAll'>, context) => pause(threadId, true, context),

  async pauseOthers({ threadId }: Arguments<'pauseOthers'>, { adapter }) {
    const { stops, threads } = adapter.debuggee;
    const own = adapter.threads.idOf(threadId);
    if (stops.isStopped(own)) return stops.pause(own, true);
    await Promise.allSettled(
      (await threads.list())
        .filter(({ id }) => id !== own && !stops.isStopped(id))
        .map(({ id }) => stops.pause(id, false)),
    );
  },

  async continueAll(_: Arguments<'continueAll'>, { adapter }) {
    const { stops } = adapter.debuggee;
    await stops.pausesDone();
    const [first] = stops.all;
    adapter.client.wire.event('continued', {
      threadId: first ? adapter.threads.numberOf(first.thread.id) : 0,
      allThreadsContinued: true,
    });
    stops.resumeAll();
  },

  async continueOthers({ threadId }: Arguments<'continueOthers'>, { adapter }) {
    const { stops, threads } = adapter.debuggee;
    const own = adapter.threads.idOf(threadId);
    const kept = stops.isStopped(own) ? await stops.of(own) : undefined;
    if (kept) kept.cause ??= { reason: 'pause' };
    for (const { id } of await threads.list()) if (id !== own && stops.isStopped(id)) adapter.continued(id, false);
    stops.resumeAll(own);
  },

  async restartFrame({ frameId }: Dap.RestartFrameArguments, context) {
    const { stop, item: frame } = context.adapter.frames.get(frameId);
    context.afterResponse(await restartFrame(context.adapter.debuggee, stop, frame));
  },

  async forceReturn({ threadId, expression }: Arguments<'forceReturn'>, context) {
    const { adapter, signal } = context;
    context.afterResponse(await forceReturn(adapter.debuggee, await adapter.stopOf(threadId), expression, signal));
  },

  async throwException({ threadId, expression }: Arguments<'throwException'>, context) {
    const { adapter, signal } = context;
    context.afterResponse(await throwException(adapter.debuggee, await adapter.stopOf(threadId), expression, signal));
  },

  interruptThread: ({ threadId }: Arguments<'interruptThread'>, { adapter }) =>
    adapter.debuggee.vm.threads.interrupt(adapter.threads.idOf(threadId)),

  async terminateThreads({ threadIds = [] }: Dap.TerminateThreadsArguments, { adapter, signal }) {
    await Promise.all(
      threadIds.map((threadId) => killThread(adapter.debuggee, adapter.threads.idOf(threadId), signal)),
    );
  },
} satisfies Handlers;
