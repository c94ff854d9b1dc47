import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { exceptionChain, type ExceptionDetails } from '../../debug/exceptions/exceptionDetails';
import { describeFrame } from '../../debug/frames';
import { Inspector } from '../../debug/values/inspector';
import { withoutPackage } from '../../java/descriptors';
import { isLibraryUri } from '../../sources/library/address';
import { UserError } from '../../util/errors';
import { isAskedFor } from '../../vm/events/stopCause';
import type { Handlers } from '../handler';
import { ShownSources } from '../shownSources';
import { unwoundFrames } from '../unwoundFrames';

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

export const stackHandlers = {
  async stackTrace({ threadId, startFrame, levels }: Dap.StackTraceArguments, { adapter }) {
    const { client, debuggee } = adapter;
    const stop = await adapter.stopOf(threadId);
    const unwound = await unwoundFrames(stop, adapter);
    if (unwound)
      return { stackFrames: unwound.slice(startFrame).slice(0, levels || undefined), totalFrames: unwound.length };
    const describe = async (): Promise<Dap.StackFrame[]> => {
      const frames = await stop.thread.affordableFrames(
        Math.max(0, startFrame ?? 0),
        levels && levels > 0 ? levels : Infinity,
      );
      return Promise.all(
        frames.map(async (frame) => {
          const { name, path, line, isNative, inlinedAt } = await describeFrame(
            frame,
            debuggee.context.sources,
            adapter.settings.showQualifiedNames,
          );
          if (path && !inlinedAt) await ShownSources.of(adapter).note(frame.method, path);
          // An editor opens the first frame that is not subdued, and a stop that the user asked for must open.
          const isSubdued = !path || (isLibraryUri(path) && !(frame.depth === 0 && isAskedFor(stop.cause)));
          const hasCode = !isNative && !frame.method.isObsolete;
          return {
            id: adapter.frames.add(stop, frame),
            name,
            source: path
              ? { ...client.source(path), presentationHint: isSubdued ? 'deemphasize' : undefined }
              : undefined,
            line: line === undefined ? 0 : client.line(line),
            column: path ? client.column(1) : 0,
            presentationHint: isSubdued ? 'subtle' : undefined,
            instructionPointerReference: hasCode ? adapter.addresses.of(frame.method, frame.location.index) : undefined,
          };
        }),
      );
    };
    const [stackFrames, totalFrames] = await Promise.all([describe(), stop.thread.frameCount()]);
    return { stackFrames, totalFrames };
  },

  async exceptionInfo(
    { threadId }: Dap.ExceptionInfoArguments,
    { adapter, signal },
  ): Promise<Dap.ExceptionInfoResponse['body']> {
    const stop = await adapter.stopOf(threadId);
    const exception = stop.cause?.exception;
    if (!exception) throw new UserError('This thread did not stop at an exception.');
    const chain = await exceptionChain(
      new Inspector(adapter.debuggee, stop, signal),
      exception.object,
      adapter.debuggee.context.sources,
    );
    return {
      exceptionId: chain[0]?.className ?? '',
      description: chain[0]?.message,
      breakMode: exception.breakMode,
      details: { ...detailsOf(chain), evaluateName: '$exception' },
    };
  },
} satisfies Handlers;
