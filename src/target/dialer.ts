import { HandshakeFailed, isVmGone, JdwpError, ProtocolError } from '../jdwp/errors';
import { expecting } from '../util/failures';
import type { Vm } from '../vm/vm';
import { UserError } from '../util/errors';
import type { LocalJvm } from './local/localJvms';

/** One try at reaching a JVM. The signal fires on a cancel, and when the time is up. */
export type Dialer = (signal: AbortSignal) => Promise<Vm>;

/** A failure that may pass, so that trying again makes sense. `advice` is for when it has not passed. */
export class NotReady extends UserError {
  constructor(
    readonly state: string,
    readonly advice = '',
  ) {
    super(`${state} ${advice}`.trim());
  }
}

/** The target has no debug agent to dial, so it can only be looked at. */
export class NoAgent extends UserError {}

export interface AttachHost {
  say(text: string): void;
  /** Told what is being waited for, whenever that changes. */
  onWaiting(state: string): void;
  /** The JVM's agent was dormant, and now has a port that nothing can close. */
  onWoken(jvm: LocalJvm, port: number): void;
}

/** The peer left before it could be debugged, and said nothing wrong. */
export function isHangUp(error: unknown): boolean {
  return error instanceof HandshakeFailed ? !error.received : isVmGone(error);
}

/** Anything may connect to a port on which the debugger listens. */
export const ifNotAnAgent = expecting(isVmGone, HandshakeFailed, ProtocolError, JdwpError);

export function addressText(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}
