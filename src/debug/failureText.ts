import { HandshakeFailed, isJdwpError, isVmGone, JdwpError, ProtocolError } from '../jdwp/errors';
import { Cancelled, messageOf, UserError, type ErrorCode } from '../util/errors';
import { isFailure, isSystemError, unexpected } from '../util/failures';

/** The code of any failure. One that nobody foresaw is reported on the way. */
export function codeFor(error: unknown): ErrorCode {
  if (error instanceof UserError) return error.code;
  if (error instanceof Cancelled) return 'cancelled';
  if (isVmGone(error)) return 'vmGone';
  if (isJdwpError(error, 'THREAD_NOT_SUSPENDED')) return 'running';
  if (isFailure(error, JdwpError, ProtocolError, HandshakeFailed, isSystemError)) return 'refused';
  return unexpected(error) ?? 'internal';
}

/** For a failure that is shown in place of a result. If the request or the JVM has ended, there is no place to show it. */
export function wordsFor(error: unknown): string {
  const code = codeFor(error);
  if (code === 'cancelled' || code === 'vmGone') throw error;
  return messageOf(error);
}
