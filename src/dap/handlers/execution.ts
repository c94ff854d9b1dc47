import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { StepKind } from '../../debug/stepping/course';
import { callsAhead, pause, restartFrame, resume, step } from '../../session/operations/execution';
import { endThreads } from '../../session/operations/threads';
import type { Handler, Handlers } from './handler';

/** A target's id is its bytecode offset plus one, since clients take 0 for none. */
function stepping(kind: StepKind): Handler<Dap.StepInArguments> {
  return ({ threadId, targetId, granularity, singleThread }, call) => {
    const target = targetId ? targetId - 1 : undefined;
    return step(call, threadId, { kind, target, byInstruction: granularity === 'instruction', singleThread });
  };
}

export const executionHandlers = {
  continue: async ({ threadId: thread, singleThread: isSingle }: Dap.ContinueArguments, call) => ({
    allThreadsContinued: await resume(call, { thread, isSingle }),
  }),
  next: stepping('over'),
  stepIn: stepping('into'),
  stepOut: stepping('out'),
  stepBack: async ({ threadId }: Dap.StepBackArguments, call) =>
    (await import('../../session/operations/history')).stepBack(call, threadId),
  reverseContinue: async ({ threadId }: Dap.ReverseContinueArguments, call) =>
    (await import('../../session/operations/history')).continueInRecording(call, threadId, true),

  async stepInTargets({ frameId }: Dap.StepInTargetsArguments, { session, references }) {
    const calls = await callsAhead(session, references.frames.get(frameId));
    return { targets: calls.map(({ index, label }) => ({ id: index + 1, label })) };
  },

  pause: ({ threadId }: Dap.PauseArguments, call) => pause(call, { thread: threadId }),
  restartFrame: ({ frameId }: Dap.RestartFrameArguments, call) =>
    restartFrame(call, call.references.frames.get(frameId)),
  terminateThreads: ({ threadIds = [] }: Dap.TerminateThreadsArguments, call) => endThreads(call, threadIds),
} satisfies Handlers;
