/** A failure that the user can act on. Its message names the cause and the next step. */
export class UserError extends Error {}

/** The request was cancelled, or the stop that it asked about is over. Never worth a pop-up. */
export class Cancelled extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node system error, such as ENOENT. */
export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** For clean-up whose failure changes nothing, typically because the VM has gone. */
export function ignore(): undefined {
  return undefined;
}

/** Narrows a value that the surrounding code guarantees. */
export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`Missing ${what}.`);
  return value;
}
