import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { ExceptionDetails } from '../../debug/exceptions/exceptionDetails';
import { withoutPackage } from '../../java/descriptors';
import { exceptionOf, stackOf } from '../../session/operations/stack';
import { listThreads } from '../../session/operations/threads';
import type { StackFrame } from '../../session/results';
import type { Call, Handlers } from './handler';

function detailsOf([first, ...causes]: readonly ExceptionDetails[]): Dap.ExceptionDetails | undefined {
  const inner = causes.length > 0 ? detailsOf(causes) : undefined;
  const stackTrace = [first, ...causes].map((each) => each?.stack).join('\nCaused by: ');
  return (
    first && {
      message: first.message,
      typeName: withoutPackage(first.className),
      fullTypeName: first.className,
      stackTrace,
      innerException: inner && [inner],
    }
  );
}

function stackFrameOf(
  { frame, name, path, line, isSubdued, isLabel, canRestart, instruction }: StackFrame,
  { dialect, references }: Call,
): Dap.StackFrame {
  return {
    id: references.frameId(frame),
    name,
    source: path ? { ...dialect.source(path), presentationHint: isSubdued ? 'deemphasize' : undefined } : undefined,
    line: line === undefined ? 0 : dialect.line(line),
    column: path ? dialect.column(1) : 0,
    presentationHint: isLabel ? 'label' : isSubdued ? 'subtle' : undefined,
    canRestart,
    instructionPointerReference: instruction && references.addresses.of(instruction.method, instruction.index),
  };
}

export const stackHandlers = {
  threads: async (_: object, { session }) => ({
    threads: (await listThreads(session)).map(({ number, label }) => ({ id: number, name: label })),
  }),

  async stackTrace({ threadId, startFrame = 0, levels = 0 }: Dap.StackTraceArguments, call) {
    const { frames, total } = await stackOf(
      call.session,
      threadId,
      Math.max(0, startFrame),
      levels > 0 ? levels : Infinity,
    );
    return { stackFrames: frames.map((frame) => stackFrameOf(frame, call)), totalFrames: total };
  },

  async exceptionInfo(
    { threadId }: Dap.ExceptionInfoArguments,
    { session, signal },
  ): Promise<Dap.ExceptionInfoResponse['body']> {
    const { chain, breakMode } = await exceptionOf(session, threadId, signal);
    const details = { ...detailsOf(chain), evaluateName: '$exception' };
    return { exceptionId: chain[0]?.className ?? '', description: chain[0]?.message, breakMode, details };
  },
} satisfies Handlers;
