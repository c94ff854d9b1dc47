/** What a client can tell failures apart by. Their words are for people. */
export type ErrorCode =
  | 'refused'
  | 'badRequest'
  | 'cancelled'
  | 'vmGone'
  | 'noProgram'
  | 'running'
  | 'readOnly'
  | 'buildFailed'
  | 'restartNeeded'
  | 'internal';

/** A failure that the user can act on. Its message names the cause and the next step. */
export class UserError extends Error {
  constructor(
    message?: string,
    readonly code: ErrorCode = 'refused',
  ) {
    super(message);
  }
}

/** The request was cancelled, or the stop that it asked about is over. Never worth a pop-up. */
export class Cancelled extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node system error, such as ENOENT. */
export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Narrows a value that the surrounding code guarantees. */
export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`Missing ${what}.`);
  return value;
}
