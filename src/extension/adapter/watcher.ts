import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { DapConnection, Listener } from '../../dap/connection';

/** A second client of an adapter's session. */
export interface AdapterWatcher {
  readonly journal: Listener;
  connect(connection: DapConnection): void;
  /** A message of the editor's, which reaches the adapter when `pass` is called. */
  receive(message: Partial<Dap.Request>, pass: () => void): void;
  /** A message of the adapter's, before the editor has it. */
  willSend(message: Partial<Dap.ErrorResponse & Dap.Event>): void;
  dispose(): void;
}
