import { Cancelled, UserError } from '../util/errors';
import { expecting, unexpected } from '../util/failures';

const ERROR_CODES = {
  INVALID_THREAD: 10,
  INVALID_THREAD_GROUP: 11,
  INVALID_PRIORITY: 12,
  THREAD_NOT_SUSPENDED: 13,
  THREAD_SUSPENDED: 14,
  THREAD_NOT_ALIVE: 15,
  INVALID_OBJECT: 20,
  INVALID_CLASS: 21,
  CLASS_NOT_PREPARED: 22,
  INVALID_METHODID: 23,
  INVALID_LOCATION: 24,
  INVALID_FIELDID: 25,
  INVALID_FRAMEID: 30,
  NO_MORE_FRAMES: 31,
  OPAQUE_FRAME: 32,
  NOT_CURRENT_FRAME: 33,
  TYPE_MISMATCH: 34,
  INVALID_SLOT: 35,
  DUPLICATE: 40,
  NOT_FOUND: 41,
  INVALID_MODULE: 42,
  INVALID_MONITOR: 50,
  NOT_MONITOR_OWNER: 51,
  INTERRUPT: 52,
  INVALID_CLASS_FORMAT: 60,
  CIRCULAR_CLASS_DEFINITION: 61,
  FAILS_VERIFICATION: 62,
  ADD_METHOD_NOT_IMPLEMENTED: 63,
  SCHEMA_CHANGE_NOT_IMPLEMENTED: 64,
  INVALID_TYPESTATE: 65,
  HIERARCHY_CHANGE_NOT_IMPLEMENTED: 66,
  DELETE_METHOD_NOT_IMPLEMENTED: 67,
  UNSUPPORTED_VERSION: 68,
  NAMES_DONT_MATCH: 69,
  CLASS_MODIFIERS_CHANGE_NOT_IMPLEMENTED: 70,
  METHOD_MODIFIERS_CHANGE_NOT_IMPLEMENTED: 71,
  CLASS_ATTRIBUTE_CHANGE_NOT_IMPLEMENTED: 72,
  NOT_IMPLEMENTED: 99,
  NULL_POINTER: 100,
  ABSENT_INFORMATION: 101,
  INVALID_EVENT_TYPE: 102,
  ILLEGAL_ARGUMENT: 103,
  OUT_OF_MEMORY: 110,
  ACCESS_DENIED: 111,
  VM_DEAD: 112,
  INTERNAL: 113,
  UNATTACHED_THREAD: 115,
  INVALID_TAG: 500,
  ALREADY_INVOKING: 502,
  INVALID_INDEX: 503,
  INVALID_LENGTH: 504,
  INVALID_STRING: 506,
  INVALID_CLASS_LOADER: 507,
  INVALID_ARRAY: 508,
  TRANSPORT_LOAD: 509,
  TRANSPORT_INIT: 510,
  NATIVE_METHOD: 511,
  INVALID_COUNT: 512,
} as const;

type ErrorName = keyof typeof ERROR_CODES;

const NAMES = new Map<number, ErrorName>(Object.entries(ERROR_CODES).map(([name, code]) => [code, name as ErrorName]));

const PLAIN_WORDS: Partial<Record<ErrorName, string>> = {
  INVALID_OBJECT: 'The object has been garbage collected.',
  THREAD_NOT_SUSPENDED: 'The thread is running. Pause it first.',
  VM_DEAD: 'The JVM has exited.',
  OUT_OF_MEMORY: 'The JVM is out of memory.',
};

const GONE: readonly ErrorName[] = [
  'INVALID_THREAD',
  'INVALID_THREAD_GROUP',
  'THREAD_NOT_ALIVE',
  'THREAD_NOT_SUSPENDED',
  'INVALID_FRAMEID',
  'INVALID_OBJECT',
  'INVALID_CLASS',
  'INVALID_METHODID',
];

/** The VM answered a command with an error code. */
export class JdwpError extends Error {
  readonly errorName: ErrorName | undefined;

  constructor(command: string, code: number) {
    const name = NAMES.get(code);
    super((name && PLAIN_WORDS[name]) ?? `The JVM refused ${command}: ${name ?? 'error'} (${code}).`);
    this.errorName = name;
  }
}

/** The VM sent bytes that are not valid JDWP. */
export class ProtocolError extends Error {}

export class ConnectionClosed extends Error {
  /** `exit`: the JVM said that it was ending. `peer`: the other end went without a word. `own`: this end gave up. */
  constructor(
    message: string,
    readonly by: 'exit' | 'peer' | 'own' = 'own',
  ) {
    super(message);
  }
}

/** The peer did not answer the handshake as a debug agent does. `received` is what it sent instead. */
export class HandshakeFailed extends Error {
  constructor(readonly received: string) {
    super(received ? 'The peer is not a Java debug agent.' : 'The peer closed the connection without a handshake.');
  }
}

export function isJdwpError(error: unknown, ...names: ErrorName[]): error is JdwpError {
  return error instanceof JdwpError && (names.length === 0 || names.some((name) => name === error.errorName));
}

export function isVmGone(error: unknown): boolean {
  return error instanceof ConnectionClosed || isJdwpError(error, 'VM_DEAD');
}

/** What was asked about is no more: the JVM has gone, the thread has resumed or ended, or the object was collected. */
export function isGone(error: unknown): boolean {
  return isVmGone(error) || error instanceof Cancelled || isJdwpError(error, ...GONE);
}

export const ifVmGone = expecting(isVmGone);
export const ifGone = expecting(isGone);

/** For Java code that the debugger runs, but can do without: it threw, timed out, or cannot run on that thread. */
export const ifCannotRun = expecting(isGone, UserError);

export function ifGoneOr(...names: [ErrorName, ...ErrorName[]]): (error: unknown) => undefined {
  return expecting(isGone, (error) => isJdwpError(error, ...names));
}

/** A `catch` handler that turns the named errors into `fallback`, and throws the others. */
export function orElse<T>(fallback: T, ...names: [ErrorName, ...ErrorName[]]): (error: unknown) => T {
  return (error) => {
    if (isJdwpError(error, ...names)) return fallback;
    throw error;
  };
}

/**
 * A `catch` handler for a fact that can be done without, since the JVM does not have it or its subject is no more. Any
 * other refusal gives `fallback` too, and is reported unless it is named.
 */
export function orMissing<T>(fallback: T, ...names: ErrorName[]): (error: unknown) => T {
  return (error) => {
    if (!isJdwpError(error) || isVmGone(error)) throw error;
    if (!isJdwpError(error, 'NOT_IMPLEMENTED', 'ABSENT_INFORMATION', ...GONE, ...names)) unexpected(error);
    return fallback;
  };
}
