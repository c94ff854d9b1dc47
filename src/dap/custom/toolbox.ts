// What a client needs of the adapter to offer the JDK's troubleshooting tools.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';

/** The event `crashed`, which comes before `exited`. */
export interface Crashed {
  readonly processId: number;
  /** What happened and where, as plain text. */
  readonly summary: string;
  /** The hs_err log. */
  readonly logFile: string;
}

/** Whether a `capabilities` event is that of a read-only target. Every debug agent can back conditions. */
export function announcesSnapshot({ capabilities }: Dap.CapabilitiesEvent['body']): boolean {
  return capabilities.supportsConditionalBreakpoints === false;
}
