// Runs in the adapter the commands that the terminal shares with the Debug Console, and prints what they give.
import { setImmediate } from 'node:timers/promises';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { SharedCommandName } from '../commands/table';
import type { Debugger } from './debugger';

/** The text of any other command is complete without its children. */
const LISTS_CHILDREN: readonly SharedCommandName[] = ['dump', 'instances', 'referrers'];
const MAX_ROWS = 200;

export async function runShared(session: Debugger, name: SharedCommandName, argument: string): Promise<void> {
  const { connection, screen } = session;
  const frameId = await session.frameIdIfStopped();
  const outcome = await connection.request<Dap.EvaluateResponse>('evaluate', {
    expression: `:${name} ${argument}`.trimEnd(),
    frameId,
    context: 'repl',
  });
  // The events that a command causes follow its response.
  await setImmediate();
  await session.reported();
  if (outcome.result) screen.print(outcome.result.trimEnd());

  const { variablesReference, indexedVariables = 0 } = outcome;
  if (!variablesReference || !(LISTS_CHILDREN.includes(name) || (name === 'mark' && !argument))) return;
  const page = indexedVariables > 0 ? { filter: 'indexed', start: 0, count: MAX_ROWS } : {};
  const { variables } = await connection.request<Dap.VariablesResponse>('variables', { variablesReference, ...page });
  for (const row of variables.filter(({ value }) => value !== '')) screen.print(`    ${row.name} = ${row.value}`);
  if (indexedVariables > MAX_ROWS) screen.print(`    … and ${indexedVariables - MAX_ROWS} more`, 'faint');
}
