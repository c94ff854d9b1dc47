import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { ErrorCode } from '../../util/errors';

/** The `id` in the body of a failed response. docs/protocol.md has this table too. */
export const ERROR_IDS: Readonly<Record<ErrorCode, readonly [id: number, meaning: string]>> = {
  refused: [1000, 'Any other failure whose message names the cause.'],
  badRequest: [1001, 'There is no such request, or its arguments have the wrong types.'],
  cancelled: [1002, 'The request was cancelled, or the stop that it asked about is over.'],
  vmGone: [1003, 'The JVM has exited, or the connection to it has closed.'],
  noProgram: [1004, 'No JVM is being debugged.'],
  running: [1005, 'It takes a stopped thread.'],
  readOnly: [1006, 'The target is a snapshot.'],
  buildFailed: [1007, 'The code does not compile, or the build tool failed.'],
  restartNeeded: [1008, 'Only a restart can apply the change. The message starts with `Hot code replace failed:`.'],
  internal: [1009, 'A fault of JVM Debug. The trace has its stack.'],
};

export function errorCodeOf({ body }: Dap.ErrorResponse): ErrorCode | undefined {
  return (Object.keys(ERROR_IDS) as ErrorCode[]).find((code) => ERROR_IDS[code][0] === body.error?.id);
}
