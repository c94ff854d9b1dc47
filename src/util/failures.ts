// No failure is dropped. One that is expected is caught by name, and every other that no caller can be told of comes here.
import { systemCode } from './errors';

/** Names a kind of failure: a test, a class of error, or a system error's code such as `ENOENT`. */
type FailureKind = ((error: unknown) => boolean) | (abstract new (...args: never[]) => Error) | string;

const observers = new Set<(error: unknown) => void>();

/** Returns what ends the observing. */
export function observeFailures(observer: (error: unknown) => void): () => void {
  observers.add(observer);
  return () => observers.delete(observer);
}

/** A bug, or a fault that nobody foresaw. It is traced with its stack and the debugger goes on, except under test. */
export function unexpected(error: unknown): undefined {
  for (const observer of observers) observer(error);
  // A rejection of its own, which no caller can catch.
  if (process.env.JVM_DEBUG_STRICT) void Promise.reject(new Error('Unexpected failure', { cause: error }));
  return undefined;
}

export function isFailure(error: unknown, ...kinds: FailureKind[]): boolean {
  return kinds.some((kind) => {
    if (typeof kind === 'string') return systemCode(error) === kind;
    const isClass = kind.prototype instanceof Error;
    return isClass ? error instanceof kind : (kind as (error: unknown) => boolean)(error);
  });
}

/** A `catch` handler for work that can be done without. It gives undefined, and reports all but these kinds. */
export function expecting(...kinds: [FailureKind, ...FailureKind[]]): (error: unknown) => undefined {
  return (error) => (isFailure(error, ...kinds) ? undefined : unexpected(error));
}

/** The operating system refused: no such file, no permission, no space, a closed pipe and so on. */
export function isSystemError(error: unknown): boolean {
  return error instanceof Error && 'syscall' in error;
}

export const ifSystemError = expecting(isSystemError);
