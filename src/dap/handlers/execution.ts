import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { StepKind } from '../../debug/stepping/step';
import { callsAhead, pause, restartFrame, resume, step } from '../../session/operations/execution';
import { endThreads } from '../../session/operations/threads';
import type { Handler, Handlers } from './handler';

/** A target's id is its bytecode offset plus one, since clients take 0 for none. */
function stepping(kind: StepKind): Handler<Dap.StepInArguments> {
  return ({ threadId, targetId, granularity, singleThread }, call) => {
    const target = targetId ? targetId - 1 : undefined;
    return step(
      call.session,
      threadId,
      { kind, target, byInstruction: granularity === 'instruction', singleThread },
      call,
    );
  };
}

export const executionHandlers = {
  continue: async ({ threadId: thread, singleThread: isSingle }: Dap.ContinueArguments, call) => ({
    allThreadsContinued: await resume(call.session, { thread, isSingle }, call),
  }),
  next: stepping('over'),
  stepIn: stepping('into'),
  stepOut: stepping('out'),

  async stepInTargets({ frameId }: Dap.StepInTargetsArguments, { session, references }) {
    const calls = await callsAhead(session, references.frames.get(frameId));
    return { targets: calls.map(({ index, label }) => ({ id: index + 1, label })) };
  },

  pause: ({ threadId }: Dap.PauseArguments, call) => pause(call.session, { thread: threadId }, call),
  restartFrame: ({ frameId }: Dap.RestartFrameArguments, call) =>
    restartFrame(call.session, call.references.frames.get(frameId), call),
  terminateThreads: ({ threadIds = [] }: Dap.TerminateThreadsArguments, { session, signal }) =>
    endThreads(session, threadIds, signal),
} satisfies Handlers;
